"""`mcutils update`, on folders that were filled by release 1.0.0."""

import contextlib
import os

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

from mcutils import __version__, _cli
from mcutils._course import folder as course
from mcutils._course.files import BACKUPS
from mcutils._course.work import NOTE, STAMP, stamp
from tests.released import NAMES, released
from tests.students import answered, saved, stripped
from tools.course import COURSE, NOTEBOOKS, find, read, solved, tagged
from tools.judge import run_cells, stage

pytestmark = pytest.mark.notebook("03_inversion.ipynb")

NAME = "03_inversion.ipynb"
ANSWER = "def weibull(n, rng):\n    return root(rng.random(n))  # é"


def update(folder):
    _cli.main(["update", str(folder)])


def sources(notebook):
    return [cell.source for cell in notebook.cells if not cell.id.startswith(NOTE)]


def contents(folder):
    return {file: file.read_bytes() for file in folder.rglob("*") if file.is_file()}


def worked():
    note = new_markdown_cell("My notes")
    return answered(released("03"), ["root = np.sqrt"], [note], weibull=ANSWER)


def test_untouched_copies_become_the_course(tmp_path, capsys):
    for name in NAMES["1.0.0"]:
        (tmp_path / name).write_bytes(saved(released(name)))
    update(tmp_path)
    assert "Changed exercise" not in capsys.readouterr().out
    for path in COURSE:
        assert sources(read(tmp_path / path.name)) == sources(read(path))


def test_every_released_answer_is_kept_in_its_stub(tmp_path):
    for name in NAMES["1.0.0"]:
        (tmp_path / name).write_bytes(saved(solved(released(name))))
    update(tmp_path)
    for name in {path.name for path in COURSE}.intersection(NAMES["1.0.0"]):
        new = {cell.id: cell.source for cell in read(tmp_path / name).cells}
        assert len(sources(read(tmp_path / name))) == len(read(find(name)).cells)
        for stub in tagged(solved(released(name)), "exercise"):
            assert new[stub.id] == stub.source


@pytest.mark.parametrize(
    "save",
    [saved, lambda nb: saved(stripped(nb)), lambda nb: saved(nb, "utf-8-sig")],
    ids=["as it was", "without ids", "with a byte-order mark"],
)
def test_work_stays_in_place_and_a_second_run_changes_nothing(save, tmp_path, capsys):
    (tmp_path / NAME).write_bytes(old := save(worked()))
    update(tmp_path)
    assert f"Updated {NAME}: kept 2 added cells, 1 answer." in capsys.readouterr().out
    (backup,) = (tmp_path / BACKUPS).iterdir()
    assert backup.read_bytes() == old

    merged = read(tmp_path / NAME)
    nbformat.validate(merged)
    expected = answered(
        read(find("03")), ["root = np.sqrt"], ["My notes"], weibull=ANSWER
    )
    assert sources(merged) == sources(expected)
    once = contents(tmp_path)
    update(tmp_path)
    assert contents(tmp_path) == once
    assert f"is up to date with mcutils {__version__}." in capsys.readouterr().out


def test_an_edited_figure_of_the_first_release_no_longer_stops_run_all(tmp_path):
    old = released("03")
    (figure,) = (
        c for c in old.cells if "bins=30" in c.source and "recipes" in c.source
    )
    figure.source = figure.source.replace("bins=30", "bins=60")
    tagged(old, "parameters")[0].source = "seed = 7\nscale = 0.25"
    (tmp_path / NAME).write_bytes(saved(old))
    update(tmp_path)
    merged = read(tmp_path / NAME)
    nbformat.validate(merged)
    assert any(figure.source in source for source in sources(merged))
    del merged.cells[[cell.id for cell in merged.cells].index(figure.id) + 1 :]
    with stage() as namespace:
        run_cells(merged, namespace, judging=False)
    assert (namespace["seed"], namespace["scale"]) == (7, 0.25)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_current_file_that_jupyter_cannot_open_is_repaired(
    encoding, tmp_path, capsys
):
    theirs = answered(read(find("03")), weibull=ANSWER)
    del theirs.cells[1]
    (tmp_path / NAME).write_bytes(saved(theirs, encoding))
    update(tmp_path)
    assert f"{NAME}: saved as plain UTF-8" in capsys.readouterr().out
    assert read(tmp_path / NAME) == theirs


def test_saving_a_notebook_that_was_open_loses_nothing(tmp_path, capsys):
    (tmp_path / NAME).write_bytes(saved(released("03")))
    update(tmp_path)
    assert "save it (Overwrite), close it, and update again" in capsys.readouterr().out
    (tmp_path / NAME).write_bytes(saved(worked()))
    update(tmp_path)
    merged = read(tmp_path / NAME)
    assert ANSWER in sources(merged)
    assert (
        tagged(merged, "check")[0].source == tagged(read(find("03")), "check")[0].source
    )


