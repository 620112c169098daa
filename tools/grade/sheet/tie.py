"""Tie each row of the table to its entry in the record.

Rows may have been sorted, added or deleted, and a name, an id or a file retyped.
"""

import operator
from collections import Counter
from collections.abc import Callable

from ..formats.cells import is_saved_form, tidy
from ..stopping import Refused
from .columns import KEYS
from .entry import Entry
from .sheet import Sheet

Keys = dict[str, str]  # a row's name, id and file


def _unique_fits(
    rows: dict[int, Keys],
    entries: list[Entry],
    key: str,
    agree: Callable[[str, str], bool],
) -> dict[int, Entry]:
    """The pairs of a row and an entry that fit each other, and nothing else."""
    fits = [
        (place, entry)
        for entry in entries
        if entry.known_as.get(key)
        for place, keys in rows.items()
        if agree(keys[key], entry.known_as[key])
    ]
    of_row = Counter(place for place, _ in fits)
    of_entry = Counter(entry for _, entry in fits)
    return {
        place: entry for place, entry in fits if of_row[place] == of_entry[entry] == 1
    }


def _entries_of(rows: dict[int, Keys], entries: list[Entry]) -> dict[int, Entry]:
    found: dict[int, Entry] = {}
    for agree in (operator.eq, is_saved_form):
        for key in KEYS:
            free_rows = {i: keys for i, keys in rows.items() if i not in found}
            free_entries = [entry for entry in entries if entry not in found.values()]
            found.update(_unique_fits(free_rows, free_entries, key, agree))
    return found


def tie_rows(sheet: Sheet) -> list[Entry]:
    """A row that the instructor has added gets an entry. Return those with no row."""
    rows = {}
    for place, cells in enumerate(sheet.table.rows):
        keys = {key: tidy(cells[sheet.places[key]]) for key in KEYS}
        if any(keys.values()):
            rows[place] = keys
    known = list(sheet.record.entries)
    found = _entries_of(rows, known)

    for place, keys in rows.items():
        if place not in found:
            name = keys["student"] or keys["id"] or keys["file"]
            if any(is_saved_form(name, each.known_as["student"]) for each in known):
                raise Refused(
                    f"{sheet.file} has several rows that may be {name}. Delete the "
                    "spare one, or give each its own name."
                )
            found[place] = sheet.record.new_entry(name)
        sheet.tie(found[place], sheet.table.rows[place])
    return [entry for entry in known if entry not in found.values()]
