"""Bring the record that release 1.2 wrote into today's form."""

from typing import Any

_OF_THE_ENTRY = (
    "name",
    "id",
    "platform",
    "was_marked",
    "history",
    "old_page",
    "known_as",
)
_OF_THE_FINDINGS = "file", "digest", "late", "doubt", "notes", "written"
_OF_A_MARK = "outcome", "message", "code", "doubt"


def in_todays_form(student: dict[str, Any]) -> dict[str, Any]:
    """Its sheet had no column of versions, and counts as version 0."""
    findings = {key: student[key] for key in _OF_THE_FINDINGS}
    findings["last_file"] = student["file"]
    findings["attachments"] = student["scans"]
    findings["marks"] = {
        name: dict(zip(_OF_A_MARK, mark)) for name, mark in student["marks"].items()
    }

    cells = student["wrote"]  # with None for a cell that the instructor had edited
    memory = {
        "wrote": {title: text for title, text in cells.items() if text is not None},
        "edited": [title for title, text in cells.items() if text is None],
        "digest": student["digest"],
    }

    entry = {key: student[key] for key in _OF_THE_ENTRY}
    entry.update(findings=findings, later=None, replaced=[], memories={0: memory})
    return entry