@pytest.mark.parametrize(
    ("had", "has", "refused"),
    [
        ("1.10.0", "1.9.0", True),
        ("1.2.0.post20270102000000", "1.2.0.post20270101000000", True),
        ("1.2.0.post20270102000000", "1.2.0", False),
        ("1.2.0.post20270102000000", "1.3.0.post20270101000000", False),
    ],
)
def test_an_older_package_changes_nothing(had, has, refused, tmp_path, monkeypatch):
    monkeypatch.setattr(course, "_sources", lambda folder: [folder / NAME])
    monkeypatch.setattr(course, "_version", lambda: had)
    _cli.main(["start", str(tmp_path), "--no-launch"])
    (tmp_path / NAME).write_bytes(saved(worked()))
    before = contents(tmp_path)
    monkeypatch.setattr(course, "_version", lambda: has)
    says = pytest.raises(SystemExit, match=f"had mcutils {had}.* the older {has}")
    with says if refused else contextlib.nullcontext():
        update(tmp_path)
    assert (contents(tmp_path) == before) == refused


def test_a_correction_in_mid_term_touches_only_its_own_cell(tmp_path):
    theirs, ours = read(find("03")), read(find("03"))
    theirs.cells[0].source += " A typo."
    theirs.metadata[STAMP] = stamp(theirs)
    for notebook in (theirs, ours):
        notebook.cells[1].source = "My own words."
    (tmp_path / NAME).write_bytes(saved(theirs))
    update(tmp_path)
    assert sources(read(tmp_path / NAME)) == sources(ours)


@pytest.mark.parametrize(
    ("content", "says"),
    [
        (saved(worked())[:5000], "cut short"),
        (b"", "is empty"),
        (b"[1, 2]", "not a notebook"),
        (saved(new_notebook(cells=[new_code_cell("1")])), "not a copy"),
    ],
    ids=["cut", "empty", "list", "other"],
)
def test_what_cannot_be_read_is_named_and_left(content, says, tmp_path, capsys):
    (tmp_path / NAME).write_bytes(content)
    with pytest.raises(SystemExit, match="1"):
        update(tmp_path)
    (line,) = (line for line in capsys.readouterr().out.splitlines() if NAME in line)
    assert says in line and (tmp_path / NAME).read_bytes() == content
    assert len([*tmp_path.glob("*.ipynb")]) == len(COURSE)


@pytest.mark.parametrize("writes_before", [0, 1])
def test_an_interruption_loses_nothing(writes_before, tmp_path, monkeypatch):
    _cli.main(["start", str(tmp_path), "--no-launch"])
    (tmp_path / NAME).write_bytes(old := saved(worked()))
    writes = iter(range(writes_before))

    def interrupt(_):
        if next(writes, None) is None:
            raise KeyboardInterrupt

    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(os, "fsync", interrupt)
        update(tmp_path)
    assert (tmp_path / NAME).read_bytes() == old
    update(tmp_path)
    assert ANSWER in sources(read(tmp_path / NAME))


def test_a_folder_that_is_no_copy_is_refused(tmp_path):
    with pytest.raises(SystemExit, match="holds no notebooks"):
        update(tmp_path / "typo")
    with pytest.raises(SystemExit, match="the installed course itself"):
        update(NOTEBOOKS)


def test_an_update_brings_the_short_cells_and_their_files(tmp_path):
    old = answered(released("03", "1.2.0"), weibull=ANSWER)
    (tmp_path / NAME).write_bytes(saved(old))
    update(tmp_path)
    merged = read(tmp_path / NAME)
    assert ANSWER in sources(merged)
    assert sources(merged) == sources(answered(read(find("03")), weibull=ANSWER))
    assert "def check_weibull" in (tmp_path / "checks/03_inversion.py").read_text(
        "utf-8"
    )


def test_a_check_that_changed_in_its_file_is_replaced_and_reported(tmp_path, capsys):
    _cli.main(["start", str(tmp_path), "--no-launch"])
    file = tmp_path / "checks/03_inversion.py"
    current = file.read_bytes()
    file.write_bytes(b"# as it was")
    theirs = answered(read(find("03")), weibull=ANSWER)
    theirs.metadata.checks.weibull = "as it was"
    (tmp_path / NAME).write_bytes(saved(theirs))
    update(tmp_path)
    assert "Changed exercise: weibull (check)" in capsys.readouterr().out
    assert file.read_bytes() == current
    (backup,) = tmp_path.glob("before-update/*.py")
    assert backup.read_bytes() == b"# as it was"
    update(tmp_path)
    assert "Updated" not in capsys.readouterr().out
