"""Find each row of a sheet in a class list: by group, by id, or else by name."""

import re
from collections import defaultdict
from dataclasses import dataclass, field

from ..formats.cells import tidy
from ..formats.names import spelling, without_copy_marks
from ..platforms import platform_called
from ..platforms.roster import Roster
from ..sheet.row import Row

Index = defaultdict[str, set[int]]  # places in the list, by a name or an id


@dataclass
class Match:
    places: set[int] = field(default_factory=set)  # of those whom the row may be
    is_group: bool = False  # then it is all of them
    ruled_out: set[int] = field(default_factory=set)  # they have its id, not its name


def _id_key(cell: str) -> str:
    """A spreadsheet drops an id's leading zeros."""
    return re.sub(r"^0+(?=\d+$)|(?<=\d)\.0+$", "", tidy(cell).casefold())


def _bare_name(row: Row) -> str:
    """Without what we, or a file manager, added to tell two names apart."""
    return without_copy_marks(re.sub(r" ?\(.*\)$|\++$", "", row["student"]))


def _source_of_id(row: Row) -> str:
    """The platform that gave the row's id, or none if it was typed."""
    return row.entry.platform if row["id"] == row.entry.id else ""


def _index_of_ids(roster: Roster, platform: str) -> Index:
    index: Index = defaultdict(set)
    if platform != roster.platform and not platform_called(platform).has_lasting_ids:
        return index
    for place, person in enumerate(roster.people):
        for cell in roster.ids(person, platform):
            login = cell.partition("@")[0]
            index[_id_key(cell)].add(place)
            index[_id_key(login)].add(place)
    index.pop("", None)
    return index


class _Directory:
    """A class list, indexed for looking up the rows of one sheet."""

    def __init__(self, roster: Roster, rows: list[Row]) -> None:
        self._roster = roster
        self._by_name: Index = defaultdict(set)
        self._by_group: Index = defaultdict(set)
        for place, person in enumerate(roster.people):
            for each in roster.spellings(person):
                self._by_name[each].add(place)
            for group in filter(spelling, roster.groups(person)):
                self._by_group[group].add(place)
        sources = {"", *map(_source_of_id, rows)}
        self._by_id = {each: _index_of_ids(roster, each) for each in sources}

        # Where the list has a platform's ids, one that it lacks is somebody else's.
        self._listed_platforms = {row.entry.platform for row in rows if self._ids(row)}
        if roster.lists_download_ids:
            self._listed_platforms.add(roster.platform)
        self._listed_platforms.discard("")

    def _ids(self, row: Row) -> set[int]:
        return self._by_id[_source_of_id(row)][_id_key(row["id"])]

    def _namesakes(self, row: Row) -> set[int]:
        name = _bare_name(row)
        if row["id"]:
            return self._by_name[spelling(name)]
        # A file may be named for a number or a login.
        return self._by_name[spelling(name)] | self._by_id[""][_id_key(name)]

    def _group(self, row: Row) -> Match | None:
        """A folder's name may have lost some of the group's punctuation."""
        for name in row["student"], _bare_name(row):
            groups = [g for g in self._by_group if spelling(g) == spelling(name)]
            if name in groups:
                groups = [name]
            if groups:
                members = set().union(*(self._by_group[group] for group in groups))
                return Match(members, is_group=len(groups) == 1)
        return None

    def look_up(self, row: Row) -> Match:
        if group := self._group(row):
            return group
        people, namesakes = self._roster.people, self._namesakes(row)
        ruled_out = {
            place
            for place in self._ids(row)
            if place not in namesakes
            and self._roster.rules_out(people[place], _bare_name(row), row["id"])
        }
        if with_id := self._ids(row) - ruled_out:
            # If the id is one person's and the name another's, it may be either.
            return Match(with_id & namesakes or with_id | namesakes)

        is_stranger = row.entry.id and row.entry.platform in self._listed_platforms
        if is_stranger and len(namesakes) == 1:
            namesakes = {i for i in namesakes if not self._roster.has_id(people[i])}
        return Match(namesakes, ruled_out=ruled_out)


def match_rows(rows: list[Row], roster: Roster) -> dict[Row, Match]:
    """A member of a group who has a row of their own is matched only to that."""
    directory = _Directory(roster, rows)
    matches = {row: directory.look_up(row) for row in rows}
    alone = [match for match in matches.values() if not match.is_group]
    with_own_row = set().union(*(match.places for match in alone))
    for match in matches.values():
        if match.is_group:
            match.places -= with_own_row
    return matches
