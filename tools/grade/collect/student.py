"""Read a student's work from the files that they handed in."""

import hashlib
from dataclasses import dataclass
from pathlib import Path

from mcutils._course import work
from mcutils._course.work import Json, Match, Unreadable

from ...course import COURSE
from ..formats.files import DAMAGED, MOST_BYTES_EACH, File
from .assignment import Assignment, read_notebook
from .other_files import Module, attachments, is_whole_course, own_modules
from .owner import Owner
from .written import Written, unrun_answers, written_answers

_MOST_FAULTS_NOTED = 3


class WrongNotebook(Unreadable):
    """It can be read, but it is not a copy of the one that is being marked."""


@dataclass(frozen=True, eq=False)
class Copy:
    """One of a student's notebooks."""

    file: File
    notebook: Json
    matches: list[Match]  # what each of its cells was when they got it
    modules: tuple[Module, ...]
    written: list[Written]
    unrun: dict[str, Json]  # by exercise: an answer in a cell that is not code
    digest: str  # of its text, to tell new work from old


@dataclass(frozen=True)
class Student:
    owner: Owner
    copies: list[Copy]
    attachments: list[str]  # other files that may hold an answer
    notes: list[str]  # on what could not be read


def _content(file: File) -> bytes:
    if file.size > MOST_BYTES_EACH:
        raise Unreadable(f"is over {MOST_BYTES_EACH // 10**6} MB")
    if file.suffix == ".zip":
        raise Unreadable("is empty, damaged, too large, or inside another zip")
    try:
        return file.read() if file.read else b""
    except DAMAGED as error:
        raise Unreadable(f"cannot be opened ({error})") from None


def _has_every_exercise(matches: list[Match], assignment: Assignment) -> bool:
    stubs = {exercise.stub.id for exercise in assignment.exercises.values()}
    return bool(stubs) and stubs <= {match.origin for match in matches}


def _check_is_a_copy_of(path: Path, theirs: Json) -> None:
    likeness = {
        each: work.likeness(theirs, read_notebook(each), each.stem)
        for each in dict.fromkeys([path, *COURSE])
    }
    likeliest = max(likeness, key=lambda each: likeness[each])
    if not likeness[likeliest]:
        raise WrongNotebook("is the wrong notebook, with none of this one's exercises")
    if likeliest != path:
        raise WrongNotebook(f"is the wrong notebook, {likeliest.stem}")


def _digest(notebook: Json, modules: tuple[Module, ...]) -> str:
    """The records of earlier releases hold these, so the recipe must not change."""
    sources = [cell["source"] for cell in notebook["cells"]]
    text = ascii([sources, tuple(tuple(module) for module in modules)])
    return hashlib.sha256(text.encode()).hexdigest()


def read_copy(file: File, files: list[File], assignment: Assignment) -> Copy:
    """`files` are all that the student handed in."""
    theirs = work.load(_content(file))
    stem = assignment.path.stem
    matches = work.match(theirs, assignment.notebook, stem)
    if not _has_every_exercise(matches, assignment):
        _check_is_a_copy_of(assignment.path, theirs)
    modules = own_modules(file, files)

    unrun = unrun_answers(matches, assignment)
    # Those are noted under their exercise, and answer no other question.
    others = [m for m in matches if not any(m.cell is cell for cell in unrun.values())]
    handed_out = work.handed_out(theirs, stem)
    written = written_answers(others, assignment, theirs["metadata"], handed_out)
    digest = _digest(theirs, modules)
    return Copy(file, theirs, matches, modules, written, unrun, digest)


def _files_to_try(owner: Owner, assignment: Assignment) -> list[File]:
    """A notebook may have been given any suffix, so the other files are tried too."""
    files = sorted(owner.files, key=lambda file: not file.is_notebook)
    names = {file.parts[-1] for file in files}
    if is_whole_course(files) and assignment.path.name in names:
        # The course's other notebooks are slow to tell apart.
        others = {path.name for path in COURSE} - {assignment.path.name}
        return [file for file in files if file.parts[-1] not in others]
    return files


def read_student(owner: Owner, assignment: Assignment) -> Student:
    copies, faults, losses = [], [], []
    for file in _files_to_try(owner, assignment):
        try:
            copies.append(read_copy(file, owner.files, assignment))
        except Unreadable as reason:
            faults.append(f"{file.name} {reason}")
            may_hide_work = file.suffix in (".ipynb", ".zip")
            if may_hide_work and not isinstance(reason, WrongNotebook):
                losses.append(f"{file.name} {reason}.")
    if copies:
        notes = losses[:_MOST_FAULTS_NOTED]
    else:
        reasons = "; ".join(faults[:_MOST_FAULTS_NOTED]) or "no file"
        notes = [f"Not marked: {reasons}."]
    read = {copy.file.name for copy in copies}
    others = [name for name in attachments(owner.files) if name not in read]
    return Student(owner, copies, others, notes)
