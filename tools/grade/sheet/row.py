"""One student's row: its cells, which of them are the instructor's, and its total."""

from dataclasses import dataclass, field
from decimal import Decimal

from ..collect.assignment import Assignment
from ..formats.cells import format_number, guarded, is_saved_form, read_number, tidy
from .entry import Entry, Memory

OPEN = "?"  # a mark that the instructor has yet to give


def says_the_same(cell: str, ours: str) -> bool:
    """A spreadsheet may rewrite a number, a letter or a line ending when it saves."""
    number = read_number(cell)
    if number is not None and number == read_number(ours):
        return True
    return is_saved_form(" ".join(cell.split()), " ".join(ours.split()))


@dataclass(eq=False)
class Row:
    entry: Entry
    cells: list[str]  # the very list that is in the table
    places: dict[str, int]  # of our columns
    assignment: Assignment
    memory: Memory = field(default_factory=Memory)
    leader: "Row | None" = None  # for a partner: the row that this one follows

    def __getitem__(self, title: str) -> str:
        return tidy(self.cells[self.places[title]])

    def __setitem__(self, title: str, text: str) -> None:
        self.cells[self.places[title]] = guarded(text)

    @property
    def author(self) -> Entry:
        """Whose submission the row shows."""
        return (self.leader or self).entry

    def overwrite(self, title: str, text: str) -> None:
        self[title] = text
        self.memory.wrote[title] = text
        self.memory.edited.discard(title)

    def put(self, title: str, text: str) -> None:
        """Write a cell, unless the instructor has ever changed it."""
        if title in self.memory.edited:
            return
        if title in self.memory.wrote:
            is_ours = says_the_same(self[title], self.memory.wrote[title])
        else:  # we do not know who wrote it, so one that differs may be an edit
            is_ours = self[title] in ("", OPEN) or says_the_same(self[title], text)
        if is_ours:
            self.overwrite(title, text)
        else:
            self.memory.edited.add(title)
            self.memory.wrote.pop(title, None)

    def instructors_marks(self) -> dict[str, str]:
        return {
            title: self[title]
            for title in self.assignment.mark_columns
            if title in self.memory.edited and self[title] not in ("", OPEN)
        }

    def sum_of_marks(self) -> str:
        """It is blank if no mark is a number."""
        cells = [self[title] for title in self.assignment.mark_columns]
        marks = [mark for mark in map(read_number, cells) if mark is not None]
        if not marks:
            return ""
        has_decimal_comma = any("," in cell for cell in cells)
        return format_number(sum(marks, Decimal()), has_decimal_comma)

    def has_typed_total(self) -> bool:
        """Any total is the instructor's that we did not write, and is not the sum."""
        ours = self.memory.wrote.get("total", ""), self.sum_of_marks(), ""
        return not any(says_the_same(self["total"], each) for each in ours)

    def total_is_the_sum(self) -> bool:
        return says_the_same(self["total"], self.sum_of_marks())

    def _is_owed(self, title: str) -> bool:
        """Whether a blank there is a mark that somebody has still to give."""
        if title not in self.assignment.exercises:
            return False
        if not self["total"] or not self.total_is_the_sum():
            return False
        # An exercise that was added after their marking is not owed.
        was_erased = title in self.memory.edited | (self.leader or self).memory.edited
        return was_erased or not self.author.was_marked

    def still_open(self) -> list[str]:
        """The columns that must have a number before the total is final."""
        found = []
        for title in self.assignment.mark_columns:
            is_needed = self[title] or self._is_owed(title)
            if is_needed and read_number(self[title]) is None:
                found.append(title)
        if not found and read_number(self["total"]) is None:
            return ["total"]
        return found
