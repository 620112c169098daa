"""What one of the course's notebooks asks for, and what each part is worth."""

import functools
import re
from dataclasses import dataclass
from pathlib import Path

from nbformat import NotebookNode

from mcutils._course import work
from mcutils._course.outline import is_on_paper, marked_by_hand

from ...course import Exercise, exercises, read


@dataclass(frozen=True)
class Question:
    """An open answer or an exercise on paper, which the instructor marks."""

    heading: str
    guide: str  # the printed solution
    points: int  # of the marking guide in it, which may cover earlier answers too
    in_code: bool


@dataclass(frozen=True)
class Allowance:
    """The most that some of the sheet's columns should hold between them."""

    columns: list[str]
    most: int


@dataclass(frozen=True)
class Assignment:
    path: Path
    notebook: NotebookNode
    exercises: dict[str, Exercise]  # by their column in the sheet
    questions: dict[str, Question]  # likewise

    @property
    def mark_columns(self) -> list[str]:
        return [*self.exercises, *self.questions]

    @property
    def points_possible(self) -> int:
        """An optional stage is extra credit, and so is a question with no guide."""
        owed = [e for e in self.exercises.values() if "(optional" not in e.heading]
        return len(owed) + sum(question.points for question in self.questions.values())

    @property
    def allowances(self) -> list[Allowance]:
        found = [Allowance([name], 1) for name in self.exercises]
        without_guide = []
        for column, question in self.questions.items():
            without_guide.append(column)
            if question.points:
                found.append(Allowance(without_guide, question.points))
                without_guide = []
        # Extra credit is the instructor's choice, but hardly more than all the rest.
        found += [Allowance([each], self.points_possible) for each in without_guide]
        return found


def _column_title(heading: str) -> str:
    """As "plot" for "Your plot"."""
    if is_on_paper(heading):
        return "on_paper"
    words = re.findall(r"\w+", re.sub(r"^Your |\(.*", "", heading))
    return "_".join(words).lower()


def _question(heading: str, cells: list[NotebookNode]) -> Question:
    solutions = [cell.source for cell in cells if work.has_tag(cell, "solution")]
    guide = re.sub(r"</?details.*?>|<summary>.*?</summary>", "", "\n\n".join(solutions))
    points = sum(map(int, re.findall(r"Marking guide\D{,12}(\d+)", guide)))
    blanks = [cell for cell in cells if work.has_tag(cell, "open-answer")]
    in_code = any(cell.cell_type == "code" for cell in blanks)
    return Question(heading, guide, points, in_code)


def _questions(notebook: NotebookNode) -> dict[str, Question]:
    headings = work.headings(notebook.cells)
    found: dict[str, Question] = {}
    for heading in marked_by_hand(notebook.cells):
        cells = [c for c, above in zip(notebook.cells, headings) if above == heading]
        column = _column_title(heading)
        if column in found:
            column += f"_{len(found) + 1}"
        found[column] = _question(heading, cells)
    return found


@functools.cache
def read_notebook(path: Path) -> NotebookNode:
    """One of the course's notebooks, which is shared and must not be changed."""
    return read(path)


@functools.cache
def read_assignment(path: Path) -> Assignment:
    notebook = read_notebook(path)
    return Assignment(path, notebook, exercises(notebook), _questions(notebook))
