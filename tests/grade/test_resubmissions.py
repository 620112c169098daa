"""Later work, earlier downloads, and a spreadsheet that was left open meanwhile."""

from pathlib import Path

import pytest

from tests.grade.made_up import (
    ESSAY,
    FIRST,
    LAB,
    SECOND,
    as_if_marked,
    cells,
    edit,
    handed_in,
    rows_of,
    run,
    student,
)
from tools.course import read, tagged

pytestmark = pytest.mark.notebook(LAB.name)
DRAFT = ESSAY._replace(text="To do.")
# Each platform's name for an earlier file and for a later one.
ORDERED = {
    "Canvas": ("lee_1_99999_hw.ipynb", "lee_1_100000_hw-1.ipynb"),
    "anonymous Canvas": ("anon_1_901_hw.ipynb", "LATE_anon_1_902_hw.ipynb"),
    "Blackboard": (
        "Lab_1_attempt_2026-09-30-23-00-00_hw.ipynb",
        "Lab_1_attempt_2026-10-01-08-00-00_hw.ipynb",
    ),
    "Brightspace": (
        "1-25 - Lee - Oct 1, 2026 1126 AM/hw.ipynb",
        "1-25 - Lee - Oct 1, 2026 126 PM/hw.ipynb",
    ),
    "Gradescope": ("submission_99/hw.ipynb", "submission_100/hw.ipynb"),
}


@pytest.mark.parametrize("platform", ORDERED)
@pytest.mark.parametrize("sequence", [(0, 1, 0), (1, 0)])
def test_the_platforms_order_decides(platform, sequence, tmp_path):
    for which in sequence:
        sent = {"file": ORDERED[platform][which], "written": [(DRAFT, ESSAY)[which]]}
        (row,) = run(tmp_path, student("lee", "11", "1", platform, **sent)).rows
    assert (row["file"], row["note"]) == (ORDERED[platform][1], "")
    assert row.entry.written == [ESSAY]


@pytest.mark.parametrize("platform", ORDERED)
def test_that_order_decides_within_a_download_too(platform):
    draft, final = read(LAB), read(LAB)
    tagged(final, "open-answer")[1].source = ESSAY.text
    collected = handed_in(LAB, dict(zip(ORDERED[platform], [draft, final])), platform)
    assert as_if_marked(collected).findings.file == ORDERED[platform][1]


def test_with_no_order_work_that_was_replaced_does_not_return(tmp_path, capsys):
    for essay in DRAFT, ESSAY, DRAFT:
        (row,) = run(
            tmp_path, student("lee", "11", "1", "Moodle", written=[essay])
        ).rows
    assert row.entry.written == [ESSAY]
    assert "is earlier work" in capsys.readouterr().out


def test_the_same_code_graded_again_keeps_what_was_added_since(tmp_path):
    first, second = ORDERED["Canvas"]
    run(tmp_path, student("lee", "10", "1", file=second, digest="a", written=[ESSAY]))
    (row,) = run(tmp_path, student("lee", "11", "1", file=first, digest="a")).rows
    assert (row["total"], row["file"], row.entry.written) == ("2", second, [ESSAY])


@pytest.mark.parametrize("sequence", [(0, 1), (0, 1, 0), (1, 0), (1, 0, 1)])
def test_the_essay_of_a_later_submission_that_loses_is_shown(sequence, tmp_path):
    first, second = ORDERED["Canvas"]
    sent = [
        student("lee", "111", "1", file=first),
        student("lee", "1", "1", file=second, written=[ESSAY]),
    ]
    for which in sequence:
        (row,) = run(tmp_path, sent[which]).rows
    assert (row["total"], row["file"], row["recommendation"]) == ("3", first, "?")
    assert row.entry.written == [ESSAY] and "later submission scored 1" in row["note"]


def test_a_sheet_left_open_does_not_undo_a_resubmission(tmp_path, file, export, capsys):
    """Moodle names both files alike, so only the sheet's version tells."""
    run(tmp_path, student("lee", "00", "1", "Moodle", written=[DRAFT]))
    left_open = file.read_bytes()
    run(
        tmp_path,
        student("lee", "11", "1", "Moodle", written=[ESSAY]),
        student("zoe", "1"),
    )
    file.write_bytes(left_open)
    edit(file, {"lee": {FIRST: "0.5", "recommendation": "4"}})

    assert export("name\nlee\nzoe\n")[1:] == ["lee,5.5,5.5", "zoe,1,1"]
    assert "The newer marks are restored for lee, zoe." in capsys.readouterr().out
    run(tmp_path)
    assert cells(file, "lee", FIRST, SECOND, "total") == ["0.5", "1", "5.5"]
    stand = f"Your marks stand: {FIRST} 0.5 (the grader gives 1), recommendation 4."
    assert stand in rows_of(file)["lee"]["note"]
    assert cells(file, "zoe", "total") == ["1"]
    run(tmp_path, student("lee", "1?1", "1", "Moodle"))  # the mark is still ours
    assert cells(file, "lee", SECOND) == ["?"]


def test_marking_may_go_on_in_a_sheet_that_was_left_open(tmp_path, file):
    run(tmp_path, student("lee", "11", written=[ESSAY]))
    for title, total in ("recommendation", "5"), ("plot", "8"):
        edit(file, {"lee": {title: "3"}})
        in_the_spreadsheet = file.read_bytes()
        run(tmp_path)
        assert cells(file, "lee", "total", "note") == [total, ""]
        file.write_bytes(in_the_spreadsheet)


def test_the_earlier_marks_may_be_typed_back_on_purpose(tmp_path, file):
    run(tmp_path, student("lee", "10", "1"))
    run(tmp_path, student("lee", "11", "1"))
    edit(file, {"lee": {SECOND: "0", "total": "1"}})
    run(tmp_path)
    assert cells(file, "lee", SECOND, "total") == ["0", "1"]


def test_the_column_of_versions_may_be_deleted(tmp_path, file):
    run(tmp_path, student("lee", "10", "1"), student("zoe", "1"))
    run(tmp_path, student("lee", "11", "1"))
    edit(file, {"lee": {SECOND: "0"}, "zoe": None})
    lines = [line.rpartition(b",")[0] for line in file.read_bytes().splitlines()]
    file.write_bytes(b"\n".join(lines))
    run(tmp_path)
    assert [row["total"] for row in rows_of(file).values()] == ["1"]


def test_a_run_that_stops_between_its_two_files_loses_nothing(
    tmp_path, file, monkeypatch
):
    def replace(draft, target, replace=Path.replace):
        if target == file:
            raise KeyboardInterrupt
        return replace(draft, target)

    run(tmp_path, student("lee", "0", "1"))
    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(Path, "replace", replace)
        run(tmp_path, student("lee", "1", "1"), student("zoe", "11"))
    run(tmp_path)
    assert [row["total"] for row in rows_of(file).values()] == ["1", "2"]
