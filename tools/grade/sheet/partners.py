"""A row whose `file` is another student's is their partner's, and follows their row."""

from ..formats.cells import is_saved_form
from .row import OPEN, Row, says_the_same


def followed_columns(row: Row) -> list[str]:
    return ["late", *row.assignment.mark_columns, "comment"]


def names_anothers_file(row: Row) -> bool:
    is_own = any(is_saved_form(row["file"], own) for own in row.entry.files)
    return bool(row["file"]) and not is_own


def _leader_of(row: Row, authors: list[Row]) -> Row | None:
    found = [
        author
        for author in authors
        if any(is_saved_form(row["file"], file) for file in author.entry.files)
    ]
    return found[0] if len(found) == 1 else None


def _start_following(row: Row, leader: Row) -> None:
    """The row may be a copy of the leader's. What was copied is no edit of its own."""
    for title in [*followed_columns(row), "total", "note"]:
        copies = [OPEN, leader[title], leader.memory.wrote.get(title, OPEN)]
        if any(says_the_same(row[title], each) for each in copies):
            row.overwrite(title, row[title])
    row.memory.is_partner = True


def _stop_following(row: Row) -> None:
    """Take back what came from the other row, so that their own work counts again."""
    for title in followed_columns(row):
        row.put(title, "")
    row.overwrite("file", row["file"])
    row.memory.is_partner = False


def find_partners(rows: list[Row]) -> None:
    """A partner whose leader's row has gone stays a partner, in case it returns."""
    authors = [row for row in rows if not names_anothers_file(row)]
    for row in rows:
        if row in authors:
            if row.memory.is_partner:
                _stop_following(row)
            continue
        row.leader = _leader_of(row, authors)
        if row.leader and not row.memory.is_partner:
            _start_following(row, row.leader)
