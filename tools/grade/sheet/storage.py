"""Open a notebook's sheet, and save it again."""

from pathlib import Path

from ..collect.assignment import Assignment
from ..formats.table import write_table
from . import release_1_1
from .columns import read_with_columns, titles_for
from .fill import fill
from .merge import marks_that_stand
from .partners import find_partners
from .record import read_record, write_record
from .row import Row
from .sheet import Sheet
from .tie import tie_rows
from .versions import number_version, recall

_WORKBOOKS = ".xlsx", ".xlsm", ".xls", ".ods", ".numbers"


def _warn_of_workbooks(file: Path) -> None:
    for other in sorted(file.parent.glob(f"{file.stem}*")):
        if other.suffix.lower() in _WORKBOOKS:
            print(
                f"{other.name} is not read. If it has your edits, save it as "
                f"{file.name}."
            )


def _note_restored(row: Row) -> None:
    restored = "An older version of this row was saved, so the newer marks are back."
    standing = marks_that_stand(row, row.assignment.mark_columns)
    row.entry.history = f"{restored} {standing}".strip()


def open_sheet(assignment: Assignment, folder: Path) -> Sheet:
    """Read the sheet in `folder`, or start one, and add up any edits. Write nothing."""
    file = folder / f"{assignment.path.stem}.csv"
    _warn_of_workbooks(file)
    record = read_record(file.with_suffix(".json"))
    names = [entry.name for entry in record.entries]
    table, added_columns = read_with_columns(file, titles_for(assignment), names)
    sheet = Sheet(assignment, file, table, record)
    if record.entries:
        release_1_1.warn_of_later_edits(sheet)
    else:
        release_1_1.take_up(sheet)
        added_columns = []  # it never had them

    rowless = tie_rows(sheet)
    stale = recall(sheet, rowless, added_columns)
    find_partners(sheet.rows)
    fill(sheet.rows)
    for row in stale:
        _note_restored(row)
    fill(stale)
    return sheet


def save_sheet(sheet: Sheet) -> None:
    """The record goes first. If we stop there, the sheet is merely an older version."""
    is_taking_up = sheet.record.version == 0 and sheet.record.old_sheets
    number_version(sheet)
    if is_taking_up:  # release 1.1's marks are in no record, and must be safe first
        write_table(sheet.table, sheet.file)
    write_record(sheet.record, sheet.file.with_suffix(".json"))
    write_table(sheet.table, sheet.file)
