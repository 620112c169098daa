"""Recognise a sheet that a spreadsheet held open, and then saved over a newer one.

Each version that we write is numbered, in a column of its own. A row is compared with
the version that it came from, so that our own earlier marks are not taken for edits.
"""

import copy

from ..formats.cells import read_number
from .columns import VERSION
from .entry import Entry
from .row import Row
from .sheet import Sheet


def _version_of(row: Row) -> int | None:
    number = read_number(row[VERSION])
    return None if number is None else int(number)


def _version_of_table(sheet: Sheet, added_columns: list[str]) -> int:
    entries = sheet.record.entries
    if VERSION in added_columns and any(0 in entry.memories for entry in entries):
        return 0  # as earlier releases wrote it
    versions = [each for each in map(_version_of, sheet.rows) if each is not None]
    return max(versions, default=sheet.record.version)


def _bring_back(sheet: Sheet, entry: Entry) -> None:
    row = sheet.add_row(entry)
    for title, text in entry.known_as.items():
        row[title] = text


def _forget_columns(sheet: Sheet, titles: list[str]) -> None:
    for title in titles:
        memories = [row.memory for row in sheet.rows]
        if any(title in each.wrote or title in each.edited for each in memories):
            print(f"{sheet.file.name} had no column {title}, so it is added afresh.")
        for memory in memories:
            memory.wrote.pop(title, None)
            memory.edited.discard(title)


def _shows_earlier_marking(row: Row, latest: int) -> bool:
    then, now = row.memory, row.entry.memory_at(latest)
    if not then.wrote:
        return False
    return then.digest != now.digest or any(
        then.wrote[name] != now.wrote[name]
        for name in row.assignment.exercises
        if name in then.wrote and name in now.wrote
    )


def recall(sheet: Sheet, rowless: list[Entry], added_columns: list[str]) -> list[Row]:
    """Give each row the memory of its version. Return those whose marks are stale."""
    latest = sheet.record.version
    version = _version_of_table(sheet, added_columns)
    for row in sheet.rows:
        memory = row.entry.memory_at(_version_of(row) or version)
        row.memory = copy.deepcopy(memory)
    stale = [row for row in sheet.rows if _shows_earlier_marking(row, latest)]
    _forget_columns(sheet, added_columns)

    restored = [row.entry for row in stale]
    for entry in rowless:
        if not sheet.file.exists():
            _bring_back(sheet, entry)
        elif min(entry.memories) > version:
            _bring_back(sheet, entry)
            restored.append(entry)
        else:
            print(f"{entry.name} has no row now. Grade their file to restore it.")
            sheet.record.entries.remove(entry)
    if restored:
        print(
            f"{sheet.file.name} was saved from an older version. The newer marks are "
            f"restored for {', '.join(entry.name for entry in restored)}."
        )
    sheet.record.version = max(latest, version)  # the record may have been lost
    return stale


def number_version(sheet: Sheet) -> None:
    """Remember the rows as they are about to be written."""
    record = sheet.record
    changed = [r for r in sheet.rows if r.memory != r.entry.memory_at(record.version)]
    if changed:
        record.version += 1
    for row in changed:
        row.entry.memories[record.version] = copy.deepcopy(row.memory)
    for row in sheet.rows:
        row[VERSION] = str(record.version)
