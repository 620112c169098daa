"""An answer that gets a tick gets its mark, and a doubt gets a ? and a reason."""

import copy
import os
import random
import resource
import subprocess
import sys
from collections import Counter
from concurrent.futures import ThreadPoolExecutor

import pytest
from nbclient import NotebookClient
from nbformat.v4 import new_code_cell, new_output
from traitlets.config import Config

from mcutils._course import work
from tests.grade.made_up import handed_in
from tests.released import released
from tests.students import answered, saved, stripped
from tools import forks
from tools.course import NOTEBOOKS, ROOT, exercises, read, solved
from tools.exercise_files import tables
from tools.grade.collect.assignment import read_assignment
from tools.grade.mark.launch import run_programs
from tools.grade.mark.marks import mark_copies, marks_of
from tools.grade.mark.results import Outcome, Result
from tools.grade.mark.their_checks import their_check
from tools.grade.stopping import Refused

START, LAB = NOTEBOOKS / "00_start_here.ipynb", NOTEBOOKS / "lab_a_outbreak.ipynb"
MOMENTS = """def moments(values, masses):
    centre = sum(values * masses)
    return centre, sum((values - centre) ** POWER * masses)
"""
RIGHT, WRONG = MOMENTS.replace("POWER", "2"), MOMENTS.replace("POWER", "4")
OUT_OF_TIME = "import signal\nsignal.raise_signal(signal.SIGPROF)"


def copy_of(notebook, path, modules=()):
    files = {"hw.ipynb": notebook} | {name: text.encode() for name, text in modules}
    (found,) = handed_in(path, files).copies
    return found


def marked(path, copies):
    return mark_copies(copies, read_assignment(path), seed=1).values()


def marks_if_every_answer(outcome, notebook, path):
    """Nothing is run."""
    assignment = read_assignment(path)
    results = dict.fromkeys(assignment.exercises, Result(outcome, "So it is."))
    return marks_of(copy_of(notebook, path), assignment, results)


def showing(sign, notebook):
    notebook = copy.deepcopy(notebook)
    shown = new_output("execute_result", {"text/plain": f"{sign} Then."})
    exercises(notebook)["moments"].check.outputs = [shown]
    return notebook


@pytest.mark.notebook(START.name)
def test_the_habits_of_a_class():
    def wrote(code, **around):
        return answered(read(START), moments=code, **around)

    helper = (("stats_tools/power.py", "POWER = 2"),)
    old = answered(read(START), moments=WRONG)
    exercises(old)["moments"].check.source += "\n# as it used to be"
    old.metadata[work.STAMP] = work.stamp(old)
    # The notebook, any modules, its mark for moments, and words in the reason.
    cases = [
        (wrote(RIGHT, after=["sum = 0"]), (), "passed", ""),
        (wrote(RIGHT + "k = int(input())"), (), "passed", ""),
        (wrote(RIGHT + OUT_OF_TIME), (), "passed", ""),
        (wrote(RIGHT, before=["import os\nos.abort()", "exit()"]), (), "passed", ""),
        (wrote(MOMENTS, before=["%time POWER = 2"]), (), "passed", ""),
        (wrote(MOMENTS, before=["%%capture\nPOWER = 2"]), (), "passed", ""),
        (wrote("from stats_tools.power import *\n" + MOMENTS), helper, "passed", ""),
        (wrote(RIGHT, before=["stats = mc = 3", "!false"]), (), "passed", ""),
        (wrote("def moments(v, m): return ...", before=[RIGHT]), (), "passed", ""),
        (wrote(WRONG), (), "failed", ""),
        (wrote(WRONG, before=["%pip install seaborn", "1 / 0"]), (), "failed", ""),
        (wrote(WRONG, before=["import nowhere", "k = input()"]), (), "failed", ""),
        (showing("✗", old), (), "failed", ""),
        (wrote("POWER = 4\nPOWER = input()\n" + MOMENTS), (), "unjudged", "input()"),
        (showing("✓", wrote(WRONG)), (), "unjudged", "shows a tick"),
        (wrote("from nowhere import POWER\n" + MOMENTS), (), "unjudged", "nowhere"),
        (wrote("POWER = int(input())\n" + MOMENTS), (), "unjudged", "input()"),
        (wrote(MOMENTS, before=[OUT_OF_TIME]), (), "unjudged", "ran out of time"),
        (stripped(wrote(RIGHT, after=["sum = 0"])), (), "passed", ""),
        (old, (), "unjudged", "changed since their copy"),
    ]
    copies = [copy_of(notebook, START, files) for notebook, files, *_ in cases]
    for case, marks in zip(cases, marked(START, copies), strict=True):
        mark, others = marks.pop("moments"), marks.values()
        assert mark.outcome == case[2] and case[3] in mark.doubt, mark
        assert {other.outcome for other in others} == {"unattempted"}


