"""The changes of "Making it your own" in the manual, each on a copy."""

import copy
import re
import shutil
import subprocess
import sys

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook
from pypdf import PdfReader

from mcutils._course.contents import contents
from mcutils._course.work import STAMP, stamp
from tests.course.tiny import lecture, settings
from tools import exercise_files
from tools.course import COURSE, NOTEBOOKS, exercises, find, read, tagged
from tools.judge import Judge, stage
from tools.publish import browser as chrome
from tools.publish import edition, handout, store_outputs

START, NEXT, OWN = "00_start_here.ipynb", "01_lln_clt.ipynb", "11_own.ipynb"
SETTINGS = f"""title = "Chance & code"
instructor = "The Statistics Group"
term = "Spring 2027"
notebooks = ["{START}"]
"""


def succeeded(result):
    assert result.returncode == 0, result.stdout + result.stderr
    return result


def with_a_copied_exercise(notebook, old, new):
    """Paste five cells above the second exercise, as JupyterLab does, and edit them."""
    places = [notebook.cells.index(e.stub) - 1 for e in exercises(notebook).values()]
    pasted = copy.deepcopy(notebook.cells[places[0] : places[0] + 5])
    for number, cell in enumerate(pasted):
        cell.id, cell.source = f"pasted-{number}", cell.source.replace(old, new)
    notebook.cells[places[1] : places[1]] = pasted
    return notebook


@pytest.mark.notebook(START)
def test_one_file_names_the_course_and_chooses_what_is_published(
    checkout, make, browser
):
    both = SETTINGS.replace(f'"{START}"', f'"{START}", "{OWN}"')
    (checkout / "notebooks/course.toml").write_text(f'{both}solutions = ["{OWN}"]')
    nbformat.write(lecture("Zebedee"), checkout / "notebooks" / OWN)
    start = read(checkout / "notebooks" / START)
    tagged(start, "solution")[0].source += "\n\nSo says Quentin."
    start.metadata[STAMP] = stamp(start)
    nbformat.write(start, checkout / "notebooks" / START)
    assert NEXT in str(read(checkout / "notebooks" / START).cells)
    assert "WARNING" not in succeeded(make("handout", "site", "book")).stderr

    build = checkout / "build"
    pages = ["site/index.html", "site/slides/00_start_here.html", "handout/README.md"]
    pages += [f"handout/notebooks/{START}"]
    texts = [(build / page).read_text(encoding="utf-8") for page in pages]
    texts.append(PdfReader(build / "book.pdf").pages[0].extract_text())
    for text in texts:
        assert re.search(
            r"(?s)Chance &(amp;)? code.*Statistics Group.*Spring 2027", text
        )
    for file in [*build.glob("site/**/*.html"), *build.glob("*/notebooks/*.*")]:
        assert "01_lln_clt." not in file.read_text(encoding="utf-8"), file

    def files_that_say(word):
        files = [file for file in build.rglob("*") if file.is_file()]
        found = [file for file in files if word in file.read_bytes().lower()]
        return {file.relative_to(build).as_posix() for file in found}

    assert not files_that_say(b"quentin")
    assert files_that_say(b"zebedee") == {
        f"handout/notebooks/{OWN}",
        f"site/notebooks/{OWN}",
        "site/11_own.html",
        "site/slides/11_own.html",
    }
    book = "".join(page.extract_text() for page in PdfReader(build / "book.pdf").pages)
    assert "Zebedee" in book and "Quentin" not in book


def test_a_plain_lecture_of_ones_own_is_not_held_to_our_house_style(checkout):
    own = new_notebook(cells=[new_markdown_cell("# Mine"), new_code_cell("rate = 1")])
    own.cells[1].execution_count = 1
    own.metadata[STAMP] = stamp(own)
    nbformat.write(own, checkout / "notebooks" / OWN)
    (checkout / "notebooks/course.toml").write_text(settings([OWN]))
    tests = ["tests/test_lecture_form.py", "tests/course/test_standing.py"]
    command = [sys.executable, "-m", "pytest", *tests]
    done = subprocess.run(command, cwd=checkout, capture_output=True, text=True)
    assert "passed" in succeeded(done).stdout


def test_a_link_to_a_notebook_that_is_left_out_keeps_its_words():
    text = f"[a]({COURSE[0].name}#x) [b](99_gone.ipynb#y) [c](https://d.e/f.ipynb)"
    assert edition.unlink(text) == text.replace("[b](99_gone.ipynb#y)", "b")


