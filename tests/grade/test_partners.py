"""A row that names another student's file follows their row."""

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
from tools.grade.grade import grade

pytestmark = pytest.mark.notebook(LAB.name)


def lee(points, attachment=901):
    file = f"lee_1_{attachment}_hw.ipynb"
    return student("lee", points, "1", file=file, written=[ESSAY])


@pytest.fixture(params=["copied", "typed", "sent a note"])
def pair(request, tmp_path, file):
    """Okoro's row is a copy of Lee's, or is new, or is there already."""
    run(tmp_path, lee("10"))
    if request.param == "sent a note":
        run(tmp_path, student("okoro", "", "2", attachments=["okoro_2_text.html"]))
    row = rows_of(file)["lee"]
    start = row if request.param == "copied" else {"file": row["file"]}
    edit(file, {"okoro": start | {"student": "okoro", "id": "2"}})


def test_a_partner_follows_a_regrade_and_gets_the_same_page(
    pair, tmp_path, file, export
):
    run(tmp_path, lee("111", attachment=902))
    edit(file, {"lee": {"recommendation": "6", FIRST: "0.5", "comment": "Clear."}})
    grade(LAB, None, tmp_path)
    rows = rows_of(file)
    assert rows["okoro"] == rows["lee"] | {"student": "okoro", "id": "2"}
    assert export("name,id\nLee,1\nOkoro,2\n")[1:] == [
        "Lee,1,8.5,8.5",
        "Okoro,2,8.5,8.5",
    ]

    lees, okoros = (
        (tmp_path / LAB.stem / f"{n}.html").read_text("utf-8") for n in rows
    )
    assert ESSAY.text in okoros and okoros == lees.replace("<b>lee", "<b>okoro")


def test_a_partner_follows_a_typed_total(pair, tmp_path, file):
    for typed, total in ("9", "9"), ("", "1"):
        edit(file, {"lee": {"total": typed}})
        run(tmp_path)
        assert cells(file, "okoro", "total") == [total]


def test_a_mark_typed_in_the_partners_row_stands(pair, tmp_path, file):
    edit(file, {"lee": {"recommendation": "5,5"}, "okoro": {SECOND: "0.5"}})
    run(tmp_path)
    edit(file, {"okoro": {"recommendation": "5.50"}})  # as a spreadsheet rewrites it
    edit(file, {"lee": {"recommendation": "6"}})
    run(tmp_path, lee("111", attachment=902))
    assert cells(file, "okoro", SECOND, "total", "note") == [
        "0.5", "8.5", f"It follows lee, but for {SECOND} 0.5 (not 1).",
    ]  # fmt: skip


def test_a_partners_own_work_counts_once_the_file_is_cleared(pair, tmp_path, file):
    run(tmp_path, student("okoro", "1111", "2"))
    total, note = cells(file, "okoro", "total", "note")
    assert total == "1" and "own work scored 4" in note
    edit(file, {"okoro": {"file": ""}})
    run(tmp_path)
    assert cells(file, "okoro", "total", "file", "note") == ["4", "okoro2.ipynb", ""]


def test_a_partner_keeps_their_marks_if_the_other_row_goes(pair, tmp_path, file):
    edit(file, {"lee": {"recommendation": "6"}})
    run(tmp_path)
    edit(file, {"lee": None})
    run(tmp_path)
    total, note = cells(file, "okoro", "total", "note")
    assert total == "7" and "needs the file of one other row" in note
    run(tmp_path, lee("11"))
    assert cells(file, "okoro", "total", "note") == ["2", ""]


def test_a_partner_added_to_a_sheet_that_was_left_open_follows(pair, tmp_path, file):
    left_open = file.read_bytes()
    run(tmp_path, lee("111", attachment=902))
    file.write_bytes(left_open)
    run(tmp_path)
    assert [row["total"] for row in rows_of(file).values()] == ["3", "3"]
