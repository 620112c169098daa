"""What the instructor and the student each get to read, and how it is sent back."""

import zipfile

import pytest
from bs4 import BeautifulSoup

from tests.grade.made_up import ESSAY, LAB, edit, rows_of, run, student
from tools.grade.grade import grade
from tools.grade.report import prose

pytestmark = pytest.mark.notebook(LAB.name)
SVG = '<svg xmlns="http://www.w3.org/2000/svg"><script>1</script></svg>'


def test_hand_marks_reach_the_student_and_nothing_private_does(tmp_path):
    lee = student("lee", "1?", written=[ESSAY], notes=["Perhaps copied."])
    seed = str(run(tmp_path, lee, student("okoro", "1")).record.seed)
    changes = {"outbreaks": "0.75", "recommendation": "6", "comment": "<b>Clear</b>"}
    edit(tmp_path / "lab_a_outbreak.csv", {"lee": changes | {"mine": "Ask why."}})
    grade(LAB, None, tmp_path)

    def page(name):
        return BeautifulSoup((tmp_path / name).read_text("utf-8"), "html.parser")

    theirs, ours = page("lab_a_outbreak/lee.html").text, page("lab_a_outbreak.html")
    for text in (
        "Total: 7.75 out of 18.",
        "mark: 0.75",
        "mark: 6",
        "<b>Clear</b>",
        ESSAY.text,
    ):
        assert text in theirs
    for text in seed, "Marking guide", "Perhaps copied.":
        assert text in ours.text and text not in theirs
    assert "Ask why." not in theirs and "okoro" not in theirs
    assert ESSAY.text in ours.select_one(ours.select_one("nav a")["href"]).text


@pytest.mark.parametrize(
    "text",
    [
        "<script>1</script> <img src=x.png onerror=f()> <style>*{}</style>",
        "[a](javascript:f()) ![b](b.png) <https://example.org> " + SVG,
        r"$\text{<script>1</script>}$ $\href{javascript:f()}{x}$",
        r"$\style{background:url(b.png)}{x}$ $\text{&lt;img src=b.png&gt;}$",
        '~~~$x" onclick="f()$\ncode\n~~~\n\n![$x$](data:image/png;base64,"onload=f())',
        "$\\frac{$ $x^^$ \ue0009\ue000 &#xe000;0&#xe000;",
    ],
)
def test_a_students_text_is_inert(text):
    tags = BeautifulSoup(prose.render(text), "html.parser").find_all()
    assert not {"script", "style", "img", "a", "svg"} & {tag.name for tag in tags}
    assert {name for tag in tags for name in tag.attrs} <= {"display", "stretchy"}


@pytest.mark.parametrize(
    ("text", "formulas", "reads"),
    [
        (r"So $a_1 * b_1 < \alpha$ and *then* $c$.", 2, "So a1*b1<α and then c."),
        ("$$\n\\frac{1}{2}\n$$", 1, "12"),
        (r"\begin{aligned} a &= b \\ &= c \end{aligned}", 1, "a=b=c"),
        ("It costs $5, or $6. `$x$`", 0, "It costs $5, or $6. $x$"),
    ],
)
def test_maths_is_typeset(text, formulas, reads):
    page = BeautifulSoup(prose.render(text), "html.parser")
    assert (len(page("math")), page.text.strip()) == (formulas, reads)


def test_a_page_shows_an_answer_that_was_left_blank(tmp_path):
    run(tmp_path, student("lee", "1", written=[ESSAY]))
    grade(LAB, None, tmp_path)
    page = BeautifulSoup(
        (tmp_path / f"{LAB.stem}/lee.html").read_bytes(), "html.parser"
    )
    assert "left blank" in page.find("h2", string="Your plot").find_next("p").text
    assert page.text.count("left blank") == 1


def sent_back(folder):
    """Whose page each entry of the zip holds."""
    grade(LAB, None, folder)
    with zipfile.ZipFile(folder / f"{LAB.stem}-feedback.zip") as archive:
        pages = {name: archive.read(name) for name in archive.namelist()}
    return {n: BeautifulSoup(page, "html.parser").b.text for n, page in pages.items()}


@pytest.mark.parametrize(
    ("platform", "sent", "returned"),
    [
        ("Canvas", "lee_1001_90001_hw.ipynb", "lee_1001_90001_feedback.html"),
        ("Canvas", "A/lee_LATE_1001_90001_a.zip/hw.ipynb",
         "lee_LATE_1001_90001_feedback.html"),
        # Canvas would take the 3 for the user.
        ("Canvas", "lab_3_1001_90001_hw.ipynb", "lab-3_1001_90001_feedback.html"),
        ("anonymous Canvas", "anon_aB3_90001_hw.ipynb", "anon_aB3_90001_feedback.html"),
        ("Moodle", "Zoë Lee_501_assignsubmission_file/hw.ipynb",
         "Zoë Lee_501_assignsubmission_file/feedback.html"),
        ("Moodle", "Team Red_12_assignsubmission_file_hw.ipynb",
         "Team Red_12_assignsubmission_file_/feedback.html"),
        ("Gradescope", "submission_901/hw.ipynb", "lee.html"),
    ],
)  # fmt: skip
def test_a_page_is_named_as_its_platform_takes_it(platform, sent, returned, tmp_path):
    run(tmp_path, student("lee", "1", "1001", platform, file=sent))
    assert sent_back(tmp_path) == {returned: "lee"}


def test_canvas_gets_the_latest_attachment_and_others_are_listed(tmp_path, capsys):
    run(tmp_path, student("lee", "11", "1001", file="lee_1001_90001_hw.ipynb"))
    worse = student("lee", "1", "1001", file="lee_1001_90009_hw.ipynb")
    typed = student("zoe", "", "1002", file="zoe_1002_text.html")
    run(tmp_path, worse, typed, student("okoro", "1"))
    assert sent_back(tmp_path) == {"lee_1001_90009_feedback.html": "lee"}
    assert "send by hand: zoe.html, okoro.html" in capsys.readouterr().out


def test_a_partner_on_moodle_gets_a_page_under_their_own_number(tmp_path, file):
    sent = "Sam Lee_501_assignsubmission_file/hw.ipynb"
    run(tmp_path, student("Sam Lee", "1", "501", "Moodle", file=sent))
    copied = rows_of(file)["Sam Lee"]
    okoro, zoe = {"student": "Okoro", "id": "502"}, {"student": "Zoë"}  # with Sam's id
    edit(file, {"Okoro": copied | okoro, "Zoë": copied | zoe})
    assert sent_back(tmp_path) == {
        "Sam Lee_501_assignsubmission_file/feedback.html": "Sam Lee",
        "Okoro_502_assignsubmission_file/feedback.html": "Okoro",
    }
