"""The cells that tell a student where they stand, in each of our notebooks."""

import re

import pytest

import mcutils as mc
from mcutils._course.work import TALLY
from tests.course.house import OURS
from tools.course import exercises, read


@pytest.mark.parametrize("path", OURS, ids=lambda path: path.stem)
def test_it_ends_with_a_tally_of_its_exercises(path):
    notebook = read(path)
    if not exercises(notebook):
        assert TALLY not in [cell.id for cell in notebook.cells]
        return
    words, tally = notebook.cells[-2:]
    assert tally.id == TALLY, "Copy the last two cells of another notebook's file."
    assert "Restart Kernel and Run All" in words.source
    assert re.findall(r'tally\("(.*)"\)', tally.source) in ([], [path.stem])
    shown = "".join(output.text for output in tally.outputs)
    assert shown.count("○ not tried") == len(exercises(notebook)), (
        'A check in a cell must end in mc.check.record("name", verdict) to be listed.'
    )


@pytest.mark.parametrize("path", OURS, ids=lambda path: path.stem)
def test_its_first_cell_refuses_an_older_package(path, monkeypatch):
    guard = next(cell.source for cell in read(path).cells if "outputs" in cell)
    exec(guard, {})
    monkeypatch.delattr(mc.check, "exercise")
    with pytest.raises(ImportError, match="needs mcutils 1.3 or later.*%pip install"):
        exec(guard, {})
