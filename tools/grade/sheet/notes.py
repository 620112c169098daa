"""Say what in a row still needs the instructor's eye."""

from collections import defaultdict
from decimal import Decimal

from ..formats.cells import format_number, read_number
from .partners import names_anothers_file
from .row import OPEN, Row

_MOST_FILES_NAMED = 5


def _left_to_the_instructor(row: Row) -> list[str]:
    by_reason = defaultdict(list)
    for title, mark in row.entry.findings.marks.items():
        is_asked = title in row.assignment.exercises
        if mark.doubt and is_asked and read_number(row[title]) is None:
            by_reason[mark.doubt].append(title)
    if row.entry.attachments and row.entry.findings.marks:
        files = ", ".join(row.entry.attachments[:_MOST_FILES_NAMED])
        for title in row.assignment.questions:
            if row[title] == OPEN:
                by_reason[f"The answer may be in {files}."].append(title)
    return [f"Mark {', '.join(each)} by hand. {why}" for why, each in by_reason.items()]


def _on_own_work(row: Row) -> list[str]:
    entry = row.entry
    notes = _left_to_the_instructor(row) + entry.findings.notes
    if later := entry.later:
        verdict = f"scored {later.passes}" if later.marks else "cannot be read"
        notes.append(f"A later submission {verdict}, so the earlier one counts.")
    is_identified = "student" in row.memory.edited or "id" in row.memory.edited
    if entry.findings.doubt and not is_identified:
        advice = "Give this row its name or id, or delete it."
        notes.append(f"{entry.findings.doubt} {advice}")
    if row.memory.is_partner or (names_anothers_file(row) and not entry.was_marked):
        notes.append("To be a partner's, this row needs the file of one other row.")
    return notes


def _on_a_partner(row: Row, leader: Row) -> list[str]:
    notes = []
    differences = [
        f"{title} {mark} (not {leader[title] or 'blank'})"
        for title, mark in row.instructors_marks().items()
        if read_number(mark) != read_number(leader[title])
    ]
    if differences:
        notes.append(
            f"It follows {leader['student']}, but for {', '.join(differences)}."
        )
    own = row.entry.findings
    if own.marks and own.digest != leader.entry.findings.digest:
        notes.append(
            f"Their own work scored {own.passes}. To count it, clear the file."
        )
    return notes


def _not_numbers(row: Row) -> list[str]:
    return [
        f"{title} is {row[title]!r}, which is no number."
        for title in [*row.assignment.mark_columns, "total"]
        if row[title] not in ("", OPEN) and read_number(row[title]) is None
    ]


def out_of_range(row: Row) -> list[str]:
    """Such a mark stands, since it may be a bonus or a penalty."""
    notes = []
    for allowance in row.assignment.allowances:
        numbers = {title: read_number(row[title]) for title in allowance.columns}
        marks = {title: mark for title, mark in numbers.items() if mark is not None}
        for title, mark in marks.items():
            if mark < 0:
                notes.append(f"{title} is {row[title]}, which is below 0.")
        added = sum(marks.values(), Decimal())
        if added > allowance.most:
            what = " + ".join(title for title, mark in marks.items() if mark)
            notes.append(f"{what} is {format_number(added)}, out of {allowance.most}.")

    total, most = read_number(row["total"]), row.assignment.points_possible
    if total is not None and not row.total_is_the_sum() and not 0 <= total <= most:
        notes.append(f"total is {row['total']}, out of {most}.")
    return notes


def typed_total(row: Row) -> list[str]:
    added = row.sum_of_marks()
    if not added or row.total_is_the_sum() or read_number(row["total"]) is None:
        return []
    return [f"Your total of {row['total']} stands, but the marks add to {added}."]


def notes_on(row: Row) -> list[str]:
    notes = _on_a_partner(row, row.leader) if row.leader else _on_own_work(row)
    if row.entry.history:
        notes.append(row.entry.history)
    return notes + _not_numbers(row) + out_of_range(row) + typed_total(row)
