"""A notebook's sheet while it is open: the instructor's table, tied to our record."""

from dataclasses import dataclass, field
from pathlib import Path

from ..collect.assignment import Assignment
from ..formats.cells import tidy
from ..formats.table import Table
from .columns import places_of, titles_for
from .entry import Entry
from .record import Record
from .row import Row


@dataclass
class Sheet:
    assignment: Assignment
    file: Path
    table: Table
    record: Record
    rows: list[Row] = field(default_factory=list)  # in the table's order

    def __post_init__(self) -> None:
        self.places = places_of(titles_for(self.assignment), self.table)

    def tie(self, entry: Entry, cells: list[str]) -> Row:
        self.rows.append(Row(entry, cells, self.places, self.assignment))
        return self.rows[-1]

    def add_row(self, entry: Entry) -> Row:
        return self.tie(entry, self.table.add_row())

    @property
    def instructors_columns(self) -> list[str]:
        return [
            title
            for place, title in enumerate(self.table.header)
            if tidy(title) and place not in self.places.values()
        ]
