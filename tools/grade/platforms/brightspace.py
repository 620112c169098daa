"""Brightspace: an attempt is 39701-25573 - Sam Lee - Oct 1, 2026 926 PM/hw.ipynb."""

import re
from datetime import datetime
from decimal import Decimal

from ..formats.cells import read_number, tidy
from ..formats.table import Table
from .base import Claim, Download, Platform, fields_in, named_by
from .roster import Export, NoColumn, Person

_FOLDER = re.compile(
    r"(?P<id>\d+)-\d+ ?- (?P<name>.+?) - (?P<time>.*?\d{4}.*?)( - (?P<file>.+))?"
)
_TIME = re.compile(
    r"(?P<day>.+ \d{4}) (?P<hour>\d\d?)_?(?P<minute>\d\d) (?P<half>[AP]M)"
)
_COLUMN = re.compile(r"(?P<item>.+) Points Grade( <.*>)?", re.I)


class Grades(Export):
    """A column is known by its title: `Quiz Points Grade <Numeric MaxPoints:7>`."""

    platform = "Brightspace"

    def ids(self, person: Person, platform: str) -> list[str]:
        """It writes # before an id, so that a spreadsheet leaves it alone."""
        return [tidy(cell).removeprefix("#") for cell in super().ids(person, platform)]

    def mark_column(self, title: str, points_possible: int) -> int:
        if found := self.columns_for(title, _COLUMN):
            return found[0]
        raise NoColumn(
            f"In Brightspace, make a numeric grade item called {title}, out of "
            f"{points_possible}. Then export the grades again, as points."
        )

    def maximum(self, column: int) -> Decimal | None:
        points = re.search(r"MaxPoints:([\d.,]+)", self.table.header[column], re.I)
        return read_number(points[1]) if points else None


class Brightspace(Platform):
    name = "Brightspace"

    def claim(self, download: Download) -> list[Claim]:
        return [
            Claim(each.file, each.fields["name"], each.fields["id"])
            for each in named_by(_FOLDER, download.files)
        ]

    def order(self, file_name: str) -> int | None:
        """The time is in the site's own format, and only this one is understood."""
        match = _TIME.fullmatch(fields_in(file_name, _FOLDER).get("time", ""))
        if not match:
            return None
        text = f"{match['day']} {match['hour']}:{match['minute']} {match['half']}"
        try:
            time = datetime.strptime(text, "%b %d, %Y %I:%M %p")
        except ValueError:
            return None
        return int(time.strftime("%Y%m%d%H%M"))

    def roster(self, table: Table) -> Grades | None:
        if table.find("end-of-line indicator") or table.find(_COLUMN.pattern):
            return Grades(table)
        return None
