"""Blackboard: Homework_1_slee1_attempt_2026-10-01-10-00-00_hw.ipynb, and a receipt."""

import re
from decimal import Decimal
from os.path import commonprefix

from ..formats.cells import read_number, tidy
from ..formats.table import Table
from .base import Claim, Download, Named, Platform, fields_in, named_by
from .roster import Export, NoColumn

_FILE = re.compile(
    r"(?P<title_and_user>.+_.+?)_attempt_(?P<time>\d{4}(-\d\d){5})(_(?P<file>.+)|\.txt)"
)
# Only an English receipt is understood. In another, text beside a file goes unseen.
_TYPED_TEXT = re.compile(
    r"^(Submission Field|Comments):\s*+"
    r"(?!There (is|are) no student|Comments:|Files:)\S",
    re.M,
)
_COLUMN = re.compile(r"(?P<item>.+) \[[^\]]*\] ?\|\d+")
_NOT_POINTS = re.compile("Percentage|Letter|Text|Complete")


def _is_receipt(named: Named) -> bool:
    return not named.fields["file"]


def _attempt(named: Named) -> tuple[str, str]:
    return named.fields["title_and_user"], named.fields["time"]


def _assignment_title(found: list[Named]) -> str:
    """The title and the user names may both hold underscores."""
    for receipt in filter(_is_receipt, found):
        both = receipt.fields["title_and_user"]
        for user in re.findall(r"\((\S+)\)", receipt.file.text()):
            if both.endswith(f"_{user}"):
                return both.removesuffix(f"_{user}")
    shared = commonprefix([each.fields["title_and_user"] for each in found])
    return shared.rpartition("_")[0]


class GradeCentre(Export):
    """A column is known by its number: `Quiz [Total Pts: 7 Score] |123456`."""

    platform = "Blackboard"

    def _kind(self, column: int) -> str:
        """As "Total Pts: 7 Score"."""
        return self.table.header[column].rpartition("[")[2].partition("]")[0]

    def mark_column(self, title: str, points_possible: int) -> int:
        for column in self.columns_for(title, _COLUMN):
            if not _NOT_POINTS.search(self._kind(column)):
                return column
        raise NoColumn(
            f"In Blackboard, make a column called {title}, shown as a score out of "
            f"{points_possible}. Then download the grades again."
        )

    def maximum(self, column: int) -> Decimal | None:
        points = re.search(r"\d+([.,]\d+)?", self._kind(column))
        return read_number(points[0]) if points else None

    def holds_a_mark(self, cell: str) -> bool:
        return not re.fullmatch("|Needs (Grading|Marking)|In Progress", tidy(cell))


class Blackboard(Platform):
    name = "Blackboard"

    def claim(self, download: Download) -> list[Claim]:
        found = list(named_by(_FILE, download.files))
        title = _assignment_title(found)
        with_files = {_attempt(each) for each in found if not _is_receipt(each)}
        claims = []
        for each in found:
            user = each.fields["title_and_user"].removeprefix(f"{title}_")
            is_mere_receipt = (
                _is_receipt(each)
                and _attempt(each) in with_files
                and not _TYPED_TEXT.search(each.file.text())
            )
            if is_mere_receipt:
                claims.append(Claim(each.file))
            else:
                claims.append(Claim(each.file, user, user))
        return claims

    def order(self, file_name: str) -> int | None:
        time = fields_in(file_name, _FILE).get("time")
        return int(time.replace("-", "")) if time else None

    def roster(self, table: Table) -> GradeCentre | None:
        has_marks = table.find(_COLUMN.pattern)
        has_own_titles = table.find("username") and table.find("availability")
        return GradeCentre(table) if has_marks or has_own_titles else None
