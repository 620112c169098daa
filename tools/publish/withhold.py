"""Take every answer out of a notebook, even one that was saved during a class."""

import re

from nbformat import NotebookNode

from mcutils._course.solutions import FOLD, is_solution
from mcutils._course.work import STAMP

from ..course import has_tag, stubs


class MayHoldAnAnswer(Exception):
    """A cell cannot be told from an answer, so a person must look at it."""

    def __init__(self, cell: NotebookNode, reason: str) -> None:
        opening = "\n".join(cell.source.splitlines()[:4])
        super().__init__(f"{reason} It begins:\n{opening}")


def _has_blank_on_record(cell: NotebookNode) -> bool:
    return "stub" in cell.metadata


def refuse_stray_answers(notebook: NotebookNode) -> None:
    for cell in stubs(notebook):
        # A copied stub carries the original's record.
        if not _has_blank_on_record(cell) or cell.id not in notebook.metadata.get(
            STAMP, {}
        ):
            reason = "A stub has no blank text on record: run make notebooks first."
            raise MayHoldAnAnswer(cell, reason)
    blanks = "\n".join(cell.metadata.get("stub", "") for cell in notebook.cells)
    asked = set(re.findall(r"^def (\w+)", blanks, re.M))
    in_exercise = False  # between a stub and its solution
    for cell in notebook.cells:
        if _has_blank_on_record(cell) or is_solution(cell):
            in_exercise = _has_blank_on_record(cell)
        elif re.search(FOLD, cell.source, re.I):
            raise MayHoldAnAnswer(cell, "A cell has a solution inside it. Split it.")
        elif has_tag(cell, "check"):
            if not in_exercise:
                raise MayHoldAnAnswer(cell, "A check has lost its stub. Put it back.")
        elif asked & set(re.findall(r"^def (\w+)", cell.source, re.M)):
            reason = "A cell defines what an exercise asks for. Delete it."
            raise MayHoldAnAnswer(cell, reason)
        elif in_exercise and cell.cell_type == "code" and cell.source.strip():
            reason = "A cell of code was added inside an exercise. Delete or move it."
            raise MayHoldAnAnswer(cell, reason)


def shows_work(cell: NotebookNode) -> bool:
    if _has_blank_on_record(cell):
        return bool(cell.source != cell.metadata.stub)
    verdict = cell.get("outputs") if has_tag(cell, "check") else None
    return bool(verdict) and "not attempted" not in str(verdict)


def withhold_answers(notebook: NotebookNode, keep_solutions: bool = False) -> list[str]:
    """Remove the solutions and blank the stubs. Return what was out of the ordinary."""
    refuse_stray_answers(notebook)
    notes = []
    if not keep_solutions:
        if any(is_solution(c) and not has_tag(c, "solution") for c in notebook.cells):
            notes.append("left out a solution that has lost its tag")
        notebook.cells = [cell for cell in notebook.cells if not is_solution(cell)]
    notebook.metadata.pop("widgets", None)

    worked = any(map(shows_work, notebook.cells))
    if worked:
        notes.append("took out answers typed in class, and the outputs below them")
    below_a_stub = False
    for cell in notebook.cells:
        if _has_blank_on_record(cell):
            below_a_stub = True
            cell.source = cell.metadata.stub
        # Any later cell may have used the answer, and shown what it gave.
        if cell.get("outputs") and (
            _has_blank_on_record(cell) or worked and below_a_stub
        ):
            cell.outputs, cell.execution_count = [], None
    return notes
