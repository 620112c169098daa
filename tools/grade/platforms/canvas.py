"""Canvas: leesam_1001_90001_hw.ipynb has a name, a user id and an attachment id."""

import re
from decimal import Decimal

from ..formats.cells import read_number, tidy
from ..formats.names import name_before_upload, plain_words, words_in
from ..formats.table import Table
from .base import Claim, Download, Named, Platform, fields_in, named_by
from .roster import Export, Person

_TYPED_ENTRY = r"(text|link)\.html"
_ATTACHMENT = r"(?P<attachment>\d{3,})_(?P<file>.+)"
# A group's name may end in numbers, as in lab_3_1001_90001_hw.ipynb, and the student's
# own name for the file may begin with some. So a number belongs to the name if two
# ids follow it, and it is too short for an id or follows a word such as "team".
_GROUP_NUMBER = r"(_\d\d?|(?<![^\W_])(?i:group|team|lab|section|project)_\d+)"
_TWO_IDS = r"_((?i:LATE)_)?\d{3,}_(\d{3,}_|(text|link)\.html)"
_NAME = rf"(?P<name>.*?({_GROUP_NUMBER}+(?={_TWO_IDS}))?)"
_FILE = re.compile(
    rf"{_NAME}_(?P<late>(?i:LATE)_)?(?P<id>\d+)_({_ATTACHMENT}|{_TYPED_ENTRY})"
)
_ANONYMOUS_FILE = re.compile(
    r"(?P<late>LATE_)?(?P<name>anon_(?P<id>[^_]+))_"
    rf"((?P<attachment>\d+)_(?P<file>.+)|{_TYPED_ENTRY})"
)
# Canvas puts its own number after the title of an assignment that it knows.
_COLUMN = re.compile(r"(?P<item>.+?)( \(\d+\))?")

_MONTH, _DAY = "(0[1-9]|1[0-2])", r"(0[1-9]|[12]\d|3[01])"
_DATE = re.compile(
    r"20\d\d"
    rf"|[23]\d{_MONTH}{_DAY}"
    rf"|20\d\d{_MONTH}{_DAY}(\d\d){{0,3}}"  # perhaps with a time of day
    rf"|({_DAY}{_MONTH}|{_MONTH}{_DAY})20\d\d"
)


def _sender(fields: dict[str, str]) -> tuple[str, str]:
    return fields["name"], fields["id"]


def _is_from_canvas(found: list[Named], earlier_files: list[str]) -> bool:
    """People give such names too, as in hw_0_20261001_okoro.ipynb."""
    if any(each.fields["late"] for each in found):
        return True
    earlier = [fields_in(name, _FILE) for name in earlier_files]
    known_senders = {_sender(fields) for fields in earlier if fields}
    if any(_sender(each.fields) in known_senders for each in found):
        return True

    ids = {each.fields["id"] for each in found}
    if len({(_sender(each.fields), each.folders) for each in found}) > len(ids):
        return False  # two people would share an id
    if all(_DATE.fullmatch(each.fields["attachment"]) for each in found):
        return False
    if len({each.fields["name"] for each in found}) > 1:
        return True
    # They all begin alike, so the students' names may be at the other end.
    endings = {
        words_in(name_before_upload(each.fields["file"]))
        for each in found
        if each.file.is_notebook
    }
    return len(endings) <= len(ids)


def may_be_from_canvas(file_name: str) -> bool:
    """Whether a name that was not taken for Canvas's could be one after all."""
    fields = fields_in(file_name, _FILE)
    if not fields:
        return False
    begins_with_a_person = bool(words_in(fields["name"]))
    return begins_with_a_person or not _DATE.fullmatch(fields["attachment"])


def _claim(named: Named) -> Claim:
    name, user_id = _sender(named.fields)
    return Claim(named.file, name or user_id, user_id, bool(named.fields["late"]))


def _points_row(table: Table) -> list[str] | None:
    for row in table.rows[:4]:
        if "possible" in plain_words(" ".join(row)):
            return row
    return None


class Gradebook(Export):
    """Canvas makes a new assignment of a column that it does not know."""

    platform = "Canvas"
    lists_download_ids = True

    def __init__(self, table: Table) -> None:
        super().__init__(table)
        self.id_columns = table.find("id")
        self.people = [person for person in self.people if self.has_id(person)]

    def ids(self, person: Person, platform: str) -> list[str]:
        user_id = self.id_columns[0]
        if platform == self.platform:
            return [person[user_id]]
        if platform:  # another platform's number is not Canvas's
            others = [column for column in range(len(person)) if column != user_id]
            return self._likely_ids(person, others)
        return super().ids(person, platform)

    def mark_column(self, title: str, points_possible: int) -> int:
        found = self.columns_for(title, _COLUMN)
        column = found[0] if found else self.table.add_column(title)
        points = _points_row(self.table)
        if points and not tidy(points[column]):
            points[column] = str(points_possible)
        return column

    def maximum(self, column: int) -> Decimal | None:
        points = _points_row(self.table)
        return read_number(points[column]) if points else None


class Canvas(Platform):
    name = "Canvas"
    _pattern = _FILE

    def claim(self, download: Download) -> list[Claim]:
        found = list(named_by(_FILE, download.files))
        if not _is_from_canvas(found, download.earlier_files):
            return []
        return [_claim(each) for each in found]

    def order(self, file_name: str) -> int | None:
        """Attachment ids only rise. A typed entry has none."""
        attachment = fields_in(file_name, self._pattern).get("attachment")
        return int(attachment) if attachment else None

    def feedback_name(self, file_name: str) -> str | None:
        """Canvas takes the first two numbers between underscores for the two ids."""
        fields = fields_in(file_name, _FILE)
        if not fields.get("attachment"):
            return None
        name = fields["name"].replace("_", "-")
        if name.isdecimal():
            name = f"group-{name}"
        ids = f"{fields['id']}_{fields['attachment']}"
        return f"{name}_{fields['late']}{ids}_feedback.html"

    def roster(self, table: Table) -> Gradebook | None:
        if table.find("id") and (table.find("sis .* id") or _points_row(table)):
            return Gradebook(table)
        return None


class AnonymousCanvas(Canvas):
    """With anonymous marking, a file is called anon_aB3xQ_90001_hw.ipynb."""

    name = "anonymous Canvas"
    has_lasting_ids = False
    _pattern = _ANONYMOUS_FILE

    def claim(self, download: Download) -> list[Claim]:
        return [_claim(each) for each in named_by(_ANONYMOUS_FILE, download.files)]

    def feedback_name(self, file_name: str) -> str | None:
        fields = fields_in(file_name, _ANONYMOUS_FILE)
        if not fields.get("attachment"):
            return None
        return f"{fields['late']}{fields['name']}_{fields['attachment']}_feedback.html"
