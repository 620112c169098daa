"""A class list that is to take marks. A platform's export is a special kind."""

import itertools
import re
from decimal import Decimal

from ..formats.cells import format_number, read_number, tidy
from ..formats.names import plain_words, spelling
from ..formats.table import Table

ID_TITLES = (
    r"([^\d@]*[ _-]|student|user|net|org ?defined|[su])?id"
    r"|[^\d@]*(identifier|login|user ?name|e-?mail( address)?|number|nummer|\bno\.?)"
)
NAME_TITLES = r"[^\d@]*(name|student|nom|nombre|apellidos?|naam|namn)s?|first|last"
_SHORTEST_UNTITLED_ID = 5  # a shorter cell may be a mark or a room

Person = list[str]  # the cells of one row


class NoColumn(Exception):
    """The platform must make the column itself. The message says how."""


class Roster:
    """Any list with a header row. It gains a column for each notebook, and a total."""

    platform = ""
    lists_download_ids = False  # whether it surely has the ids in that platform's files
    is_for_one_notebook = False

    def __init__(self, table: Table) -> None:
        self.table = table
        self.people = [row for row in table.rows if any(map(tidy, row))]
        self.id_columns = table.find(ID_TITLES)
        first_columns = list(range(len(table.header)))[:4]
        self.name_columns = table.find(NAME_TITLES) or first_columns
        self.comment_column: int | None = None
        cells = (cell for row in table.rows for cell in row)
        has_points = any(re.fullmatch(r"\d+\.\d+", cell) for cell in cells)
        self.has_decimal_commas = table.separator == ";" and not has_points

    # Who is on it

    def label(self, person: Person) -> str:
        columns = dict.fromkeys(self.name_columns + self.id_columns[:1])
        return " ".join(tidy(person[column]) for column in columns).strip()

    def spellings(self, person: Person) -> set[str]:
        """Sam Lee, "Lee, Sam" and leesam are one name, in one column or in several."""
        cells = [plain_words(person[column]) for column in self.name_columns]
        pairs = [first + second for first, second in itertools.permutations(cells, 2)]
        all_columns = list(itertools.chain(*cells))
        found = set()
        for words in [*cells, *pairs, all_columns]:
            for start in range(len(words)):
                found.add("".join(words[start:] + words[:start]))
        return found

    def has_id(self, person: Person) -> bool:
        return not self.id_columns or bool(tidy(person[self.id_columns[0]]))

    def ids(self, person: Person, platform: str) -> list[str]:
        """The cells that may be their id on `platform`, or one that was typed."""
        return self._likely_ids(person, range(len(person)))

    def _likely_ids(self, person: Person, columns: range | list[int]) -> list[str]:
        titled = self.table.find(ID_TITLES)
        return [
            person[column]
            for column in columns
            if column in titled or len(tidy(person[column])) >= _SHORTEST_UNTITLED_ID
        ]

    def rules_out(self, person: Person, name: str, student_id: str) -> bool:
        """Whether this is somebody else, although the id is theirs."""
        return False

    def groups(self, person: Person) -> list[str]:
        """The names under which a group may have handed in for them."""
        return []

    # Where the marks go

    def mark_column(self, title: str, points_possible: int) -> int:
        """Find or add the column for the notebook called `title`."""
        found = self.table.column(title)
        return self.table.add_column(title) if found is None else found

    def maximum(self, column: int) -> Decimal | None:
        """What the platform takes for full marks."""
        return None

    def obstacle(self, person: Person, total: Decimal) -> str:
        """Why the platform would not take this total, if it would not."""
        return ""

    def holds_a_mark(self, cell: str) -> bool:
        return bool(tidy(cell))

    def format(self, total: Decimal) -> str:
        return format_number(total, self.has_decimal_commas)

    def remarks(self) -> list[str]:
        """What the instructor should know before uploading."""
        return []

    def remarks_on_groups(self) -> list[str]:
        """The same, if groups have handed in."""
        return []

    def finish(self, columns: list[int]) -> None:
        """Add up the term, for those who have a mark in every one of `columns`."""
        term = self.mark_column("term total", 0)
        for person in self.people:
            marks = [read_number(person[column]) for column in columns]
            numbers = [mark for mark in marks if mark is not None]
            if len(numbers) == len(marks):
                person[term] = self.format(sum(numbers, Decimal()))
            else:
                person[term] = ""


class Export(Roster):
    """A list that a platform wrote, and will read again."""

    def columns_for(self, title: str, pattern: re.Pattern[str]) -> list[int]:
        """Those whose `item` in `pattern` is `title`, as Lab A Outbreak may be."""
        found = []
        for column, heading in enumerate(self.table.header):
            match = pattern.fullmatch(tidy(heading))
            if match and spelling(match["item"]) == spelling(title):
                found.append(column)
        return found

    def finish(self, columns: list[int]) -> None:
        self.table.above = []  # the platforms take the first row for the header
