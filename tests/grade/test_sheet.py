"""A sheet through a term of edits, late work and spreadsheets."""

import zipfile
from pathlib import Path
from unittest.mock import Mock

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
)
from tools.course import find
from tools.grade.stopping import Refused

pytestmark = pytest.mark.notebook(LAB.name)


def test_a_sheet_has_its_columns_and_asks_for_the_answers_given(tmp_path, file):
    run(tmp_path, student("lee", "1?", "7", written=[ESSAY], late=True))
    (row,) = rows_of(file).values()
    assert list(row)[:4] == ["student", "id", "late", FIRST]
    assert list(row.values())[:5] == ["lee", "7", "yes", "1", "?"]
    assert list(row.items())[-7:] == [
        ("plot", ""), ("recommendation", "?"), ("total", "1"), ("comment", ""),
        ("note", ""), ("file", "lee7.ipynb"), ("sheet_version", "1"),
    ]  # fmt: skip


def test_an_answer_that_may_lie_elsewhere_is_not_passed_over(tmp_path, file):
    lee = student("lee", "1", written=[ESSAY._replace(heading="Further reading")])
    okoro = student("okoro", "1", attachments=["report.pdf"])
    run(tmp_path, lee, okoro, student("zoe", "1"))
    assert [row["recommendation"] for row in rows_of(file).values()] == ["?", "?", ""]
    assert [row["plot"] for row in rows_of(file).values()] == ["", "?", ""]
    drawn = lee.findings.written[0]._replace(code="plot()", pictures=("data:",))
    run(tmp_path, student("kim", "1", written=[drawn]))
    assert [rows_of(file)["kim"][t] for t in ("plot", "recommendation")] == ["?", ""]


def test_one_reason_is_given_once_and_goes_with_its_marks(tmp_path, file):
    run(tmp_path, student("lee", "??", reason="Too old."))
    assert rows_of(file)["lee"]["note"] == f"Mark {FIRST}, {SECOND} by hand. Too old."
    for title, note in (FIRST, f"Mark {SECOND} by hand. Too old."), (SECOND, ""):
        edit(file, {"lee": {title: "1"}})
        run(tmp_path)
        assert rows_of(file)["lee"]["note"] == note


def test_exercises_may_come_and_go_during_the_term(tmp_path, file):
    lee = student("lee", "11")
    lee.findings.marks["withdrawn"] = lee.findings.marks.pop(SECOND)
    run(tmp_path, lee, student("okoro", "11"), student("zoe", ""))
    edit(file, {"okoro": {SECOND: ""}, "zoe": {"plot": "3"}})
    sheet = run(tmp_path)
    assert [row.still_open()[:1] for row in sheet.rows] == [[], [SECOND], [FIRST]]


@pytest.mark.parametrize(
    ("separator", "encoding", "half"),
    [(",", "utf-8", "0.5"), (";", "cp1252", "0,5"), ("\t", "utf-16", "0,5"),
     (",", "mac_roman", "0.50"), (";", "utf-8-sig", "0.5")],
)  # fmt: skip
def test_a_late_run_keeps_every_edit(separator, encoding, half, tmp_path, file):
    run(
        tmp_path,
        student("Zoë", "1?", "007", written=[ESSAY]),
        student("山田", "1", "123456789012"),
        student("王伟", "11", "123456789999"),
        student("=1+1", "111"),
    )
    comment = 'Très bien; "p < 0,05",\nmais…'
    changes = {
        "Zoë": {SECOND: half, "recommendation": "7", "comment": comment, "id": "7"},
        "山田": {"id": "1.23457E+11", "room": "=A1", FIRST: "0"},
        "王伟": {"id": "1,23457E+11"},
        "'=1+1": {"student": "2"},  # the guard was lost, and the formula ran
    }
    edit(file, changes, separator, encoding, order=reversed)
    edited = file.read_bytes()
    run(tmp_path, student("okoro", "1111", "9", late=True))

    assert (tmp_path / "before/lab_a_outbreak.1.csv").read_bytes() == edited
    rows = rows_of(file)
    assert [(n, r["id"], r["total"].replace(",", ".")) for n, r in rows.items()] == [
        ("2", "", "3"), ("王伟", "123456789999", "2"), ("山田", "123456789012", "0"),
        ("Zoë", "007", "8.5"), ("okoro", "9", "4"),
    ]  # fmt: skip
    assert cells(file, "Zoë", SECOND, "comment") == [half, comment]
    assert ("," in rows["Zoë"]["total"]) == ("," in half)
    assert rows["山田"]["room"] == "=A1" and not any(r["note"] for r in rows.values())
    assert (b"student;" in file.read_bytes()) == (separator == ";")


