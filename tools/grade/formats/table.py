"""Read a CSV file however a spreadsheet saved it, and write one that it can open."""

import codecs
import contextlib
import csv
import io
import itertools
import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path

from mcutils._course.files import write_atomically

from ..stopping import Refused
from . import code_pages
from .cells import tidy

_SAVE_AGAIN = 'Save it from your spreadsheet as "CSV UTF-8".'
_START_OF_A_WORKBOOK = (b"PK\3\4", b"\xd0\xcf\x11\xe0")
_SEPARATORS = ",;\t|"
_MOST_ROWS_ABOVE_HEADER = 30


@dataclass
class Table:
    header: list[str]
    rows: list[list[str]] = field(default_factory=list)  # all as wide as the header
    above: list[list[str]] = field(default_factory=list)  # a title, say
    separator: str = ","

    def find(self, pattern: str) -> list[int]:
        """The columns whose title fits `pattern`, in either letter case."""
        titles = enumerate(map(tidy, self.header))
        return [i for i, title in titles if re.fullmatch(pattern, title, re.I)]

    def column(self, title: str) -> int | None:
        """The first column with this very title."""
        found = self.find(re.escape(tidy(title)))
        return found[0] if found else None

    def add_column(self, title: str, place: int | None = None) -> int:
        """Add an empty column, by default at the end. Return its place."""
        if place is None:
            place = len(self.header)
        self.header.insert(place, title)
        for row in self.rows:
            row.insert(place, "")
        return place

    def add_row(self) -> list[str]:
        self.rows.append([""] * len(self.header))
        return self.rows[-1]


def _unicode_encoding(content: bytes) -> str:
    if content.startswith(codecs.BOM_UTF32_LE):
        return "utf-32"
    if content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    return "utf-8"


def _decode(file: Path, names: Iterable[str]) -> str:
    content = file.read_bytes()
    if content.startswith(_START_OF_A_WORKBOOK):
        raise Refused(f"{file} is a workbook, not a CSV file. {_SAVE_AGAIN}")
    with contextlib.suppress(UnicodeError):
        text = content.decode(_unicode_encoding(content))
        if "\0" not in text:
            return text.lstrip("\ufeff").rstrip("\x1a")

    guess = code_pages.guess(content, code_pages.OF_TABLES, names)
    # Some of it in UTF-8 means that two files were joined, or that one is damaged.
    is_damaged = b"\0" in content or content.startswith(codecs.BOM_UTF8)
    if is_damaged or not guess.fits_well:
        raise Refused(f"The encoding of {file} cannot be told. {_SAVE_AGAIN}")
    print(
        f"{file.name} is not UTF-8. Read as {guess.page}, it has {guess.example}: "
        "check that."
    )
    return content.decode(guess.page)


def _split(file: Path, text: str, separator: str, *, strict: bool) -> list[list[str]]:
    lines = io.StringIO(text, newline="")
    reader = csv.reader(lines, delimiter=separator, strict=strict)
    try:
        return list(reader)
    except csv.Error as error:
        where = f"{file}, line {reader.line_num}"
        raise Refused(f"{where}: {error}. {_SAVE_AGAIN}") from None


def _find_header(file: Path, text: str, titles: str) -> tuple[str, int]:
    """The separator and the row that give most `titles`, or else most cells."""
    scores = {}
    for separator in _SEPARATORS:
        rows = _split(file, text, separator, strict=False)
        for place, row in enumerate(rows[:_MOST_ROWS_ABOVE_HEADER]):
            cells = [tidy(cell) for cell in row if tidy(cell)]
            known = [cell for cell in cells if re.fullmatch(titles, cell, re.I)]
            scores[separator, place] = len(known), len(cells)
    return max(scores, key=lambda key: scores[key])


def read_table(file: Path, titles: str, names: Iterable[str] = ()) -> Table:
    """`titles` is a pattern for the header. `names` help to tell a code page."""
    text = _decode(file, names)
    text = re.sub(r'^"?sep=."?.*\n', "", text)  # Excel's hint
    if not text.strip():
        raise Refused(f"{file} is empty.")
    separator, top = _find_header(file, text, titles)
    lines = _split(file, text, separator, strict=True)

    table = Table(lines[top], above=lines[:top])
    if separator == ";":  # its spreadsheet expects that again, and any other a comma
        table.separator = ";"
    width = len(table.header)
    for number, row in enumerate(lines[top + 1 :], top + 2):
        if any(map(tidy, row[width:])):
            raise Refused(
                f"{file}, row {number}, has more cells than its header: "
                f"{separator.join(row)[:80]}. {_SAVE_AGAIN}"
            )
        table.rows.append((row + [""] * width)[:width])
    return table


def keep_copy(file: Path) -> None:
    """Copy a file into before/, under the first number that is free."""
    for number in itertools.count(1):
        copy = file.parent / "before" / f"{file.stem}.{number}{file.suffix}"
        if not copy.exists():
            write_atomically(copy, file.read_bytes())
            return


def write_table(table: Table, file: Path) -> None:
    """Replace `file` if it differs, and keep the old one in before/."""
    text = io.StringIO()
    writer = csv.writer(text, delimiter=table.separator)
    writer.writerows([*table.above, table.header, *table.rows])
    # Excel needs the byte-order mark to read accents.
    content = text.getvalue().encode("utf-8-sig", "replace")
    if file.exists():
        if file.read_bytes() == content:
            return
        keep_copy(file)
    write_atomically(file, content)
