"""What a student wrote or drew is found, and a ? asks the instructor to mark it."""

import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_output

from tests.grade.made_up import LAB, as_if_marked, handed_in, run
from tests.released import released
from tests.students import stripped
from tools.course import WIDGET, find, read, tagged
from tools.grade.collect.assignment import read_assignment
from tools.grade.collect.written import Written

LECTURE = find("03")
pytestmark = pytest.mark.notebook(LAB.name, LECTURE.name)
SVG = '<svg xmlns="http://www.w3.org/2000/svg"><script>1</script></svg>'
PICTURE = "data:image/png;base64,AAAA"


def written_in(notebook, path=LAB):
    (copy,) = handed_in(path, {"hw.ipynb": notebook}).copies
    return copy.written


def row_for(files, folder, path=LAB):
    (row,) = run(folder, as_if_marked(handed_in(path, files), path), path=path).rows
    return row


@pytest.mark.parametrize("editor", [lambda notebook: notebook, stripped])
def test_plots_numbers_and_comments_are_found_under_their_question(editor):
    notebook = read(LAB)
    plot, essay = tagged(notebook, "open-answer")
    plot.source += "\nprint(risk)"
    plot.outputs = [
        new_output("stream", name="stdout", text="risk 0.057\n"),
        new_output("stream", name="stderr", text="a warning\n"),
        new_output("display_data", {"image/svg+xml": SVG, "text/plain": "<Figure>"}),
    ]
    comments = new_code_cell("# Order 140 doses.\n'''Spread them.'''")
    notebook.cells.insert(notebook.cells.index(essay) + 1, comments)
    picture, words = written_in(editor(notebook))
    assert picture[:4] == ("Your plot", "", "print(risk)", "risk 0.057\n")
    assert picture.pictures[0].startswith("data:image/svg+xml;base64,")
    assert words[:2] == ("Your recommendation", "Order 140 doses.\nSpread them.")


@pytest.mark.notebook("lab_c_rain.ipynb")
def test_an_answer_is_shown_with_what_our_cell_made_of_it():
    notebook = read(path := find("c"))
    assert not written_in(notebook, path)
    tagged(notebook, "open-answer")[2].source = "def forecast(n, rng): return 1"
    experiment = next(c for c in notebook.cells if c.id == "forecast-experiment")
    experiment.outputs = [new_output("stream", name="stdout", text="9 ran dry\n")]
    _, result = written_in(notebook, path)
    assert result == Written("Your forecast", printed="9 ran dry\n")


@pytest.mark.notebook("lab_c_rain.ipynb")
def test_a_question_that_a_copy_never_had_is_left_to_the_instructor(tmp_path):
    path = find("c")
    row = row_for({"hw.ipynb": released("lab_c", "1.1.0")}, tmp_path, path)
    assert [row[title] for title in row.assignment.questions] == ["", "", "?", "?"]


def test_a_proof_is_found_in_any_copy_and_other_notebooks_get_no_note():
    notebook = read(LECTURE)
    ((column, question),) = read_assignment(LECTURE).questions.items()
    place = [question.heading in c.source for c in notebook.cells].index(True)
    notebook.cells.insert(place + 1, new_markdown_cell("Put $x = st$."))
    files = {
        "draft.ipynb": read(LECTURE),
        "final.ipynb": notebook,
        "a.ipynb": read(LAB),
    }
    lee = as_if_marked(handed_in(LECTURE, files), LECTURE).findings
    assert column == "on_paper" and not lee.notes
    assert lee.written == [Written(question.heading, "Put $x = st$.")]


@pytest.mark.parametrize(
    ("text", "place", "mark"),
    [
        ("Sam Lee", 0, ""),
        ("**Name:** Sam J. Lee\n\nStudent no. 0071, section A", 1, ""),
        ("Sam Lee", None, ""),
        ("Sam Lee. The sum of the two is gamma.", 0, "?"),
        ("Put $x = st$", 1, "?"),
        ("On paper: see my scan", 0, "?"),
        ("By symmetry", 30, "?"),
    ],
)
def test_a_name_at_the_top_is_no_answer(text, place, mark, tmp_path):
    """With no `place`, it is typed under the title, in our own cell."""
    notebook = read(LECTURE)
    if place is None:
        title = notebook.cells[0]
        title.source = title.source.replace("\n", f"\n{text}\n", 1)
    else:
        notebook.cells.insert(place, new_markdown_cell(text))
    assert row_for({"hw.ipynb": notebook}, tmp_path, LECTURE)["on_paper"] == mark


def test_an_answer_in_another_file_is_named_in_the_note(tmp_path):
    row = row_for({"hw.ipynb": read(LAB), "advice.txt": b"Order 140."}, tmp_path)
    assert row["recommendation"] == "?" and "may be in advice.txt" in row["note"]


@pytest.mark.parametrize(
    "bundle",
    [
        {"text/html": f'<img src="{PICTURE}" width="640">', "text/plain": "<HTML>"},
        {WIDGET: {"model_id": "7"}, "text/plain": "Canvas(toolbar=Toolbar())"},
    ],
)
def test_a_plot_saved_by_an_interactive_backend_is_shown(bundle):
    notebook = read(LAB)
    state = {"state": {"7": {"state": {"_data_url": PICTURE}}}}
    notebook.metadata.widgets = {"application/vnd.jupyter.widget-state+json": state}
    plot = tagged(notebook, "open-answer")[0]
    plot.source = "%matplotlib notebook\nplt.plot(doses, risks)"
    script = {"application/javascript": "mpl = {}", "text/plain": "<Javascript>"}
    plot.outputs = [new_output("display_data", each) for each in (script, bundle)]
    (piece,) = written_in(notebook)
    assert (piece.pictures, piece.printed) == ((PICTURE,), "")
