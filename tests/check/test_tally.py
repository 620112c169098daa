"""The tally, in a notebook whose check is written in its own cell."""

import contextlib
import io

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

import mcutils as mc
from tools.judge import run_cell

CHECK = 'mc.check.record("double", mc.check.value(double, [2, 4, 6], at=[1, 2, 3]))'
RIGHT = "def twice(x):\n    return 2 * x\ndef double(x):\n    return twice(x)"
STUB = "def double(x):\n    return ..."


@pytest.fixture
def tally(tmp_path, monkeypatch):
    """Run some cells in a fresh kernel, and return the lines of the tally."""
    cells = [
        new_markdown_cell('### 1. Be "bold" (core)'),
        new_code_cell(RIGHT, metadata={"tags": ["exercise"], "stub": STUB}),
        new_markdown_cell("### 2. On paper: a proof"),
        new_markdown_cell("## A remark"),
        new_markdown_cell("### Your plot"),
        new_code_cell(metadata={"tags": ["open-answer"]}),
    ]
    nbformat.write(new_notebook(cells=cells), tmp_path / "mine.ipynb")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("mcutils.check._tally._records", {})

    def after(*sources, notebook="mine"):
        namespace = {"__name__": "__main__", "mc": mc}
        for source in sources:
            run_cell(source, namespace)
        with contextlib.redirect_stdout(io.StringIO()) as printed:
            run_cell(f'mc.check.tally("{notebook}")', namespace)
        return [" ".join(line.split()) for line in printed.getvalue().splitlines()]

    return after


def test_it_lists_every_exercise_by_name(tally):
    assert tally(RIGHT, CHECK) == [
        '✓ passed 1. Be "bold": double',
        "marked by hand 2. On paper: a proof",
        "marked by hand Your plot",
    ]


@pytest.mark.parametrize(
    ("cells", "says"),
    [
        ([], "- not checked"),
        ([RIGHT], "- not checked"),
        ([STUB, CHECK], "○ not tried"),
        (["double = lambda x: 2 ** x", CHECK], "✗ failed"),
        ([RIGHT, CHECK, "twice = abs", CHECK], "✗ failed"),
        (["double = abs", CHECK, RIGHT, CHECK, CHECK], "✓ passed"),
    ],
)
def test_it_shows_the_last_verdict(cells, says, tally):
    assert tally(*cells)[0].startswith(says)


def test_too_slow_is_not_failed(tally):
    slow = "mc.check.record('double', mc.check.Verdict(False, '', judged=False))"
    assert tally(RIGHT, slow)[0].startswith("? too slow to judge")


@pytest.mark.parametrize(
    "change",
    [
        "def double(x):\n    return x",
        "def twice(x):\n    return x",
        "double = mc.datasets.np.ones(3)",
        "del double",
    ],
)
def test_a_tick_goes_when_the_answer_is_redefined(change, tally):
    line = tally(RIGHT, CHECK, change)[0]
    assert line.startswith("- not checked") and "redefined" in line


def test_a_notebook_that_is_not_found_says_what_to_install(tally):
    (line,) = tally(notebook="gone")
    assert "%pip install" in line


@pytest.mark.notebook("00_start_here.ipynb")
def test_a_damaged_copy_gives_way_to_the_installed_one(tally, tmp_path):
    (tmp_path / "00_start_here.ipynb").write_text('{"cells": [')
    assert tally(notebook="00_start_here")[0].endswith("waits")
