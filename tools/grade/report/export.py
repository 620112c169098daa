"""Put the sheets' totals into a class list, and list whatever needs a look."""

import re
from collections import Counter
from decimal import Decimal
from pathlib import Path

from ..formats.cells import format_number, read_number, tidy
from ..formats.names import spelling
from ..platforms.roster import NoColumn, Person, Roster
from ..sheet.notes import out_of_range, typed_total
from ..sheet.row import Row
from ..sheet.sheet import Sheet
from ..stopping import Refused
from .matching import Match, match_rows

_EXCUSED = "EX"


def check_roster(roster: Roster, file: Path, rows: list[Row]) -> None:
    """Refuse a list that has lost its header, its students or its ids."""
    table = roster.table
    students = {spelling(row.entry.name) for row in rows}
    students |= {row.entry.id for row in rows}
    students -= {"", "student", "name"}
    for cells in [*table.above, table.header]:
        cells = cells + [""] * len(table.header)
        if students & {*roster.spellings(cells), *map(tidy, cells)}:
            raise Refused(f"{file} needs a first row of titles, such as name,id.")
    if not roster.people:
        raise Refused(f"{file} lists no students below its header.")
    for person in roster.people:
        for column in roster.id_columns:
            if re.fullmatch(r"[\d.,]+E\+\d+", cell := tidy(person[column])):
                raise Refused(
                    f"A spreadsheet has rounded an id in {file} to {cell}. Use the "
                    "file as it was downloaded, or import its ids as text."
                )


def _label(row: Row) -> str:
    return f"{row['student']} {row['id']}".strip()


class _Transfer:
    """One sheet's totals, on their way into one column of the list."""

    def __init__(self, sheet: Sheet, roster: Roster, column: int) -> None:
        self._sheet = sheet
        self._roster = roster
        self._column = column
        self._filled = 0
        self._listed: list[str] = []

    def run(self) -> None:
        matches = match_rows(self._sheet.rows, self._roster)
        claims = Counter(place for match in matches.values() for place in match.places)
        for row, match in matches.items():
            people = self._people(row, match, claims)
            if (total := self._final_total(row)) is not None:
                for person in people:
                    self._enter(person, total, row["comment"])
        for place, person in enumerate(self._roster.people):
            if place not in claims and not self._is_excused(person):
                self._listed.append(
                    f"Missing: {self._roster.label(person)} has no row."
                )
        if any(match.is_group for match in matches.values()):
            self._listed += self._roster.remarks_on_groups()
        self._print()

    def _names(self, places: set[int]) -> str:
        people = [self._roster.people[place] for place in sorted(places)]
        return " or ".join(map(self._roster.label, people))

    def _people(self, row: Row, match: Match, claims: Counter[int]) -> list[Person]:
        """Those whose row this surely is."""
        is_contested = any(claims[place] > 1 for place in match.places)
        if is_contested or (len(match.places) > 1 and not match.is_group):
            self._listed.append(
                f"Ambiguous: {_label(row)} may be {self._names(match.places)}. "
                "Give the row their id."
            )
            return []
        if not match.places and match.ruled_out:
            self._listed.append(
                f"Unmatched: {_label(row)} has the number of "
                f"{self._names(match.ruled_out)}, but not the name."
            )
        elif not match.places and not match.is_group:
            self._listed.append(f"Unmatched: {_label(row)} is not on the list.")
        return [self._roster.people[place] for place in match.places]

    def _final_total(self, row: Row) -> Decimal | None:
        name, other_notes = _label(row), row["note"]
        # These are listed even if their notes have been cleared.
        for kind, notes in ("Typed", typed_total(row)), ("Check", out_of_range(row)):
            for note in notes:
                self._listed.append(f"{kind}: {name}. {note}")
                other_notes = other_notes.replace(note, "").strip()
        if columns := ", ".join(row.still_open()):
            self._listed.append(f"Open: {name} needs a number for {columns}.")
            return None
        if other_notes:
            self._listed.append(f"Noted: {name}. {other_notes}")
        return read_number(row["total"])

    def _is_excused(self, person: Person) -> bool:
        return tidy(person[self._column]).upper() == _EXCUSED

    def _enter(self, person: Person, total: Decimal, comment: str) -> None:
        name, new = self._roster.label(person), self._roster.format(total)
        if self._is_excused(person):
            self._listed.append(f"Excused: {name} keeps {_EXCUSED}, in place of {new}.")
            return
        if obstacle := self._roster.obstacle(person, total):
            self._listed.append(f"Left out: {name} has {new}, but {obstacle}.")
            return

        old = tidy(person[self._column])
        if self._roster.holds_a_mark(old) and read_number(old) != total:
            self._listed.append(f"Changed: {name} had {old}, and now has {new}.")
        person[self._column] = new
        self._filled += 1

        column = self._roster.comment_column
        if comment and column is not None:
            if tidy(person[column]) not in ("", comment):
                self._listed.append(f"Changed: {name} had another comment.")
            person[column] = comment

    def _print(self) -> None:
        sheet, everyone = self._sheet, len(self._roster.people)
        print(f"{sheet.file.stem}: totals for {self._filled} of {everyone} students.")
        ours = sheet.assignment.points_possible
        theirs = self._roster.maximum(self._column)
        if theirs is not None and theirs != ours:
            print(
                f"  Warning: it is out of {ours}, but {self._roster.platform}'s "
                f"maximum is {format_number(theirs)}. Totals are not rescaled, so set "
                f"that to {ours}."
            )
        for line in sorted(self._listed):
            print(f"  {line}")
        if titles := ", ".join(sheet.instructors_columns):
            print(f"  Your own columns are not in the total: {titles}.")


def enter_totals(sheets: list[Sheet], roster: Roster) -> None:
    columns, advice = [], []
    for sheet in sheets:
        title = sheet.file.stem
        try:
            column = roster.mark_column(title, sheet.assignment.points_possible)
        except NoColumn as how:
            advice.append(f"{title}: the list has no column for it. {how}")
            continue
        columns.append(column)
        _Transfer(sheet, roster, column).run()
    if not columns:
        raise Refused("\n".join(advice))
    for line in advice + roster.remarks():
        print(line)
    roster.finish(columns)
