"""Merge a download into the sheet.

Of a student's submissions, the one with more passes counts, and of equals the later.
"""

import dataclasses
from collections.abc import Callable

from ..mark.findings import Findings, MarkedStudent
from ..platforms import platform_called
from .entry import Entry, Submission
from .fill import fill, points
from .partners import find_partners
from .row import Row
from .sheet import Sheet


def _has_their_id(entry: Entry, student: MarkedStudent) -> bool:
    return bool(student.id) and student.id == entry.id


def _was_given_their_id(entry: Entry, student: MarkedStudent) -> bool:
    return bool(student.id) and student.id == entry.known_as["id"]


def _has_their_name(entry: Entry, student: MarkedStudent) -> bool:
    if student.name not in (entry.name.rstrip("+"), entry.known_as["student"]):
        return False
    if student.id and entry.id and student.platform == entry.platform:
        return False  # two ids say that these are two people
    if student.findings.doubt:  # then the work must be the same too
        return entry.findings.digest in ["", *student.digests]
    return True


def _has_their_very_file(entry: Entry, student: MarkedStudent) -> bool:
    """An earlier release may have read another name or id in it."""
    ours, theirs = Submission.of(entry.findings), Submission.of(student.findings)
    return bool(ours.digest) and ours == theirs


_SUREST_FIRST: list[Callable[[Entry, MarkedStudent], bool]] = [
    _has_their_id,
    _was_given_their_id,
    _has_their_name,
    _has_their_very_file,
]


def _rows_of(students: list[MarkedStudent], sheet: Sheet) -> list[Row]:
    """One row for each student, which is added if they have none."""
    found: dict[int, Row] = {}
    free = list(sheet.rows)
    for fits in _SUREST_FIRST:
        for place, student in enumerate(students):
            rows = [row for row in free if fits(row.entry, student)]
            if rows and place not in found:
                found[place] = rows[0]
                free.remove(rows[0])

    for place, student in enumerate(students):
        if place not in found:
            name = student.name
            if student.id and any(row.entry.name == name for row in sheet.rows):
                name += f" ({student.id})"
            found[place] = sheet.add_row(sheet.record.new_entry(name))
    return [found[place] for place in range(len(students))]


def _score(findings: Findings) -> int:
    """Work that cannot be read loses to any that can."""
    return findings.passes if findings.marks else -1


def _came_before(entry: Entry, new: Findings, other: Findings) -> bool:
    """By the platform's order. Without one, only work that was replaced is earlier."""
    order = platform_called(entry.platform).order
    new_order, other_order = order(new.last_file), order(other.last_file)
    if new_order is not None and other_order is not None:
        return new_order < other_order
    return Submission.of(new) in entry.replaced


def _is_still_later(entry: Entry, student: MarkedStudent, is_regrade: bool) -> bool:
    """Whether `entry.later` stays worth showing, once this student's work counts."""
    if entry.later is None or entry.later.digest in student.digests:
        return False
    if _came_before(entry, entry.later, student.findings):
        return False
    return is_regrade or _came_before(entry, student.findings, entry.later)


def _choose(entry: Entry, student: MarkedStudent) -> None:
    """Settle which submission counts, and whether a later one is kept beside it."""
    old, new = entry.findings, student.findings
    is_regrade = old.digest in student.digests
    if _came_before(entry, new, old):
        if new.digest == old.digest:  # the same code, without what they added since
            entry.findings = dataclasses.replace(old, marks=new.marks)
        elif _score(new) > _score(old):
            entry.findings, entry.later = new, entry.later or old
        else:
            print(f"{new.file} is earlier work, so {old.file} still counts.")
    elif _score(new) < _score(old) and not is_regrade:
        if entry.later is None or not _came_before(entry, new, entry.later):
            entry.later = new
    else:
        entry.findings = new
        if not _is_still_later(entry, student, is_regrade):
            entry.later = None


def marks_that_stand(row: Row, titles: list[str]) -> str:
    """Name the instructor's marks in these columns, where they are not ours too."""
    ours, found = points(row.author.findings), []
    for title, mark in row.instructors_marks().items():
        if title in titles and title not in ours:
            found.append(f"{title} {mark}")
        elif title in titles and mark != ours[title]:
            found.append(f"{title} {mark} (the grader gives {ours[title]})")
    return f"Your marks stand: {', '.join(found)}." if found else ""


def _tell_what_changed(row: Row, old: Findings, student: MarkedStudent) -> None:
    entry, new = row.entry, row.entry.findings
    if old.marks and old.digest != new.digest:
        standing = marks_that_stand(row, row.assignment.mark_columns)
        entry.history = ""
        # With no id to go by, the new work may be a namesake's.
        if standing or not student.id:
            replaces = f"New work replaces {old.file}, which scored {old.passes}."
            entry.history = f"{replaces} {standing}".strip()
        return
    before = points(old)
    changed = [name for name, mark in points(new).items() if mark != before.get(name)]
    if standing := marks_that_stand(row, changed):
        entry.history = standing


def _take(row: Row, student: MarkedStudent) -> None:
    entry, old = row.entry, row.entry.findings
    if student.id:
        entry.id, entry.platform = student.id, student.platform
    _choose(entry, student)

    before, now = Submission.of(old), Submission.of(entry.findings)
    if before.file and before != now:
        entry.replaced = [each for each in entry.replaced if each != now] + [before]
    if entry.findings.marks:
        entry.was_marked = True
        entry.old_page = ""


def merge(sheet: Sheet, students: list[MarkedStudent]) -> None:
    rows = _rows_of(students, sheet)
    before = [row.entry.findings for row in rows]
    for row, student in zip(rows, students):
        _take(row, student)
    find_partners(sheet.rows)  # a leader's row may have been made afresh
    fill(sheet.rows)  # which finds the cells that differ from the new marks
    for row, old, student in zip(rows, before, students):
        _tell_what_changed(row, old, student)
    fill(sheet.rows)
