"""Take up the sheets of release 1.1, which wrote -2.csv and so on beside the first.

Its record held only a digest of each sheet, so we cannot tell which cells of an edited
sheet are the instructor's. The same holds of any sheet whose record has been lost.

Old rows have no ids, and are found by name. Release 1.1 read other names in a download
from Blackboard, Brightspace, Gradescope or GitHub Classroom, so such a class gets new
rows if it is graded again, unless the old ones are renamed first.
"""

import hashlib
import re
from dataclasses import dataclass
from decimal import Decimal
from pathlib import Path

from ..formats.cells import read_number, tidy
from ..formats.table import Table
from ..mark.findings import Findings
from .columns import KEYS, read_with_columns, titles_for
from .entry import Entry
from .row import OPEN, Row
from .sheet import Sheet


@dataclass
class _OldRow:
    row: Row
    may_be_edited: bool

    @property
    def rank(self) -> tuple[bool, Decimal]:
        """The first row that may be edited counts, or else the best."""
        if self.may_be_edited:
            return True, Decimal()
        return False, read_number(self.row["total"]) or Decimal()


def _digest(file: Path) -> str:
    return hashlib.sha256(file.read_bytes()).hexdigest()


def _later_sheets(sheet: Sheet) -> list[Path]:
    return sorted(sheet.file.parent.glob(f"{sheet.file.stem}-[0-9]*.csv"))


def _feedback(file: Path, name: str) -> str:
    """What follows the notes on a student's old page."""
    page = file.with_suffix("") / (re.sub(r"[^\w -]", "_", name)[:60] + ".html")
    text = page.read_text("utf-8", "replace") if page.is_file() else ""
    if not re.search(r"</b>: \d+ of \d+ checks passed", text):
        return ""
    return "".join(re.findall(r"(?s)<h2>.*(?=</html>)", text))


def _old_row(sheet: Sheet, file: Path, cells: list[str], edited: bool) -> _OldRow:
    row = Row(Entry(""), cells, sheet.places, sheet.assignment)
    row.entry.name = row["student"]
    row.entry.old_page = _feedback(file, row["student"])
    row.entry.was_marked = any(row[name] for name in sheet.assignment.exercises)
    if not edited:
        row.memory.wrote = {title: row[title] for title in sheet.places}
        row.entry.findings = Findings(notes=[row["note"]] if row["note"] else [])
    elif row.total_is_the_sum():  # any other may be the instructor's, and stands
        row.memory.wrote["total"] = row["total"]
    return _OldRow(row, edited)


def _in_columns_of(main: Table, other: Table) -> list[list[str]]:
    """The other table's rows. `main` gains any column that it lacks."""
    places = []
    for title in other.header:
        place = main.column(title)
        places.append(main.add_column(title) if place is None else place)
    rows = []
    for theirs in other.rows:
        cells = [""] * len(main.header)
        for place, cell in zip(places, theirs):
            cells[place] = f"{cells[place]} {cell}".strip()  # untitled ones are joined
        rows.append(cells)
    return rows


def _add_to(kept: Row, other: Row, header: list[str]) -> None:
    """Fill the gaps in the row that counts, and note where the other disagrees."""
    if other.has_typed_total() and not kept.has_typed_total():
        kept["total"] = other["total"]
    differences = []
    for place, (title, cell) in enumerate(zip(header, other.cells)):
        ours = tidy(kept.cells[place])
        if ours in ("", OPEN) and title != "note":
            kept.cells[place] = cell or kept.cells[place]
        elif tidy(cell) not in ("", OPEN, ours):
            differences.append(f"{title} {cell}")
    if differences:
        note = f"Another old sheet has {', '.join(differences)}."
        kept.entry.history = f"{kept.entry.history} {note}".strip()


def _join(first: _OldRow, second: _OldRow, header: list[str]) -> None:
    """Leave the better of two rows in the place of the first."""
    kept, other = first.row, second.row
    if second.rank > first.rank:
        other.entry.history = kept.entry.history
        kept.cells[:], other.cells[:] = list(other.cells), list(kept.cells)
        kept.entry, other.entry = other.entry, kept.entry
        kept.memory, other.memory = other.memory, kept.memory
        first.may_be_edited = second.may_be_edited
    _add_to(kept, other, header)


def _take_up_later_sheet(sheet: Sheet, file: Path, old_rows: list[_OldRow]) -> None:
    edited = sheet.record.old_sheets.get(file.name) != _digest(file)
    sheet.record.old_sheets[file.name] = _digest(file)
    table, _ = read_with_columns(file, titles_for(sheet.assignment), [])
    by_name = {each.row.entry.name: each for each in old_rows if each.row.entry.name}
    for cells in _in_columns_of(sheet.table, table):
        new = _old_row(sheet, file, cells, edited)
        if first := by_name.pop(new.row.entry.name, None):
            _join(first, new, sheet.table.header)
        else:
            sheet.table.rows.append(cells)
            old_rows.append(new)
    print(f"Took up {file.name}. From now on, edit only {sheet.file.name}.")


def take_up(sheet: Sheet) -> None:
    """Bring all old sheets into the table, and give each row an entry in the record."""
    old_rows = []
    if sheet.file.exists():
        edited = sheet.record.old_sheets.get(sheet.file.name) != _digest(sheet.file)
        old_rows = [_old_row(sheet, sheet.file, c, edited) for c in sheet.table.rows]
    for file in _later_sheets(sheet):
        _take_up_later_sheet(sheet, file, old_rows)

    for row in (each.row for each in old_rows):
        if row.entry.name:
            row.entry.known_as = {key: row[key] for key in KEYS}
            row.entry.memories[0] = row.memory
            sheet.record.entries.append(row.entry)


def warn_of_later_edits(sheet: Sheet) -> None:
    for file in _later_sheets(sheet):
        if sheet.record.old_sheets.get(file.name) != _digest(file):
            print(f"{file.name} is not read. Put its marks in {sheet.file.name}.")
