"""The rules by which an adapted notebook takes a correction."""

import pytest
from nbformat.v4 import new_markdown_cell

from tests.course.tiny import CALL, cell, lecture
from tests.released import released
from tools.clone.three_way import merge
from tools.course import exercises


def sources(notebook):
    return {each["id"]: each["source"] for each in notebook["cells"]}


def without(key, notebook):
    notebook.cells.remove(cell(notebook, key))
    return notebook


def test_cells_that_both_add_in_one_place_are_all_kept_in_their_order():
    yours, new = lecture(), lecture()
    yours.cells[1:1] = [new_markdown_cell(key, id=key) for key in ("y1", "y2")]
    new.cells[1:1] = [new_markdown_cell(key, id=key) for key in ("n1", "n2")]
    merged = merge(lecture(), yours, new).notebook
    assert list(sources(merged))[:6] == ["prose", "y1", "y2", "n1", "n2", "model"]


def test_a_cell_that_the_course_moved_takes_your_edit_along():
    new = lecture()
    new.cells.append(new.cells.pop(1))
    merged = merge(lecture(), lecture(model="rate = 5"), new).notebook
    assert list(sources(merged).items())[-1] == ("model", "rate = 5")


@pytest.mark.parametrize(
    ("yours", "new", "text", "remark"),
    [
        (lecture(), without("hint", lecture()), None, None),
        (without("hint", lecture()), lecture(), None, None),
        (lecture(hint="Mine."), without("hint", lecture()), "Mine.", "It stays."),
        (without("hint", lecture()), lecture(hint="New."), None, "stays deleted."),
    ],
)
def test_a_deleted_cell_goes_unless_you_edited_it(yours, new, text, remark):
    outcome = merge(lecture(), yours, new)
    assert sources(outcome.notebook).get("hint") == text
    assert [each.endswith(remark) for each in outcome.remarks] == [True] * bool(remark)


def test_a_check_that_you_edited_in_its_cell_stays_there():
    base, yours = lecture(check="old(double)"), lecture(check="mine(double)")
    outcome = merge(base, yours, lecture())
    assert sources(outcome.notebook)["check"] == "mine(double)"
    assert not outcome.conflicts and "stays in its cell" in outcome.remarks[0]
    assert sources(merge(base, base, lecture()).notebook)["check"] == CALL


def test_a_lecture_adapted_from_1_2_takes_the_short_cells_with_no_conflict():
    base, yours = released("03", "1.2.0"), released("03", "1.2.0")
    new = released("03", "1.2.0")
    for name, exercise in exercises(new).items():
        exercise.check.source = f'mcutils.check.exercise("03_inversion", "{name}")'
    cell(new, "tally").source = 'mcutils.check.tally("03_inversion")'
    check = exercises(yours)["weibull"].check
    check.source = check.source.replace("scale=3", "scale=4")
    tally = cell(yours, "tally")
    tally.source = tally.source.replace("Parts that wear out", "My title")
    outcome = merge(base, yours, new)
    assert sources(outcome.notebook) == sources(new) | {check.id: check.source}
    assert not outcome.conflicts
