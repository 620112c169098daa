"""`make update` in real clones of a made-up course. It must lose nobody's work."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import nbformat
import pytest
from nbformat.v4 import new_markdown_cell

from mcutils._course.work import CHECK_DIGESTS, STAMP, stamp
from tests.course.tiny import (
    ANSWER,
    PROSE,
    cell,
    edit,
    lecture,
    settings,
    stored,
    texts,
)
from tools import update_clone
from tools.clone import answers
from tools.clone.pull import pull
from tools.course import ROOT, read
from tools.publish import store_outputs

A, B, NEW = (f"notebooks/{name}.ipynb" for name in ("é [1]", "b", "c"))
CHECKS = "notebooks/checks/b.py"
CORRECTED = PROSE.replace("Third", "Corrected")
MINE = PROSE.replace("First", "Mine")


def git(*arguments):
    return subprocess.check_output(["git", *arguments], text=True).strip()


def write(files, folder="."):
    for name, content in files.items():
        file = Path(folder, name)
        file.parent.mkdir(parents=True, exist_ok=True)
        text = content if isinstance(content, str) else nbformat.writes(content) + "\n"
        file.write_text(text, encoding="utf-8")


def commit(files, folder="."):
    write(files, folder)
    git("-C", folder, "--literal-pathspecs", "add", "--", *files)
    git("-C", folder, "commit", "--quiet", "--all", "--message", "mine")


def correct(files):
    commit(files, "../course")


def update():
    """All that `make update` does, but for installing."""
    git("fetch", "--quiet")
    pull("@{u}")
    assert answers.update("@{u}")


def stops(match, action=update):
    with pytest.raises(SystemExit, match=match) as stop:
        action()
    return str(stop.value)


def follow(advice):
    """Run the commands of a message, which are its indented lines."""
    commands = [line for line in advice.splitlines() if line.startswith("  git ")]
    assert commands
    for command in commands:
        subprocess.run(command, shell=True, check=True)


def uncommitted():
    return git("status", "--porcelain", "--untracked-files=no")


@pytest.fixture(autouse=True)
def clone(tmp_path, monkeypatch):
    for name in [name for name in os.environ if name.startswith("GIT_")]:
        monkeypatch.delenv(name)
    (tmp_path / "settings").write_text("[user]\nname = A\nemail = a@example.org")
    monkeypatch.setenv("GIT_CONFIG_GLOBAL", str(tmp_path / "settings"))
    monkeypatch.chdir(tmp_path)
    git("init", "--quiet", "--initial-branch=main", "course")
    files = {
        A: lecture(),
        B: lecture(),
        CHECKS: "first = 1\n\nsecond = 2\n",
        "notebooks/course.toml": settings(["é [1].ipynb", "b.ipynb"]),
        "notebooks/rise.css": "",
        "mcutils/code.py": "old",
        "Makefile": "old",
    }
    commit(files, "course")
    git("clone", "--quiet", "course", "Łódź")
    monkeypatch.chdir("Łódź")


@pytest.mark.parametrize("state", ["saved", "staged", "committed"])
def test_work_stays_and_all_else_is_new_however_often_it_runs(state):
    new = lecture(prose=CORRECTED)
    correct({A: new, B: new, NEW: new, "Makefile": "new"})
    mine = {A: edit(lecture(), stub=ANSWER), NEW: "mine", "notes.txt": "mine"}
    (commit if state == "committed" else write)(mine)
    if state == "staged":
        git("add", "--all")
    for _ in range(2):
        update()
        assert texts(A) == texts(B) | {"stub": ANSWER}
        assert texts(B)["prose"] == CORRECTED
        plain = [Path(name).read_text() for name in (NEW, "notes.txt", "Makefile")]
        assert plain == ["mine", "mine", "new"]
    assert git("merge-base", "HEAD", "@{u}") == git("rev-parse", "@{u}")
    assert (git("rev-parse", "HEAD") != git("rev-parse", "@{u}")) == (
        state == "committed"
    )


def test_an_old_copy_that_was_saved_over_an_update_is_updated_again():
    correct({A: lecture(prose=CORRECTED)})
    update()
    write({A: edit(lecture(), stub=ANSWER)})
    update()
    assert (texts(A)["prose"], texts(A)["stub"]) == (CORRECTED, ANSWER)


def adapted():
    notebook = lecture(prose=MINE)
    notebook.cells.insert(2, new_markdown_cell("My remark.", id="remark"))
    return stored(notebook)


@pytest.mark.parametrize("save", [write, commit])
def test_an_adapted_course_is_left_alone_where_the_course_has_nothing_new(save):
    rechecked = lecture()
    rechecked.metadata[CHECK_DIGESTS] = {"double": "mine"}
    mine = {A: adapted(), B: rechecked, CHECKS: "mine"}
    save(mine)
    before = [Path(name).read_bytes() for name in mine]
    update()
    correct({"Makefile": "new"})
    update()
    assert [Path(name).read_bytes() for name in mine] == before


def test_an_adapted_course_takes_two_corrections_and_keeps_every_edit(capsys):
    commit({A: adapted(), CHECKS: "first = 10\n\nsecond = 2\n"})
    correct({A: lecture(prose=CORRECTED), CHECKS: "first = 1\n\nsecond = 20\n"})
    update()
    assert "make notebooks NB=é [1]" in capsys.readouterr().out
    assert read(A).metadata[STAMP] != stamp(read(A))  # so publishing it warns
    correct({A: lecture(prose=CORRECTED, model="rate = 2")})
    update()
    both = MINE.replace("Third", "Corrected")
    expected = edit(adapted(), prose=both, model="rate = 2")
    assert list(texts(A).items()) == [(c.id, c.source) for c in expected.cells]
    assert Path(CHECKS).read_text() == "first = 10\n\nsecond = 20\n"
    assert not uncommitted()


def test_a_note_survives_make_notebooks_and_so_do_the_answers_elsewhere():
    write({A: adapted(), B: edit(lecture(), stub=ANSWER)})
    correct(dict.fromkeys([A, B], lecture(model="rate = 2")))
    advice = stops("both edited .*commit them")
    assert "checkout" not in advice and read(A) == adapted()
    follow(advice)
    update()
    assert (texts(A)["remark"], texts(B)["stub"]) == ("My remark.", ANSWER)
    assert texts(A)["model"] == texts(B)["model"] == "rate = 2"


def test_committed_edits_that_no_stamp_shows_are_kept():
    mine = lecture()
    mine.cells[1:3] = mine.cells[2], mine.cells[1]
    cell(mine, "prose").metadata.slideshow = {"slide_type": "skip"}
    mine.cells.remove(cell(mine, "hint"))
    commit({A: mine})
    for number in (2, 3):
        correct({A: lecture(model=f"rate = {number}")})
        update()
        assert list(texts(A)) == [each.id for each in mine.cells]
        assert texts(A)["model"] == f"rate = {number}"
        assert cell(read(A), "prose").metadata.slideshow.slide_type == "skip"


def test_a_notebook_that_was_removed_stays_removed_and_a_lost_one_comes_back():
    git("rm", "--quiet", B)
    commit({"notebooks/course.toml": settings(["é [1].ipynb"])})
    Path(A).unlink()
    correct({B: lecture(prose=CORRECTED)})
    update()
    assert Path(A).exists() and not Path(B).exists()


def test_a_conflict_is_marked_in_a_notebook_that_opens_and_can_be_undone():
    commit({A: lecture(model="rate = 5")})
    correct({A: lecture(model="rate = 2", prose=CORRECTED)})
    stops("changed the same lines of notebooks/é")
    marked = "<<<<<<< yours\nrate = 5\n=======\nrate = 2\n>>>>>>> course"
    assert (texts(A)["model"], texts(A)["prose"]) == (marked, CORRECTED)
    stops('conflict under "A lecture"', lambda: store_outputs.store(Path(A)))
    follow(stops("a merge is unfinished"))
    assert read(A) == lecture(model="rate = 5") and not uncommitted()

    stops("changed the same lines")
    commit({A: stored(edit(read(A), model="rate = 10"))})
    update()
    assert (texts(A)["model"], texts(A)["prose"]) == ("rate = 10", CORRECTED)


def test_an_edit_to_another_file_can_be_dropped():
    write({"Makefile": "mine", A: edit(lecture(), stub=ANSWER)})
    correct({"Makefile": "new", A: lecture(prose=CORRECTED)})
    advice = stops("both edited Makefile")
    assert (Path("Makefile").read_text(), texts(A)["prose"]) == ("mine", PROSE)
    follow(advice.partition("Or, to drop")[2])
    update()
    assert (Path("Makefile").read_text(), texts(A)["stub"]) == ("new", ANSWER)


def test_two_notebooks_of_one_name_are_not_mixed():
    commit({NEW: adapted()})
    correct({NEW: lecture()})
    stops("another name with git mv")
    assert read(NEW) == adapted()


def test_a_pull_that_ended_in_a_conflict_is_undone_first():
    commit({A: edit(lecture(), stub=ANSWER, model="rate = 5")})
    correct({A: lecture(model="rate = 2")})
    assert subprocess.run(["git", "pull", "--no-rebase"]).returncode
    follow(stops("git merge --abort"))
    update()
    assert (texts(A)["stub"], texts(A)["model"]) == (ANSWER, "rate = 2")


@pytest.mark.parametrize("is_adapted", [False, True])
def test_work_comes_back_from_a_stash_that_git_could_not_merge(is_adapted):
    mine = adapted() if is_adapted else edit(lecture(), prose=MINE)
    cell(mine, "figure").outputs[0].text = "what my run printed"
    write({A: mine})
    correct({A: lecture(model="rate = 2")})
    git("stash")
    update()
    assert subprocess.run(["git", "stash", "pop"]).returncode
    assert "\n<<<<<<<" in Path(A).read_text(encoding="utf-8")
    update()
    assert (texts(A)["prose"], texts(A)["model"]) == (MINE, "rate = 2")
    assert not git("ls-files", "--unmerged")


def test_a_stash_that_conflicts_in_another_file_says_how_to_go_on():
    write({"Makefile": "mine"})
    correct({"Makefile": "new"})
    git("stash")
    update()
    assert subprocess.run(["git", "stash", "pop"]).returncode
    advice = stops("a conflict in Makefile")
    write({"Makefile": "settled"})
    follow(advice)
    update()
    assert Path("Makefile").read_text() == "settled"


def test_an_interrupted_checkout_is_not_taken_for_an_edit():
    new = {"Makefile": "new", "added.py": "new", "mcutils/code.py": "new", CHECKS: "1"}
    correct(new | {A: lecture(prose=CORRECTED)})
    write(new | {"mcutils/code.py": "", A: edit(lecture(), stub=ANSWER)})
    Path(CHECKS).unlink()
    Path(".git/index.lock").touch()
    correct({"Makefile": "newer"})
    stops("interrupted.*delete .git/index.lock")
    Path(".git/index.lock").unlink()
    update()
    assert [Path(name).read_text() for name in new] == ["newer", "new", "new", "1"]
    assert (texts(A)["prose"], texts(A)["stub"]) == (CORRECTED, ANSWER)


@pytest.mark.parametrize("switch", [["-c", "mine"], ["--detach"]])
def test_off_the_courses_branch_it_says_what_to_run(switch):
    correct({"tools/clone/pull.py": ""})
    git("switch", "--quiet", *switch)
    follow(stops("Nothing was changed", update_clone.fetch))
    assert update_clone.fetch() == git("-C", "../course", "rev-parse", "HEAD")


@pytest.mark.parametrize("inside_another", [False, True])
def test_a_zip_download_is_given_its_route(inside_another):
    shutil.rmtree(".git")
    if inside_another:
        git("init", "--quiet", "..")
    stops("(?s)not a git clone.*mcutils update notebooks", update_clone.fetch)


def test_scripts_keep_their_line_endings_under_autocrlf():
    names = [".gitattributes", "tools/find_python.sh", "Makefile"]
    correct({name: (ROOT / name).read_text() for name in names})
    git("clone", "--quiet", "--config=core.autocrlf=true", "../course", "../windows")
    assert not any(b"\r" in Path("../windows", name).read_bytes() for name in names)


def test_an_old_makefile_runs_the_whole_update_on_any_terminal():
    """Releases before 1.3 pipe the course's newest script into Python."""
    ignore = shutil.ignore_patterns("__pycache__")
    for folder in ("mcutils", "tools/clone"):
        shutil.copytree(
            ROOT / folder, f"../course/{folder}", ignore=ignore, dirs_exist_ok=True
        )
    git("-C", "../course", "add", "--all")
    listed = settings(["é [1].ipynb", "Łódź.ipynb"])
    correct(
        {
            "tools/__init__.py": "",
            "tools/install.py": "print('installed')",
            "notebooks/course.toml": listed,
            "notebooks/Łódź.ipynb": lecture(),
            A: lecture(model="rate = 2"),
        }
    )
    commit({A: adapted()})
    old = edit(lecture(), stub=ANSWER)
    del old.metadata[STAMP]
    commit({"notebooks/Łódź.ipynb": old})
    done = subprocess.run(
        [sys.executable, "-"],
        input=(ROOT / "tools/update_clone.py").read_bytes(),
        env=os.environ | {"PYTHONIOENCODING": "cp1252"},
        capture_output=True,
    )
    assert done.returncode == 0, done.stderr
    assert b"installed" in done.stdout and b"Updated \\u0141" in done.stdout
    assert (texts(A)["prose"], texts(A)["model"]) == (MINE, "rate = 2")
    assert texts("notebooks/Łódź.ipynb")["stub"] == ANSWER
