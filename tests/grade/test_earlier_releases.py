"""What instructors stored with releases 1.1 and 1.2 opens whole."""

from pathlib import Path

import pytest

from tests.grade.made_up import (
    ESSAY,
    FIRST,
    LAB,
    SECOND,
    cells,
    edit,
    rows_of,
    run,
    student,
    unpack_release,
)
from tools.course import find
from tools.grade.grade import grade

pytestmark = pytest.mark.notebook(LAB.name, "00_start_here.ipynb")


@pytest.fixture
def release_1_1(tmp_path):
    """A class, and then a late batch in a second sheet."""
    unpack_release("1.1.0", tmp_path)


@pytest.fixture
def release_1_2(tmp_path):
    """Lab A from Canvas, with edits and a resubmission; and lecture 0 from Moodle."""
    unpack_release("1.2.0", tmp_path)


def test_the_released_sheets_and_seed_are_taken_up(release_1_1, tmp_path, file, capsys):
    assert run(tmp_path).record.seed == 4242
    totals = {name: row["total"] for name, row in rows_of(file).items()}
    assert totals == {
        "Sam Lee": "5",
        "Zoë": "1",
        "'=1+1": "1",
        "paper": "",
        "okoro": "3",
    }
    assert "Too slow" in rows_of(file)["Zoë"]["note"]
    run(tmp_path, student("Zoë", "01", "502", "Moodle"))
    assert cells(file, "Zoë", "id", FIRST, SECOND, "note") == ["502", "0", "1", ""]

    edit(tmp_path / "lab_a_outbreak-2.csv", {"okoro": {FIRST: "0"}})
    run(tmp_path)
    assert "lab_a_outbreak-2.csv is not read" in capsys.readouterr().out


def test_edits_to_the_released_sheets_stand(release_1_1, tmp_path, file):
    changes = {
        "Sam Lee": {FIRST: "0,5", "essay": "gut", "comment": "Weiter so"},
        "Zoë": {SECOND: "1", "total": "12"},
        "paper": {"total": "6"},
    }
    edit(file, changes, ";", "cp1252")
    edit(tmp_path / "lab_a_outbreak-2.csv", {"okoro": {"risk": "1", "bonus": "2"}})
    grade(LAB, None, tmp_path)
    assert cells(file, "Sam Lee", FIRST, "essay", "total") == ["0,5", "gut", "4"]
    assert (
        "total of 4 stands, but the marks add to 3,5"
        in cells(file, "Sam Lee", "note")[0]
    )
    assert "coverage 1" in rows_of(file)["Sam Lee"]["note"]  # from the other sheet
    page = (tmp_path / "lab_a_outbreak/Sam Lee.html").read_text("utf-8")
    assert "Old verdict." in page and "Weiter so" in page

    run(tmp_path, student("Zoë", "10"), student("okoro", "1110"), student("paper", ""))
    assert cells(file, "Zoë", SECOND, "total") == ["1", "12"]
    assert cells(file, "okoro", "risk", "bonus", "total") == ["1", "2", "3"]
    assert "total of 3 stands, but the marks add to 4" in rows_of(file)["okoro"]["note"]
    assert "risk 1 (the grader gives 0)" in rows_of(file)["okoro"]["note"]
    assert cells(file, "paper", "total") == ["6"]


@pytest.mark.parametrize("total", ["7", "0", "1,5", "12"])
@pytest.mark.parametrize("sheets", [[""], ["-2"], ["", "-2"]])
def test_a_total_typed_in_release_1_1_is_never_replaced(
    total, sheets, release_1_1, tmp_path, export, capsys
):
    """The last of the edited `sheets` has the total."""
    for ending in sheets:
        edit(tmp_path / f"{LAB.stem}{ending}.csv", {"Sam Lee": {"note": "Seen."}})
    edit(tmp_path / f"{LAB.stem}{sheets[-1]}.csv", {"Sam Lee": {"total": total}})
    for _ in range(2):  # before the sheet is taken up, and after
        assert export("name\nSam Lee\n")[1].split(",")[1] == total.replace(",", ".")
        assert (
            f"Typed: Sam Lee. Your total of {total} stands" in capsys.readouterr().out
        )
        run(tmp_path, student("Sam Lee", "1"))


def test_a_sheet_that_cannot_be_written_is_taken_up_next_time(
    release_1_1, tmp_path, file, monkeypatch
):
    def replace(draft, target, replace=Path.replace):
        if target == file:
            raise PermissionError
        return replace(draft, target)

    with monkeypatch.context() as patch, pytest.raises(PermissionError):
        patch.setattr(Path, "replace", replace)
        run(tmp_path)
    run(tmp_path)
    assert cells(file, "okoro", "total") == ["3"]


@pytest.mark.parametrize(("notebook", "seed"), [("a", 1212), ("00", 77)])
def test_a_sheet_of_1_2_gains_only_its_version(notebook, seed, release_1_2, tmp_path):
    path = find(notebook)
    file, record = (tmp_path / f"{path.stem}{end}" for end in (".csv", ".json"))
    before, old_record = rows_of(file), record.read_bytes()
    for _ in range(2):
        assert run(tmp_path, path=path).record.seed == seed
        after = rows_of(file)
        assert len({row.pop("sheet_version") for row in after.values()}) == 1
        assert after == before
    assert (tmp_path / f"before/{path.stem}.1.json").read_bytes() == old_record


def test_a_term_begun_with_1_2_goes_on(release_1_2, tmp_path, file, export):
    grade(LAB, None, tmp_path)
    page = (tmp_path / "lab_a_outbreak/leesam.html").read_text("utf-8")
    for kept in ESSAY.text, "base64,AAAA", "def outbreaks", "Clear.", "10,5 out of 18":
        assert kept in page

    zoe = student("mullerzoë", "11", "1002", file="mullerzoë_1002_90020_hw.ipynb")
    draft = student("kim", "11", "1006", file="kim_1006_90006_hw.ipynb")
    run(tmp_path, zoe, draft)
    assert cells(file, "mullerzoë", FIRST, SECOND) == ["0,5", "1"]
    assert cells(file, "kim", "file") == ["kim_LATE_1006_90010_hw-1.ipynb"]
    roster = "ID,SIS User ID\n" + "".join(f"{id},\n" for id in range(1001, 1007))
    totals = [line.split(",")[2] for line in export(roster, LAB)[1:]]
    assert totals == ["10.5", "1.5", "9", "6", "0", "4"]


def test_a_sheet_of_1_2_that_was_left_open_is_recognised(release_1_2, tmp_path, file):
    left_open = file.read_bytes()
    run(tmp_path, student("leesam", "111", "1001", file="leesam_1001_90030_hw.ipynb"))
    file.write_bytes(left_open)
    run(tmp_path)
    assert cells(file, "leesam", "hall_outbreaks", "total") == ["1", "11,5"]


def test_a_file_that_1_2_read_otherwise_keeps_its_row(tmp_path, file):
    same = {"file": "lab_3_1001_90001_hw.ipynb", "digest": "same"}
    run(tmp_path, student("lab", "1", "3", **same))
    run(tmp_path, student("lab_3", "1", "1001", **same))
    assert [row["id"] for row in rows_of(file).values()] == ["1001"]