def test_a_repeated_run_changes_nothing(tmp_path, file):
    for _ in range(2):
        run(tmp_path, student("-lee", "1?", "007"), student("paper", ""))
    assert list(rows_of(file)) == ["'-lee", "paper"]
    assert not (tmp_path / "before").exists()


def test_new_work_changes_our_marks_and_not_the_instructors(tmp_path, file):
    run(tmp_path, student("lee", "00", "1", written=[ESSAY]))
    edit(file, {"lee": {FIRST: "0.5", "recommendation": "4"}})
    run(tmp_path, student("lee", "11", "1", written=[ESSAY]))
    assert cells(file, "lee", FIRST, SECOND, "total", "note") == [
        "0.5", "1", "5.5",
        "New work replaces lee1.ipynb, which scored 0. Your marks stand: "
        f"{FIRST} 0.5 (the grader gives 1), recommendation 4.",
    ]  # fmt: skip
    edit(file, {"lee": {"note": ""}})
    run(tmp_path)
    assert cells(file, "lee", "note") == [""]


def test_an_edit_outlives_a_run_that_agrees_with_it(tmp_path, file):
    run(tmp_path, student("lee", "?0"))
    edit(file, {"lee": {FIRST: "1"}})
    run(tmp_path, student("lee", "10"))
    run(tmp_path, student("lee", "?1"))
    assert cells(file, "lee", FIRST, "total") == ["1", "2"]


@pytest.mark.parametrize(("later", "says"), [("1", "scored 1"), ("", "cannot be read")])
def test_a_worse_resubmission_costs_nothing(later, says, tmp_path, file):
    run(tmp_path, student("lee", "111", "1"))
    run(tmp_path, student("lee", later, "1"))
    total, note = cells(file, "lee", "total", "note")
    assert total == "3" and says in note


def test_a_late_namesake_or_nameless_file_gets_a_row_of_its_own(tmp_path, file):
    run(tmp_path, student("lee", "1", "1"), student("hw", "1", doubt="Whose?"))
    assert "Whose?" in rows_of(file)["hw"]["note"]
    edit(file, {"hw": {"student": "okoro"}})
    run(tmp_path, student("lee", "11", "2"), student("hw", "111", doubt="Whose?"))
    run(tmp_path, student("hw", "1", doubt="Whose?"))
    totals = {name: row["total"] for name, row in rows_of(file).items()}
    assert totals == {"lee": "1", "okoro": "1", "lee (2)": "2", "hw+": "3"}
    assert cells(file, "okoro", "note") == [""]


def test_rows_may_be_added_and_deleted_and_a_total_typed(tmp_path, file):
    run(tmp_path, student("lee", "1"), student("spare", "1"), student("zoe", "1"))
    edit(file, {"spare": None, "lee": {"total": "9"}, "zoe": {SECOND: "01-Feb"}})
    file.write_bytes(file.read_bytes() + b",,\r\nokoro,,,1,1\r\n")
    sheet = run(tmp_path)
    totals = {name: row["total"] for name, row in rows_of(file).items()}
    assert totals == {"lee": "9", "zoe": "1", "": "", "okoro": "2"}
    assert "marks add to 1" in rows_of(file)["lee"]["note"]
    assert "'01-Feb', which is no number" in rows_of(file)["zoe"]["note"]
    still_open = {row.entry.name: row.still_open()[:1] for row in sheet.rows}
    assert still_open == {"lee": [], "zoe": [SECOND], "okoro": ["hall_outbreaks"]}


def test_a_lost_sheet_or_record_is_made_good_from_the_other(tmp_path, file):
    run(tmp_path, student("lee", "10", "7"))
    whole = file.read_bytes()
    file.unlink()
    run(tmp_path)
    assert file.read_bytes() == whole
    edit(file, {"lee": {SECOND: "1"}})
    file.with_suffix(".json").unlink()
    run(tmp_path, student("lee", "10", "7"))
    # Without the record, nothing says whether we wrote that total or they did.
    assert cells(file, "lee", SECOND, "total") == ["1", "1"]
    assert (
        "Your total of 1 stands, but the marks add to 2" in rows_of(file)["lee"]["note"]
    )


