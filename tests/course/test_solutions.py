"""`solutions` in course.toml: each form has those solutions, and no others."""

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell

from mcutils._course.contents import contents
from mcutils._course.folder import update_lectures
from mcutils._course.solutions import ids_to_withhold
from tests.course.tiny import ANSWER, STUB, edit, lecture, settings, texts
from tools.course import read
from tools.publish import edition, handout, manuscript, slides

NAMES = ["01_a.ipynb", "02_b.ipynb", "03_c.ipynb"]


@pytest.fixture
def course(tmp_path, monkeypatch):
    """Return a function that sets the two lists, and gives the listed notebooks."""
    for name in NAMES:
        nbformat.write(lecture(name), tmp_path / name)

    def set_lists(notebooks, solutions):
        (tmp_path / "course.toml").write_text(settings(notebooks, solutions))
        for module in (edition, handout, manuscript):
            monkeypatch.setattr(module, "SETTINGS", contents(tmp_path))
        return contents(tmp_path).notebooks

    return set_lists


def solved_in(text):
    return [name for name in NAMES if f"says {name}" in text]


@pytest.mark.parametrize("solutions", [None, [], NAMES[1:2]])
def test_every_form_has_the_listed_solutions_alone(solutions, course):
    paths = course(NAMES, solutions)
    published = [edition.published(path) for path in paths]
    decks = [slides.split(notebook) for notebook in published]
    chapters = manuscript.chapters(paths, moving=[])
    book = manuscript.as_html(paths, chapters)
    expected = NAMES if solutions is None else solutions
    assert solved_in(str(published)) == solved_in(str(decks)) == expected
    assert solved_in(book) == expected
    assert ("Solutions" in [each.title for each in chapters]) == bool(expected)
    assert ("with solutions" in book) == (solutions is None)
    given = [handout._for_students(path) for path in paths]
    assert solved_in(str(given)) == (solutions or [])


def test_an_answer_typed_in_class_is_not_published_early(course):
    (path,) = course(NAMES[:1], [])
    nbformat.write(edit(read(path), stub=ANSWER), path)
    with pytest.raises(SystemExit, match="01_a.ipynb are withheld, but an answer"):
        edition.published(path)
    course(NAMES[:1], NAMES[:1])
    assert STUB in [cell.source for cell in handout._for_students(path).cells]


def test_the_code_that_confirms_a_problem_on_paper_goes_with_its_solution():
    def folded(key):
        return new_code_cell("1", id=key, metadata={"tags": ["hide-input"]})

    *exercise, solution, _ = lecture().cells
    after = [folded("confirm"), new_markdown_cell("Next problem"), folded("figure")]
    assert ids_to_withhold([solution, *after]) == {"solution", "confirm"}
    assert ids_to_withhold([*exercise, solution, *after]) == {"solution"}


def test_a_student_gets_the_solutions_a_week_behind_and_keeps_their_answers(
    course, tmp_path
):
    given, student = tmp_path / "given", tmp_path / "student"
    given.mkdir()
    (given / "rise.css").touch()
    for week, name in enumerate(NAMES):
        for path in course(NAMES[: week + 1], NAMES[:week]):
            nbformat.write(handout._for_students(path), given / path.name)
        (given / "course.toml").write_text(settings(NAMES[: week + 1]))
        assert update_lectures(student, given)
        nbformat.write(edit(read(student / name), stub=ANSWER), student / name)

        theirs = [texts(student / each) for each in NAMES[: week + 1]]
        assert solved_in(str(theirs)) == NAMES[:week]
        assert {each["stub"] for each in theirs} == {ANSWER}
