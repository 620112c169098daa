"""The rules of an update, on a notebook small enough to read."""

import json

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook, new_output

from mcutils._course import folder
from mcutils._course.work import NOTE, STAMP, load, match, stamp
from tests.students import saved

FIRST = {
    "setup": "import math",
    "parameters": "seed = 1\nscale = 1",
    "table": "recipes = [1, 2]",
    "figure": "bins = 30\nshown = len(recipes) * bins",
    "prompt": "### 1. Double it",
    "exercise": "def double(x):\n    return ...",
    "check": "verdict = double(2)",
    "question": "### Your plot",
    "open-answer": "# Draw here.",
    "tally": "listed = 1",
}
RENAMED = {"table": "methods = [1, 2]", "figure": "shown = len(methods) * 30"}
ANSWER = "def double(x):\n    return 2 * x"


def course(**changes):
    notebook = new_notebook()
    for key, source in (FIRST | changes).items():
        new = new_markdown_cell if key in ("prompt", "question") else new_code_cell
        notebook.cells.append(new(source, id=key, metadata={"tags": [key]}))
    notebook.metadata[STAMP] = stamp(notebook)
    return notebook


def cell(notebook, key):
    return next(each for each in notebook.cells if each.id == key)


def edited(**sources):
    notebook = course()
    for key, source in sources.items():
        cell(notebook, key).source = source
    return notebook


def notes(notebook):
    return [each.source for each in notebook.cells if each.id.startswith(NOTE)]


def run(notebook):
    namespace = {}
    for each in notebook.cells:
        if each.cell_type == "code":
            exec(each.source.replace("%time", "#"), namespace)
    return namespace


@pytest.fixture
def update(tmp_path):
    def updated(theirs, **changes):
        target, source = tmp_path / "theirs.ipynb", tmp_path / "ours.ipynb"
        target.write_bytes(saved(theirs))
        source.write_bytes(saved(course(**changes)))
        folder._update(target, source)
        assert not folder._update(target, source)
        merged = json.loads(target.read_bytes())
        ids = [each["id"] for each in merged["cells"]]
        assert len(ids) == len({*ids})
        nbformat.validate(merged)
        return nbformat.read(target, as_version=4)

    return updated


def kept_as_text(notebook, source):
    return [c.cell_type for c in notebook.cells if source in c.source] == ["markdown"]


def test_an_edited_cell_that_was_corrected_is_kept_as_text(update):
    figure = FIRST["figure"].replace("30", "60")
    merged = update(edited(figure=figure), **RENAMED)
    assert kept_as_text(merged, figure) and run(merged)["shown"] == 60


def test_a_cell_that_needs_a_name_that_has_gone_is_kept_as_text(update):
    theirs = edited(tally="listed = recipes")
    added = [
        "%time 1\nfirst = recipes[0]",
        "first + 1",
        "own = lambda recipes: recipes",
    ]
    theirs.cells[4:4] = map(new_code_cell, added)
    merged = update(theirs, **RENAMED)
    assert all(kept_as_text(merged, text) for text in [*added[:2], "listed = recipes"])
    assert run(merged)["own"](3) == 3 and run(merged)["listed"] == 1


def test_an_answer_is_never_set_aside(update):
    answer = "def double(x):\n    return len(recipes) * x"
    assert cell(update(edited(exercise=answer), **RENAMED), "exercise").source == answer


@pytest.mark.parametrize(
    "edits",
    [
        {
            "setup": "import operator",
            "exercise": "double = lambda x: operator.add(x, x)",
        },
        {"check": f"{ANSWER}\nverdict = double(2)"},
    ],
    ids=["an import", "the answer"],
)
def test_a_corrected_cell_that_an_answer_needs_still_runs(edits, update):
    merged = update(edited(**edits), setup="import cmath", check="verdict = double(3)")
    assert run(merged)["verdict"] == 6


