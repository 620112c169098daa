"""The sheet's columns, and how a table that lacks some of them gets them."""

import re
from pathlib import Path

from ..collect.assignment import Assignment
from ..formats.table import Table, read_table
from ..stopping import Refused

KEYS = "student", "id", "file"  # any one of them tells whose a row is
VERSION = "sheet_version"


def titles_for(assignment: Assignment) -> list[str]:
    before = ["student", "id", "late"]
    after = ["total", "comment", "note", "file", VERSION]
    return [*before, *assignment.mark_columns, *after]


def places_of(titles: list[str], table: Table) -> dict[str, int]:
    return {title: table.find(re.escape(title))[0] for title in titles}


def read_with_columns(
    file: Path, titles: list[str], names: list[str]
) -> tuple[Table, list[str]]:
    """Read a sheet, and add the columns that it lacks. Return their titles too."""
    if not file.exists():
        return Table(list(titles)), []
    table = read_table(file, "|".join(titles), names)
    if not table.find("student") or not table.find("|".join(titles[1:])):
        raise Refused(f"{file} has lost its header: {', '.join(titles)}.")

    added, next_place = [], 0
    for title in titles:
        found = table.find(re.escape(title))
        if len(found) > 1:
            raise Refused(f"{file} has two columns called {title}. Rename one.")
        if not found:
            found = [table.add_column(title, next_place)]
            added.append(title)
        next_place = found[0] + 1
    return table, added
