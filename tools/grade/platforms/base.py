"""The questions that the grader asks of a platform."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from ..formats.files import File
from ..formats.table import Table
from .roster import Roster


@dataclass(frozen=True)
class Download:
    source: Path
    files: list[File]
    earlier_files: list[str]  # the names of those that have been graded before


@dataclass(frozen=True)
class Claim:
    """A platform's word on whose a file is."""

    file: File
    name: str = ""  # empty for the platform's own file, such as a receipt
    id: str = ""
    late: bool = False
    doubt: str = ""  # why the name may not be theirs


class Platform:
    name = ""  # it is stored in the record, so it must not change
    has_lasting_ids = True  # or else an id means nothing outside one assignment

    def claim(self, download: Download) -> list[Claim]:
        """Say whose each file is that bears this platform's kind of name."""
        return []

    def order(self, file_name: str) -> int | None:
        """A number that is higher for a student's later file, if its name tells."""
        return None

    def feedback_name(self, file_name: str) -> str | None:
        """The name under which it takes back a page for whoever sent this file."""
        return None

    def partners_feedback_name(
        self, file_name: str, name: str, student_id: str
    ) -> str | None:
        """The same for their partner, who has sent no file."""
        return None

    def roster(self, table: Table) -> Roster | None:
        """Read `table` as this platform's export, if it is one."""
        return None


@dataclass(frozen=True)
class Named:
    """A file, one part of whose path fits a platform's pattern."""

    file: File
    folders: tuple[str, ...]  # the parts above that one
    fields: dict[str, str]  # the pattern's groups


def fields_in(file_name: str, pattern: re.Pattern[str]) -> dict[str, str]:
    """The groups of `pattern`, in the first part of a path that fits it."""
    for part in file_name.split("/"):
        if match := pattern.fullmatch(part):
            return match.groupdict("")
    return {}


def named_by(pattern: re.Pattern[str], files: list[File]) -> Iterator[Named]:
    """The pattern's group `file` is the student's own name for the file."""
    for file in files:
        for depth, part in enumerate(file.parts):
            if match := pattern.fullmatch(part):
                fields = match.groupdict("")
                if depth == len(file.parts) - 1:
                    file = file._replace(original=fields.get("file", ""))
                yield Named(file, file.parts[:depth], fields)
                break