@pytest.mark.notebook(START)
def test_a_copied_exercise_gets_its_own_stub_and_a_stale_number_warns(checkout, make):
    (checkout / "notebooks/course.toml").write_text(SETTINGS)
    path = checkout / "notebooks" / START
    nbformat.write(with_a_copied_exercise(read(path), "waits", "gaps"), path)
    with pytest.raises(SystemExit, match="run make notebooks first"):
        handout._for_students(path)
    with pytest.raises(SystemExit, match=r"add def check_gaps\(gaps\) to"):
        store_outputs.store(path)
    with (checkout / "notebooks/checks/00_start_here.py").open("a") as file:
        file.write("\n\ndef check_gaps(gaps):\n    return check_waits(gaps)\n")
    succeeded(make("notebooks", "NB=00"))

    notebook = read(path)
    tagged(notebook, "parameters")[0].source += "\nscale = 2"
    nbformat.write(notebook, path)
    assert re.search("WARNING.*make notebooks NB=00", succeeded(make("handout")).stderr)
    given = tagged(read(checkout / "build/handout/notebooks" / START), "exercise")
    assert given[1].source == "def gaps(n, rng):\n    return ..."


@pytest.mark.notebook(START)
def test_an_inserted_exercise_moves_no_unseen_check(tmp_path):
    notebook = with_a_copied_exercise(read(NOTEBOOKS / START), "waits", "gaps")
    nbformat.write(notebook, tmp_path / START)
    with stage() as namespace:
        judge = Judge(tmp_path / START, namespace)
        assert [*judge.exercises][1] == "gaps" and judge.tables["gaps"] == {}
        with judge.answered("def moments(*_):\n    return 0, 1"):
            assert not judge.unseen("moments", namespace)
            assert judge.unseen("double_six", namespace)


@pytest.mark.notebook(START)
@pytest.mark.parametrize(
    ("untagged", "name", "says"),
    [
        ([], "waits", "the name waits is taken"),
        ([1, 2, 4], "gaps", "a stub has no tag"),
        ([2], "gaps", "five cells"),
        ([4], "gaps", "five cells"),
    ],
)
def test_a_malformed_exercise_is_named_with_what_to_do(untagged, name, says):
    notebook = with_a_copied_exercise(read(NOTEBOOKS / START), "waits", name)
    for cell in notebook.cells:
        if cell.id in [f"pasted-{number}" for number in untagged]:
            cell.metadata.tags = []
    with pytest.raises(SystemExit, match=f'under "1. .*{says}'):
        exercises(notebook)


@pytest.mark.notebook(START)
def test_a_check_that_was_copied_and_not_edited_is_refused():
    notebook = with_a_copied_exercise(read(NOTEBOOKS / START), "def waits", "def gaps")
    with pytest.raises(SystemExit, match="gaps, but the check does not use it"):
        exercises(notebook)


@pytest.mark.notebook(START)
@pytest.mark.parametrize(
    ("text", "says"),
    [
        ("[wait]", "a table for wait, but only waits"),
        ("[waits]\nunsen = ''", "waits.unsen"),
        ("[[waits.wrong]]\ncode = ''", "sets says, code"),
        ("[waits", "cannot be read"),
    ],
)
def test_an_unknown_key_is_an_error(text, says, tmp_path, monkeypatch):
    (tmp_path / "tests/exercises").mkdir(parents=True)
    (tmp_path / exercise_files.file_of(NOTEBOOKS / START)).write_text(text)
    monkeypatch.setattr(exercise_files, "ROOT", tmp_path)
    with pytest.raises(SystemExit, match=says):
        exercise_files.tables(NOTEBOOKS / START)


@pytest.mark.parametrize(
    ("old", "new", "says"),
    [
        ("term", "trem", "wrong at trem"),
        ('"Spring 2027"', "2027", "wrong at term"),
        (START, "gone.ipynb", "gone.ipynb, which is missing"),
        ('code"', "code", "cannot be read"),
        ("notebooks =", 'solutions = "all"\nnotebooks =', "wrong at solutions"),
        ("notebooks =", 'solutions = ["00"]\nnotebooks =', "00 under solutions, but"),
    ],
)
def test_a_mistake_in_the_settings_is_named(old, new, says, tmp_path):
    (tmp_path / START).touch()
    (tmp_path / "course.toml").write_text(SETTINGS.replace(old, new))
    with pytest.raises(SystemExit, match=says):
        contents(tmp_path)


def test_a_duplicate_is_no_part_of_the_course(checkout, make):
    path = checkout / "notebooks" / COURSE[0].name
    duplicate = shutil.copy(path, path.with_stem(f"{path.stem}-Copy1"))
    listed = ", ".join(each.stem for each in COURSE)
    assert f"one of: {listed}\n" in make("run", "NB=99").stderr
    with pytest.raises(SystemExit, match="course.toml"):
        find(duplicate.name)


@pytest.mark.parametrize(
    "place",
    [
        "Applications/Google Chrome.app/Contents/MacOS/Google Chrome",
        "Google/Chrome/Application/chrome.exe",
    ],
)
def test_chrome_is_found_where_it_is_installed(place, tmp_path, monkeypatch):
    (tmp_path / place).parent.mkdir(parents=True)
    (tmp_path / place).touch(0o755)
    for name in ("PATH", "HOME", "LOCALAPPDATA"):
        monkeypatch.setenv(name, str(tmp_path))
    assert chrome.find_chromium().endswith(place)
