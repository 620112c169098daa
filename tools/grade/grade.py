"""`make grade`: mark a download, and bring the sheet and the pages up to date."""

import contextlib
import io
from collections.abc import Sequence
from pathlib import Path

from tqdm import tqdm

from ..arguments import read_arguments, read_seed
from ..course import BUILD, find
from .collect.assignment import Assignment, read_assignment
from .collect.download import read_download
from .collect.student import Student, read_student
from .mark.findings import MarkedStudent
from .mark.marks import mark_students
from .report.feedback_zip import write_feedback_zip
from .report.pages import write_class_page, write_students_pages
from .sheet.lock import only_run
from .sheet.merge import merge
from .sheet.sheet import Sheet
from .sheet.storage import open_sheet, save_sheet
from .stopping import Refused

_USAGE = "Name the notebook and the class: make grade NB=03 FROM=class.zip"


def _collect(source: Path, sheet: Sheet) -> list[Student]:
    earlier_files = [row.entry.findings.file for row in sheet.rows]
    with contextlib.ExitStack() as stack:
        owners = read_download(source, stack, earlier_files)
        with tqdm(owners, "Reading", leave=False, disable=None) as counted:
            return [read_student(owner, sheet.assignment) for owner in counted]


def _report(sheet: Sheet) -> None:
    pages = write_students_pages(sheet)
    class_page = write_class_page(sheet, pages)
    feedback_zip = write_feedback_zip(sheet, pages)
    noted = sum(bool(row["note"]) for row in sheet.rows)
    waiting = sum(bool(row.still_open()) for row in sheet.rows)
    print(f"Rows:     {len(sheet.rows)}; {noted} with a note, {waiting} still to mark")
    print(f"Out of:   {sheet.assignment.points_possible}")
    print(f"Marks:    {sheet.file}")
    print(f"Class:    {class_page}")
    print(f"Feedback: {sheet.file.with_suffix('')}")
    print(f"Zipped:   {feedback_zip}")


def update(
    assignment: Assignment,
    folder: Path,
    students: list[MarkedStudent],
    seed: int | None = None,
) -> None:
    """Merge any newly marked students into the sheet as it is now, and report."""
    with only_run(folder, assignment.path.stem):
        sheet = open_sheet(assignment, folder)
        merge(sheet, students)
        if not sheet.rows:
            raise Refused(_USAGE)
        if seed is not None:
            sheet.record.seed = seed
        save_sheet(sheet)
        _report(sheet)


def grade(
    path: Path, source: Path | None, folder: Path, seed: int | None = None
) -> None:
    """Mark the copies of `path` in `source`, if any, and bring `folder` up to date."""
    assignment = read_assignment(path)
    if not assignment.mark_columns:
        raise Refused(f"{path.name} has no exercise that can be marked here.")
    if source is None:
        update(assignment, folder, [])
        return
    if folder.resolve().is_relative_to(source.resolve()):
        raise Refused(
            f"FROM={source} holds {folder}. Give the submissions' own folder."
        )

    # A sheet that cannot be read stops us early. It is read again after the marking,
    # since it may be edited meanwhile, and what there is to say is said then.
    with contextlib.redirect_stdout(io.StringIO()):
        sheet = open_sheet(assignment, folder)
    if seed is None:
        seed = sheet.record.seed
    students = mark_students(_collect(source, sheet), assignment, seed)
    marked = sum(bool(student.findings.marks) for student in students)
    print(f"Marked {marked} of {len(students)} students.")
    update(assignment, folder, students, seed)


def main(words: Sequence[str]) -> None:
    given = read_arguments(words, ["NB", "FROM", "SEED"])
    if not given.get("NB") or (len(given) > 1 and not given.get("FROM")):
        raise Refused(_USAGE)
    seed = read_seed(given["SEED"]) if "SEED" in given else None
    source = Path(given["FROM"]).expanduser() if "FROM" in given else None
    grade(find(given["NB"]), source, BUILD / "grades", seed)
