"""Mark each student's notebooks. A fault that may be ours gives a ?, and never a 0."""

from ..collect.assignment import Assignment
from ..collect.student import Copy, Student
from ..formats.files import File
from ..platforms import platform_called
from .findings import Findings, MarkedStudent
from .launch import run_programs
from .program import Program, steps
from .results import Mark, Outcome, Result
from .their_checks import TheirCheck, their_check

Marks = dict[str, Mark]  # by exercise


def _doubt(result: Result, check: TheirCheck) -> str:
    """Why a missing mark may not be the student's fault, if there is a reason."""
    if result.outcome is Outcome.UNJUDGED:
        return result.message.partition(":")[0].rstrip(".") + "."
    if check.showed_a_tick and not result.ticked:
        return f"Their saved output shows a tick. {result.skipped}".strip()
    if result.outcome is Outcome.UNATTEMPTED:
        return "Their copy is too old." if check.is_too_new and not result.code else ""
    if result.limit:
        return result.skipped or f"It raised {result.limit}, as it may not for them."
    if check.showed_a_cross and not result.lacks_a_name:
        return ""  # they saw it fail too
    if result.skipped:
        return result.skipped
    return "Its check has changed since their copy." if check.has_changed else ""


def _mark(copy: Copy, assignment: Assignment, name: str, result: Result) -> Mark:
    if result.outcome is Outcome.PASSED:
        return Mark(Outcome.PASSED, result.message, result.code)
    if cell := copy.unrun.get(name):
        kind = "Markdown" if cell["cell_type"] == "markdown" else "raw"
        doubt = f"The answer is in a {kind} cell, so it was not run."
        return Mark(Outcome.UNJUDGED, doubt, cell["source"], doubt)
    if doubt := _doubt(result, their_check(copy, assignment, name)):
        return Mark(Outcome.UNJUDGED, result.message, result.code, doubt)
    return Mark(result.outcome, result.message, result.code)


def marks_of(copy: Copy, assignment: Assignment, results: dict[str, Result]) -> Marks:
    return {
        name: _mark(copy, assignment, name, results[name])
        for name in assignment.exercises
    }


def mark_copies(
    copies: list[Copy], assignment: Assignment, seed: int
) -> dict[Copy, Marks]:
    programs = {
        copy: Program(steps(copy.matches, assignment.exercises), copy.modules)
        for copy in copies
    }
    results = run_programs(assignment, seed, list(programs.values()))
    return {
        copy: marks_of(copy, assignment, results[program])
        for copy, program in programs.items()
    }


def _worth(marks: Marks) -> list[int]:
    """Passes come first, then what is left open, then attempts."""
    outcomes = [mark.outcome for mark in marks.values()]
    return [outcomes.count(each) for each in Outcome]


def with_marks(student: Student, marks: dict[Copy, Marks]) -> MarkedStudent:
    """Of a student's notebooks the best counts, and of equals the latest."""
    owner = student.owner

    def lateness(file: File) -> tuple[int, tuple[int, ...]]:
        return platform_called(owner.platform).order(file.name) or 0, file.saved

    def merit(copy: Copy) -> tuple[list[int], tuple[int, tuple[int, ...]]]:
        return _worth(marks[copy]), lateness(copy.file)

    copies = sorted(student.copies, key=merit, reverse=True)
    files = [copy.file for copy in copies] + owner.files
    # From every copy, since the best code and the last words may lie apart.
    written = dict.fromkeys(piece for copy in copies for piece in copy.written)
    findings = Findings(
        file=files[0].name if files else "",
        last_file=max(files, key=lateness).name if files else "",
        digest=copies[0].digest if copies else "",
        late=owner.late,
        doubt=owner.doubt,
        notes=student.notes,
        marks=marks[copies[0]] if copies else {},
        written=list(written),
        attachments=student.attachments,
    )
    digests = [copy.digest for copy in copies]
    return MarkedStudent(owner.name, owner.id, owner.platform, findings, digests)


def mark_students(
    students: list[Student], assignment: Assignment, seed: int
) -> list[MarkedStudent]:
    copies = [copy for student in students for copy in student.copies]
    marks = mark_copies(copies, assignment, seed)
    return [with_marks(student, marks) for student in students]