@pytest.mark.notebook("08_curse_of_dimensionality.ipynb")
def test_a_released_solution_that_now_fails_is_left_to_the_instructor():
    path = NOTEBOOKS / "08_curse_of_dimensionality.ipynb"
    marks = marks_if_every_answer(Outcome.FAILED, solved(released("08")), path)
    assert marks["grid_points"].outcome == "unjudged"


@pytest.mark.notebook(START.name)
def test_a_check_that_has_changed_in_its_file_leaves_a_failure_to_the_instructor():
    notebook = read(START)
    notebook.metadata[work.CHECK_DIGESTS]["moments"] = "as it was"
    marks = marks_if_every_answer(Outcome.FAILED, notebook, START)
    assert "changed since their copy" in marks.pop("moments").doubt
    assert {other.outcome for other in marks.values()} == {"failed"}


@pytest.mark.notebook(START.name)
@pytest.mark.parametrize("start", [read(START), released("00", "1.2.0")])
def test_an_edited_check_that_has_lost_its_id_is_found(start):
    notebook = showing("✓", start)
    exercises(notebook)["moments"].check.source += "  # at last"
    marks = marks_if_every_answer(Outcome.FAILED, stripped(notebook), START)
    ticked = [name for name, mark in marks.items() if "shows a tick" in mark.doubt]
    assert ticked == ["moments"]


@pytest.mark.notebook(START.name)
@pytest.mark.parametrize("editor", [lambda notebook: notebook, stripped])
@pytest.mark.parametrize("kind", ["markdown", "raw"])
def test_an_answer_in_a_cell_that_is_not_code_is_left_to_the_instructor(kind, editor):
    notebook = answered(read(START), moments=RIGHT)
    exercises(notebook)["moments"].stub.cell_type = kind
    marks = marks_if_every_answer(Outcome.UNATTEMPTED, editor(notebook), START)
    mark = marks.pop("moments")
    assert (mark.outcome, mark.code) == ("unjudged", RIGHT)
    assert f"in a {kind} cell" in mark.doubt.lower()
    assert {other.outcome for other in marks.values()} == {"unattempted"}
    assert not copy_of(editor(notebook), START).written


def test_nothing_is_marked_if_the_printed_solutions_fail(tmp_path):
    """These are an instructor's own, with checks in cells. The first is sound."""
    notebook = read(START)
    cells, asked = notebook.cells, exercises(notebook)
    notebook.cells = []
    for name, expected in ("waits", 4), ("moments", 5):
        place = cells.index(asked[name].stub)
        notebook.cells += cells[place - 1 : place + 4]
        check = f"import mcutils as mc\nmc.check.value({name}(), {expected})"
        asked[name].check.source = check
        notebook.cells[-1].source = f"```python\ndef {name}():\n    return 4\n```"
    path = tmp_path / "99_broken.ipynb"
    path.write_bytes(saved(notebook))
    with pytest.raises(Refused, match="printed solution of moments does not pass"):
        run_programs(read_assignment(path), 1, [])


def test_a_hard_limit_below_our_own_stops_no_job():
    def lower_the_limits():
        resource.setrlimit(resource.RLIMIT_FSIZE, (10**6, 10**6))

    code = (
        "import collections; from tools import forks\n"
        "print(*forks.forked(lambda job, say: say(job), collections.deque([7])))"
    )
    command = [sys.executable, "-c", code]
    said = subprocess.check_output(command, cwd=ROOT, preexec_fn=lower_the_limits)
    assert b"reports=[7], status=0" in said


@pytest.mark.parametrize(("quota", "most"), [("50000", 1), ("150000", 2), ("max", 8)])
def test_only_the_cores_that_a_container_grants_count(
    quota, most, tmp_path, monkeypatch
):
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(8), raising=False)
    (tmp_path / "cpu.max").write_text(f"{quota} 100000\n")
    assert forks.cores(tmp_path) == most