@pytest.mark.parametrize(
    "new", ["seed = 1  # any\nscale = 1", "seed = scale = 1\nn = 5"]
)
def test_an_edited_seed_and_scale_hold(new, update):
    namespace = run(update(edited(parameters="seed = 7\nscale = 2"), parameters=new))
    assert (namespace["seed"], namespace["scale"]) == (7, 2)
    assert ("n" in namespace) == ("n = 5" in new)


def test_a_moved_answer_stays_with_its_helpers(update):
    theirs = edited(exercise="def double(x):\n    return twice(x)")
    moved = theirs.cells[5:7]
    del theirs.cells[5:7]
    theirs.cells[-1:-1] = map(new_code_cell, ["TWO = 2", "twice = lambda x: TWO * x"])
    theirs.cells += moved
    assert run(update(theirs, **RENAMED))["verdict"] == 4


@pytest.mark.parametrize(
    ("key", "part"), [("prompt", "prompt"), ("exercise", "stub"), ("check", "check")]
)
def test_a_change_to_an_exercise_is_named_if_they_worked_on_it(
    key, part, update, capsys
):
    change = {key: f"{FIRST[key]}  # corrected"}
    assert not notes(update(course(), **change))
    assert "Changed" not in capsys.readouterr().out
    merged = update(edited(exercise=ANSWER), **change)
    assert f"Changed exercise: double ({part})\n" in capsys.readouterr().out
    (note,) = notes(merged)
    assert f"exercise's {part}." in note and ("# corrected" in note) == (part == "stub")
    assert merged.cells[5].source == note and merged.cells[6].source == ANSWER


def test_open_answers_and_answers_in_a_new_cell_count_as_work(update, capsys):
    theirs = edited(**{"open-answer": "plot = 1"})
    theirs.cells.insert(6, new_code_cell(ANSWER))
    update(theirs, prompt="### 1. Twice", question="### Your plot\nLabel it.")
    said = capsys.readouterr().out
    assert "double (prompt)" in said and "Your plot (prompt)" in said


def test_notes_do_not_pile_up_and_are_not_taken_for_their_work(update):
    once = update(edited(exercise=ANSWER), prompt="One")
    found = match(load(saved(once)), course(prompt="One"), "")
    assert [each.origin for each in found if each.edited] == ["exercise"]
    twice = update(once, prompt="Two")
    assert len(notes(twice)) == 1
    assert not notes(update(twice, prompt="Two", **RENAMED))


def test_what_they_typed_in_a_note_is_kept(update):
    once = update(edited(exercise=ANSWER), prompt="One")
    once.cells[5].source += " Ask about this."
    assert kept_as_text(update(once, prompt="Two"), "Ask about this.")


def test_ticks_from_before_the_update_are_cleared(update):
    theirs = edited(exercise=ANSWER)
    for key in ("check", "tally"):
        cell(theirs, key).outputs = [new_output("stream", text="✓")]
    assert "✓" not in str(update(theirs, check="verdict = double(3)"))


def test_a_fresh_copy_is_current_but_a_cell_that_was_withdrawn_is_not(tmp_path):
    target, source = tmp_path / "theirs.ipynb", tmp_path / "ours.ipynb"
    for file in (target, source):
        file.write_bytes(saved(course()))
    assert not folder._update(target, source)
    target.write_bytes(saved(course(remark="withdrawn = 1")))
    assert folder._update(target, source) and b"withdrawn" not in target.read_bytes()


def test_a_copy_that_was_set_aside_after_colab_is_not_taken_for_the_original(update):
    theirs = edited(setup="import operator", exercise="double = operator.neg")
    for each in theirs.cells:
        each.metadata.id = each.id
    once = update(theirs, setup="import cmath")
    assert "id" not in once.cells[0].metadata
    once.cells[0].metadata.id = "setup"  # as release 1.2 left it
    twice = update(once, setup="import cmath", prompt="Two")
    assert [c.source for c in twice.cells[:2]] == ["import operator", "import cmath"]
    assert twice.cells[1].id == "setup"
