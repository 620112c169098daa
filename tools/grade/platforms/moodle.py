"""Moodle: a student's folder is Sam Lee_501_assignsubmission_file.

501 numbers the participant in this assignment only. In a group assignment the folder
has the group's name and the group's number, which may also be some participant's.
"""

import re
from decimal import Decimal

from ..formats.cells import format_number, read_number, tidy
from ..formats.names import may_be_one_person
from ..formats.table import Table
from ..stopping import Refused
from .base import Claim, Download, Platform, fields_in, named_by
from .roster import NAME_TITLES, Export, Person

_FOLDER = re.compile(
    r"(?P<name>.+)_(?P<id>\d+)_assignsubmission_[a-z]+(?P<end>_?)(?P<file>.*)"
)
_NO = {"no", "nein", "non", "nee", "nej", "nei", "não", "nie", "ne", "nem", "nu", "ei"}
_NO |= {"hayır", "нет", "ні", "όχι", "いいえ", "否", "아니오", "아니요", "لا", "לא"}

# The worksheet is in the site's language, so a column is known by its place too:
#   identifier, full name, ..., status, [group], grade, maximum or scale, ...,
#   grade can be changed, last modified (submission), ..., last modified (grade),
#   [feedback comments]


def _date_columns(table: Table) -> list[int]:
    return table.find(r".+[(（]\D+[)）]")


def _is_scale(cell: str) -> bool:
    """A scale's steps stand in one cell, each on a line."""
    return "\n" in tidy(cell)


def _limit_column(table: Table) -> int | None:
    """The column with the maximum or the scale, which is the same for everyone."""
    if titled := table.find("maximum grade|scale"):
        return titled[0]
    people = [row for row in table.rows if any(map(tidy, row))]
    first_date = min(_date_columns(table), default=0)
    for column in reversed(range(2, first_date)):
        cells = [person[column] for person in people]
        numbers = set(map(read_number, cells))
        if (len(numbers) == 1 and any(numbers)) or any(map(_is_scale, cells)):
            return column
    return None


def _is_worksheet(table: Table) -> bool:
    if table.find("identifier") and table.find("grade"):
        return True
    identifiers = [tidy(row[0]) for row in table.rows if any(map(tidy, row))]
    return (
        len(_date_columns(table)) > 1
        and _limit_column(table) is not None
        and all(re.fullmatch(r"\D+\d+", each) for each in identifiers)
    )


class Worksheet(Export):
    """One assignment's grading worksheet."""

    platform = "Moodle"
    lists_download_ids = True
    is_for_one_notebook = True

    def __init__(self, table: Table) -> None:
        super().__init__(table)
        table.separator = ","  # Moodle reads no other
        self.id_columns = table.find("identifier") or [0]
        self._limit_column = _limit_column(table)
        self._lock_column = table.column("grade can be changed")
        self.comment_column = table.column("feedback comments")
        grade_column = table.column("grade")
        if grade_column is None:
            self._find_columns_by_place()
        else:
            self._grade_column = grade_column
            self._group_columns = table.find("group")

    def _find_columns_by_place(self) -> None:
        assert self._limit_column is not None
        dates = _date_columns(self.table)
        self._grade_column = self._limit_column - 1
        # The others there hold an address or a status, which names no folder.
        self._group_columns = [
            column
            for column in range(2, self._grade_column)
            if column not in self.table.find(NAME_TITLES)
        ]
        self._lock_column = dates[0] - 1
        if dates[-1] + 1 < len(self.table.header):
            self.comment_column = dates[-1] + 1

    def _number(self, person: Person) -> str:
        return re.sub(r"\D", "", person[self.id_columns[0]])

    def ids(self, person: Person, platform: str) -> list[str]:
        if platform == self.platform:
            return [self._number(person)]
        others = [i for i in range(len(person)) if i not in self.id_columns]
        if platform:  # another platform's number is not Moodle's
            return self._likely_ids(person, others)
        return [self._number(person), *super().ids(person, platform)]

    def rules_out(self, person: Person, name: str, student_id: str) -> bool:
        """The number alone proves nothing, since it may be a group's."""
        if student_id.lstrip("0") != self._number(person):
            return False
        # Under blind marking, the folder is named for the word in the identifier.
        anonymous = re.sub(r"\d", "", person[self.id_columns[0]])
        names = [anonymous, *(person[column] for column in self.name_columns)]
        return not any(may_be_one_person(name, each) for each in names)

    def groups(self, person: Person) -> list[str]:
        return [tidy(person[column]) for column in self._group_columns]

    def mark_column(self, title: str, points_possible: int) -> int:
        if self._limit_column is not None:
            cells = [person[self._limit_column] for person in self.people]
            if self.table.find("scale") or any(map(_is_scale, cells)):
                raise Refused(
                    "This assignment is graded on a scale, so Moodle would skip every "
                    f"number. Set its grade type to Point, out of {points_possible}, "
                    "and download the worksheet again."
                )
        return self._grade_column

    def maximum(self, column: int) -> Decimal | None:
        if self._limit_column is None:
            return None
        return read_number(self.people[0][self._limit_column])

    def _can_be_changed(self, person: Person) -> str:
        if self._lock_column is None:
            return ""
        return tidy(person[self._lock_column]).casefold()

    def obstacle(self, person: Person, total: Decimal) -> str:
        if self._can_be_changed(person) in _NO:
            return "their grade is locked, so Moodle would skip it"
        most = self.maximum(self._grade_column)
        if most is not None and not 0 <= total <= most:
            return f"Moodle takes only 0 to {format_number(most)}"
        return ""

    def format(self, total: Decimal) -> str:
        return format_number(total)

    def remarks(self) -> list[str]:
        header, grade = self.table.header, self._grade_column
        if self.comment_column is None:
            found = [f"Filling {header[grade]}. It has no column for comments."]
        else:
            found = [f"Filling {header[grade]}, {header[self.comment_column]}."]
        answers = {self._can_be_changed(person) for person in self.people}
        if self._lock_column is not None and len(answers - _NO) > 1:
            found.append(
                f"Some grades seem to be locked: see {header[self._lock_column]}. "
                "Moodle will skip those."
            )
        return found

    def remarks_on_groups(self) -> list[str]:
        return [
            "Warning: an older Moodle gives a group's feedback file to the participant "
            "with the group's number. Try the zip with one group's folder first."
        ]


def _feedback_name(fields: dict[str, str]) -> str:
    """Moodle takes what follows the first underscore for the number.

    Before version 4.1 it also needs the underscore with which its folders ended.
    """
    name = re.sub(r"[_/\\]", " ", fields["name"])
    return f"{name}_{fields['id']}_assignsubmission_file{fields['end']}/feedback.html"


class Moodle(Platform):
    name = "Moodle"
    has_lasting_ids = False

    def claim(self, download: Download) -> list[Claim]:
        return [
            Claim(each.file, each.fields["name"], each.fields["id"])
            for each in named_by(_FOLDER, download.files)
        ]

    def feedback_name(self, file_name: str) -> str | None:
        fields = fields_in(file_name, _FOLDER)
        return _feedback_name(fields) if fields else None

    def partners_feedback_name(
        self, file_name: str, name: str, student_id: str
    ) -> str | None:
        fields = fields_in(file_name, _FOLDER)
        if not fields or not student_id.isdecimal():
            return None
        return _feedback_name(fields | {"name": name, "id": student_id})

    def roster(self, table: Table) -> Worksheet | None:
        return Worksheet(table) if _is_worksheet(table) else None
