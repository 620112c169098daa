import warnings

import numpy as np
import pytest

import mcutils as mc
from tools.judge import run_cell


def stub(n):
    return ...


def halve(n):
    return n / 2


def run(function, argument):
    with mc.check.experiment() as needs:
        needs(halve, function)
        print(function(argument))


def test_it_runs_on_finished_functions_and_waits_for_a_stub(capsys):
    run(halve, 3)
    run(stub, 3)
    assert capsys.readouterr().out == "1.5\nThis experiment is waiting for stub.\n"


def test_an_error_is_printed_for_a_student_and_raised_for_the_tests(capsys):
    run(halve, "3")
    assert "stopped. TypeError" in capsys.readouterr().out
    with warnings.catch_warnings(action="error"), pytest.raises(TypeError):
        run(halve, "3")


def gaps(x):
    return x[..., 1:] - x[..., :-1]


def half_done(n):
    rate = ...
    return rate * abs(n)


def test_only_a_blank_is_a_stub(capsys):
    run(gaps, np.array([1, 3]))
    run(half_done, 3)
    assert capsys.readouterr().out == "[2]\nThis experiment is waiting for half_done.\n"


@pytest.mark.parametrize(
    ("stage", "later", "is_doubted"),
    [
        ("2 * x", "", False),
        ("3 * x", "", True),
        ("2 * x", "def inner(x): return x", True),
    ],
)
def test_it_says_when_it_rests_on_a_stage_with_no_tick(
    stage, later, is_doubted, capsys
):
    cells = f"""
def inner(x):
    return {stage}
def outer(x):
    return inner(x) + 1
mc.check.record("inner", mc.check.value(inner, [2], at=[1]))
{later}
with mc.check.experiment() as needs:
    needs(outer)
    print(outer(0))
"""
    run_cell(cells, {"mc": mc})
    *warning, result = capsys.readouterr().out.splitlines()
    assert result == "1"
    assert ("no tick: inner." in "".join(warning)) == is_doubted


def test_a_stage_has_no_tick_until_its_check_is_run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "checks").mkdir()
    (tmp_path / "checks/lab.py").write_text(
        "import mcutils as mc\n"
        "reference = 2\n"
        "def check_first_stage(first_stage):\n"
        "    return mc.check.value(first_stage, [reference], at=[1])"
    )
    namespace = {"mc": mc}
    run_cell("mc.check.reference('lab')\ndef first_stage(x): return 2 * x", namespace)
    experiment = "with mc.check.experiment() as needs:\n    needs(first_stage)"
    run_cell(experiment, namespace)
    assert "no tick: first_stage." in capsys.readouterr().out
    run_cell("mc.check.exercise('lab', 'first_stage')", namespace)
    run_cell(experiment, namespace)
    assert capsys.readouterr().out == ""
