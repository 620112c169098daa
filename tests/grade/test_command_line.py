"""The two commands: wrong arguments, Ctrl-C, and two runs at once."""

import runpy
import sys
import threading

import pytest

from tests.grade.made_up import LAB, rows_of, run, student
from tools.grade import grade, gradebook
from tools.grade.collect.assignment import read_assignment
from tools.grade.sheet import lock
from tools.grade.stopping import without_traceback


@pytest.mark.parametrize(
    ("command", "words", "says"),
    [
        (grade, ["NB=03"], "FROM="),
        (grade, ["NB=03", "SEED=1"], "FROM="),
        (grade, ["NB=03", "FORM=x"], "FORM is not a parameter"),
        (grade, ["NB=problems", "FROM=x"], "no exercise"),
        (grade, ["NB=42", "FROM=x"], "names no lecture"),
        (grade, ["NB=03", "FROM=nowhere.zip"], "does not exist"),
        (grade, ["NB=03", f"FROM={__file__}"], "neither a folder nor a whole zip"),
        (grade, ["NB=03", "FROM=x", "SEED=-1"], "whole number"),
        (gradebook, [], "ROSTER="),
        (gradebook, ["ROSTA=x"], "ROSTA is not"),
        (gradebook, ["ROSTER=x"], "make grade first"),
    ],
)
def test_a_wrong_command_is_refused_by_name(
    command, words, says, tmp_path, monkeypatch
):
    monkeypatch.setattr(command, "BUILD", tmp_path)
    with pytest.raises(SystemExit, match=says), without_traceback():
        command.main(words)


def test_ctrl_c_prints_one_line(monkeypatch, capsys):
    def interrupted(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr(grade, "grade", interrupted)
    monkeypatch.setattr(sys, "argv", ["grade", "NB=03", "FROM=class.zip"])
    with pytest.raises(SystemExit) as ending:
        runpy.run_module("tools.grade")
    (line,) = capsys.readouterr().err.splitlines()
    assert ending.value.code == 130 and line.startswith("Stopped.")


@pytest.mark.notebook(LAB.name)
def test_a_second_run_waits_for_the_first(tmp_path, file, monkeypatch):
    is_waiting = threading.Event()
    monkeypatch.setattr(lock, "print", lambda *_, **__: is_waiting.set(), raising=False)
    arguments = read_assignment(LAB), tmp_path, [student("zoe", "11")]
    second = threading.Thread(target=grade.update, args=arguments)
    with lock.only_run(tmp_path, LAB.stem):
        second.start()
        assert is_waiting.wait(timeout=60) and not file.exists()
        run(tmp_path, student("lee", "1"))
    second.join()
    assert list(rows_of(file)) == ["lee", "zoe"]
