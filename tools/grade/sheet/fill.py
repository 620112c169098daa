"""Write our findings, the totals and the notes into the rows, round any edits."""

from ..collect.assignment import Question
from ..formats.cells import guarded
from ..mark.findings import Findings
from ..mark.results import Outcome
from .columns import KEYS
from .entry import Entry
from .notes import notes_on
from .partners import followed_columns
from .row import OPEN, Row, says_the_same

_POINTS = {
    Outcome.PASSED: "1",
    Outcome.UNJUDGED: OPEN,
    Outcome.FAILED: "0",
    Outcome.UNATTEMPTED: "0",
}


def points(findings: Findings) -> dict[str, str]:
    return {name: _POINTS[mark.outcome] for name, mark in findings.marks.items()}


def _may_have_answered(entry: Entry, question: Question, asked: list[str]) -> bool:
    """An answer may also lie under another heading, or in another file."""
    if entry.attachments:
        return True
    if any(piece.heading == question.heading for piece in entry.written):
        return True
    strays = [piece for piece in entry.written if piece.heading not in asked]
    if question.in_code:
        return any(piece.pictures for piece in strays)
    return any(not piece.code for piece in strays)


def _put_own_work(row: Row) -> None:
    findings, questions = row.entry.findings, row.assignment.questions
    row.put("file", findings.file)
    row.put("late", "yes" if findings.late else "")
    for name, text in points(findings).items():
        if name in row.assignment.exercises:  # one may have been withdrawn since
            row.put(name, text)

    # Work that we cannot read may be given a total alone.
    is_settled = not findings.marks and row.has_typed_total()
    asked = [question.heading for question in questions.values()]
    for title, question in questions.items():
        is_open = not is_settled and _may_have_answered(row.entry, question, asked)
        row.put(title, OPEN if is_open else "")


def _put_leaders_work(row: Row, leader: Row) -> None:
    row.overwrite("file", leader.entry.findings.file)
    for title in followed_columns(row):
        row.put(title, leader[title])


def _our_total(row: Row) -> str:
    """A partner with no marks of their own has the leader's, which may be typed."""
    if row.memory.is_partner and not row.instructors_marks():
        return (row.leader or row)["total"]
    return row.sum_of_marks()


def _put_notes(row: Row) -> None:
    """The instructor may clear the notes or add to them. Then only new ones come."""
    notes, wrote = notes_on(row), row.memory.wrote.get("note", "")
    if says_the_same(row["note"], wrote):
        row["note"] = " ".join(notes)
    elif new := [note for note in notes if note not in f"{wrote} {row['note']}"]:
        row["note"] = " ".join([row["note"], *new]).strip()
    row.memory.wrote["note"] = " ".join(notes)


def _fill_row(row: Row) -> None:
    has_typed_total = row.has_typed_total()  # before we change any mark
    row.put("student", row.entry.name)
    row.put("id", row.entry.id)
    if row.leader:
        _put_leaders_work(row, row.leader)
    elif not row.memory.is_partner:
        _put_own_work(row)
    if not has_typed_total or row.total_is_the_sum():
        row.overwrite("total", _our_total(row))
    _put_notes(row)

    comment = row.places["comment"]
    row.cells[comment] = guarded(row.cells[comment])
    row.memory.digest = row.author.findings.digest
    row.entry.known_as = {key: row[key] for key in KEYS}


def fill(rows: list[Row]) -> None:
    leaders_first = sorted(rows, key=lambda row: row.leader is not None)
    for row in leaders_first:
        _fill_row(row)
