"""Finding a check in its file, and keeping it apart from the student's names."""

import pytest

import mcutils as mc
from mcutils._course import checks
from tools.course import find
from tools.judge import Judge, run_cell, stage

FILE = """
import mcutils as mc

FACTOR = 2

def right(x):
    return FACTOR * x

def check_double(double):
    return mc.check.value(double, right, at=[1, 5])

def check_same(same):
    return mc.check.value(same, [1], at=[1])
"""
CELL = 'import mcutils\nmcutils.check.exercise("mine", "double")'


@pytest.fixture
def file(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    file = tmp_path / "checks/mine.py"
    file.parent.mkdir()
    file.write_text(FILE)
    return file


def verdict_on(answer):
    return run_cell(CELL, {"double": answer})


def test_the_file_beside_the_notebook_is_read_as_it_now_stands(file):
    assert verdict_on(lambda x: 2 * x)
    file.write_text(FILE.replace("FACTOR = 2", "FACTOR = 3"))
    assert not verdict_on(lambda x: 2 * x)
    assert list(file.parent.iterdir()) == [file]


def test_a_check_before_its_answer_says_to_run_the_cells_above(file):
    verdict = run_cell(CELL, {})
    assert not verdict.attempted and "run the cells above" in verdict.message


@pytest.mark.parametrize("text", [None, "def check_other(other): pass"])
def test_a_check_that_is_not_found_says_what_to_install(text, file):
    file.unlink()
    if text:
        file.write_text(text)
    verdict = verdict_on(abs)
    assert not verdict.judged and "%pip install" in verdict.message
    with pytest.raises(FileNotFoundError, match="%pip install"):
        mc.check.reference("mine")


def test_a_check_that_returns_no_verdict_is_the_authors_error(file):
    file.write_text("def check_double(double):\n    pass")
    with pytest.raises(Exception, match="check_double must return a verdict"):
        verdict_on(abs)


@pytest.mark.notebook("00_start_here.ipynb")
def test_a_students_own_file_is_not_used_in_grading(file):
    generous = "from mcutils.check import *\ncheck_waits = lambda: Verdict(True, '')"
    file.with_name("00_start_here.py").write_text(generous)
    cell = 'mc.check.exercise("00_start_here", "waits")'
    assert run_cell(cell, {"mc": mc, "waits": abs})
    with stage():
        assert not run_cell(cell, {"mc": mc, "waits": abs})


def test_a_digest_changes_with_all_that_its_check_uses_and_nothing_else():
    before = checks.digests(FILE)
    after = checks.digests("# A remark\n" + FILE.replace("FACTOR = 2", "FACTOR = 3"))
    assert before["double"] != after["double"]
    assert before["same"] == after["same"]


MINUTES = """
minutes = np.array([2, 15])
def call_lengths(n, rng):
    return -minutes[1 * (rng.random(n) > 0.8)] * np.log1p(-rng.random(n))
"""
MIXTURE = """
def mixture(u, v):
    return np.where(u < 0.8, 5 + 10 * v, 30 * np.sqrt(-np.log1p(-v)))
def consultations(n, rng):
    return mixture(rng.random(n), rng.random(n))
"""
STATS = """
stats = {"mean": 0.25}
def waits(n, rng):
    return rng.exponential(stats["mean"], n)
"""


@pytest.mark.parametrize(
    ("notebook", "name", "answer"),
    [
        ("03_inversion", "call_lengths", MINUTES),
        ("lab_b_clinic", "consultations", MIXTURE),
        ("00_start_here", "waits", STATS),
    ],
    ids=["minutes", "mixture", "stats"],
)
def test_a_right_answer_may_use_any_names(notebook, name, answer):
    cell = f'import mcutils\nmcutils.check.exercise("{notebook}", "{name}")'
    assert run_cell(f"import numpy as np\n{answer}\n{cell}", {})


@pytest.mark.notebook("00_start_here.ipynb")
def test_the_students_names_do_not_break_an_unseen_check():
    answer = """
from scipy.special import gammaincc
stats = np = mc = None
def still_waiting(k, rate, hours):
    return gammaincc(k, rate * hours)
"""
    with stage() as namespace:
        judge = Judge(find("00"), namespace, parameters={"scale": 0.25})
        run_cell(answer, theirs := {})
        assert judge.verdict("still_waiting", theirs) == (mc.check.value(1, 1), True)