SCRATCH = [
    "sum = 0",
    "max, min, len = 3, 2, 1",
    "n, x, k, p, seed = 10, 2.5, 3, 0.2, 5",
    "rng = np.random.default_rng(1)\nprint(rng.random(3))",
    "NEAR = 0.15",
    "stats = [1, 2]",
    "import numpy as np\nfrom scipy import stats\nfrom math import *",
    "from numpy import *",
    "%time total = np.arange(10).sum()",
    "%%time\nfor i in range(3):\n    print(i)",
    "%matplotlib inline\nimport matplotlib.pyplot as plt\nplt.plot([1, 2]); plt.show()",
    "k = int(input())",
    "print(not_yet)",
    "for i in range(3) print(i)",
    "import nowhere",
    "help(len)",
    "!echo hello",
    "# a note to myself",
]


def generated(seed):
    """A notebook with right, wrong and blank answers, and scratch work all round."""
    rng, path = random.Random(seed), LAB if seed % 5 == 4 else START
    notebook, listed, kinds = read(path), tables(path), {}
    for name, exercise in exercises(notebook).items():
        kinds[name] = rng.choice(["right", "right", "right", "wrong", "blank"])
        audited = listed[name].get("audit", [])
        answers = {
            "right": [exercise.solution]
            + [each["code"] for each in audited if each["kind"] == "right"],
            "wrong": [each["code"] for each in listed[name]["wrong"]],
            "blank": [exercise.stub.source],
        }
        around = [rng.choice(SCRATCH).replace("%%time\n", "") for _ in range(2)]
        above, below = (line * (rng.random() < 0.15) for line in around)
        exercise.stub.source = f"{above}\n{rng.choice(answers[kinds[name]])}\n{below}"
        for offset in (2, 1, 0):  # below the check, above it, and above the answer
            if rng.random() < 0.2:
                place = notebook.cells.index(exercise.stub) + offset
                notebook.cells.insert(place, new_code_cell(rng.choice(SCRATCH)))
    notebook.cells += [new_code_cell(code) for code in rng.sample(SCRATCH, 3)]
    for cell in notebook.cells:
        cell.get("outputs", []).clear()
    return path, notebook, kinds


def ticks_in_a_kernel(path, notebook, folder):
    """Restart and Run All, by a student who goes on past each error."""
    run = copy.deepcopy(notebook)
    NotebookClient(
        run,
        allow_errors=True,
        shutdown_kernel="immediate",
        resources={"metadata": {"path": folder}},
        config=Config(KernelManager={"transport": "ipc", "ip": str(folder / "k")}),
    ).execute()
    ran, assignment = copy_of(run, path), read_assignment(path)
    checks = {name: their_check(ran, assignment, name) for name in assignment.exercises}
    return {name for name, check in checks.items() if check.showed_a_tick}


@pytest.mark.notebook(START.name, LAB.name)
def test_marks_agree_with_a_real_kernel(tmp_path_factory):
    """`make sweep` runs this on 100 notebooks."""
    made = [generated(seed) for seed in range(int(os.environ.get("GENERATED", 1)))]
    folders = [tmp_path_factory.mktemp("k") for _ in made]
    with ThreadPoolExecutor(forks.cores()) as pool:
        ticks = list(pool.map(ticks_in_a_kernel, *[*zip(*made)][:2], folders))
    tally, faults = Counter(), []
    for path in dict.fromkeys(path for path, *_ in made):
        seeds = [seed for seed, each in enumerate(made) if each[0] == path]
        copies = [copy_of(made[seed][1], path) for seed in seeds]
        for seed, marks in zip(seeds, marked(path, copies), strict=True):
            for name, mark in marks.items():
                ticked, kind = name in ticks[seed], made[seed][2][name]
                tally[kind, "tick" if ticked else "no tick", mark.outcome] += 1
                # With no tick, only a right answer that a mishap hid may get a mark.
                is_due = ticked or (kind == "right" and mark.outcome == "passed")
                if is_due != (mark.outcome == "passed"):
                    faults.append((seed, name, kind, ticked, mark))
    print(*(f"{n:4} {', '.join(key)}" for key, n in sorted(tally.items())), sep="\n")
    assert not faults and tally["right", "tick", "passed"]