@pytest.mark.parametrize(
    ("spoil", "says"),
    [
        (lambda text: text.partition(b"\n")[2], "lost its header"),
        (lambda text: text.replace(b"comment", b"Total"), "two columns called total"),
        (lambda text: text + text.splitlines()[1], "several rows that may be lee"),
        (lambda text: text.replace(b"lee,,,1", b"lee,,,0,5"), "row 2, has more cells"),
        (lambda text: text.replace(b"lee,", b'"lee,'), "line 2"),
        (lambda text: text[3:].replace(b"lee,", b"\x81\xff\x81,"), "cannot be told"),
        (lambda text: zipfile.stringFileHeader, "is a workbook"),
        (lambda text: b"", "is empty"),
    ],
)
def test_a_sheet_that_cannot_be_read_is_left_alone(spoil, says, tmp_path, file):
    run(tmp_path, student("lee", "1"))
    file.write_bytes(spoilt := spoil(file.read_bytes()))
    with pytest.raises(Refused, match=says):
        run(tmp_path, student("okoro", "1"))
    assert file.read_bytes() == spoilt


def test_a_failed_write_leaves_the_sheet_and_its_record(tmp_path, file, monkeypatch):
    run(tmp_path, student("lee", "0"))
    with monkeypatch.context() as patch, pytest.raises(PermissionError):
        patch.setattr(Path, "replace", Mock(side_effect=PermissionError))
        run(tmp_path, student("lee", "1"))
    assert cells(file, "lee", FIRST) == ["0"]
    run(tmp_path, student("lee", "1"))
    assert cells(file, "lee", FIRST) == ["1"]


@pytest.mark.notebook("lab_d_insurer.ipynb", "03_inversion.ipynb")
@pytest.mark.parametrize(
    ("notebook", "typed", "says"),
    [
        ("d", {"recommendation": "55"}, "recommendation is 55, out of 6."),
        ("d", {"plot": "-3"}, "plot is -3, which is below 0."),
        ("d", {"plot": "4", "recommendation": "6"}, ""),
        ("a", {"plot": "5", "recommendation": "5,5"}, "plot + recommendation is 10.5"),
        ("a", {"plot": "0", "recommendation": "10"}, ""),
        ("a", {FIRST: "11"}, f"{FIRST} is 11, out of 1."),
        ("a", {"total": "180"}, "total is 180, out of 18."),
        ("03", {"on_paper": "2"}, ""),
        ("03", {"on_paper": "22"}, "on_paper is 22, out of"),
    ],
)
def test_a_mark_out_of_range_is_noted_and_listed_at_export(
    notebook, typed, says, tmp_path, export, capsys
):
    path = find(notebook)
    file = run(tmp_path, student("lee", "1", path=path), path=path).file
    edit(file, {"lee": typed})
    run(tmp_path, path=path)
    (note,) = cells(file, "lee", "note")
    assert cells(file, "lee", *typed) == list(typed.values())
    assert says in note and bool(note) == bool(says)

    edit(file, {"lee": {"note": ""}})
    export("name\nlee\n")
    assert (f"Check: lee. {says}" in capsys.readouterr().out) == bool(says)


@pytest.mark.parametrize("ending", [".xlsx", ".csv.xlsx", " (1).ods", ".numbers"])
def test_a_workbook_beside_the_sheet_is_named(ending, tmp_path, export, capsys):
    run(tmp_path, student("lee", "1"))
    (workbook := tmp_path / f"{LAB.stem}{ending}").touch()
    run(tmp_path)
    (line,) = capsys.readouterr().out.splitlines()
    assert line.startswith(f"{workbook.name} is not read")
    export("name\nlee\n")
    assert line in capsys.readouterr().out


def test_work_that_is_no_notebook_is_open_until_it_has_a_total(tmp_path, file):
    run(tmp_path, student("lee", "", attachments=["receipt.txt"]))
    assert cells(file, "lee", "plot", "recommendation", "total") == ["?", "?", ""]
    edit(file, {"lee": {"total": "6"}})
    (row,) = run(tmp_path).rows
    assert (row["total"], row.still_open()) == ("6", [])
