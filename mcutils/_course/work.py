"""Tell a student's work from the course's own cells. Grading uses this too.

Notebooks are read as plain JSON, since nbformat refuses many that editors write.
"""

import functools
import hashlib
import json
import re
from pathlib import Path
from typing import Any, NamedTuple

from .._bytecode import global_names

Json = dict[str, Any]

STAMP = "fingerprints"  # in a notebook's metadata: each cell's text, as handed out
CHECK_DIGESTS = "checks"  # there too: each exercise's check, as it stood in its file
NOTE = "update-note-"  # starts the id of a note, which lasts until the next update
TALLY = "tally"  # the id of a notebook's last cell


class Unreadable(ValueError):
    """The message completes a sentence that starts with the file's name."""


class Match(NamedTuple):
    """One of a student's cells, and what it was when they got it."""

    cell: Json
    origin: str | None  # the id of the course's cell, or None if the student added it
    edited: bool


def load(content: bytes) -> Json:
    """Read a notebook in any Unicode encoding, with each source as one string."""
    try:
        notebook = json.loads(content)
    except (ValueError, RecursionError) as error:
        if not content.strip():
            raise Unreadable("is empty") from None
        if b"\n<<<<<<<" in content:
            raise Unreadable("has the marks of a git conflict in it") from None
        if b'"cells"' not in content[:2000]:
            raise Unreadable("is not a notebook") from None
        whole = isinstance(error, UnicodeError) and content.rstrip().endswith(b"}")
        reason = "is not saved as UTF-8" if whole else "is cut short or damaged"
        raise Unreadable(reason) from None
    try:
        notebook["metadata"] = dict(notebook.get("metadata") or {})
        for cell in notebook["cells"]:
            cell["source"] = "".join(cell["source"]).replace("\r\n", "\n")
            cell["metadata"] = dict(cell.get("metadata") or {})
            cell["cell_type"] = str(cell["cell_type"])
    except (AttributeError, KeyError, TypeError, ValueError):
        raise Unreadable("is not a notebook in format 4") from None
    return notebook


def dump(notebook: Json) -> bytes:
    """The inverse of `load`, laid out as Jupyter saves a notebook."""
    cells = [
        cell | {"source": cell["source"].splitlines(keepends=True)}
        for cell in notebook["cells"]
    ]
    saved = notebook | {"cells": cells}
    text = json.dumps(saved, indent=1, sort_keys=True, ensure_ascii=False) + "\n"
    return text.encode(errors="backslashreplace")


def fingerprint(cell: Json) -> str:
    """A short digest of a cell's text, blind to the spaces that editors trim."""
    text = "\n".join(line.rstrip() for line in cell["source"].strip().splitlines())
    return hashlib.sha256(text.encode(errors="replace")).hexdigest()[:12]


def stamp(notebook: Json) -> dict[str, str]:
    return {cell["id"]: fingerprint(cell) for cell in notebook["cells"]}


@functools.cache
def _first_release() -> dict[str, dict[str, str]]:
    """The stamps of release 1.0.0, whose notebooks carry none."""
    return json.loads(Path(__file__).with_name("first_release.json").read_bytes())


def handed_out(theirs: Json, stem: str) -> dict[str, str]:
    """The stamp of the notebook that the student began with."""
    own = theirs["metadata"].get(STAMP)
    if isinstance(own, dict) and all(isinstance(text, str) for text in own.values()):
        return own
    return _first_release().get(stem, {})


def without_notes(given: dict[str, str]) -> dict[str, str]:
    """A stamp less the notes that an update wrote for one student."""
    return {key: text for key, text in given.items() if not key.startswith(NOTE)}


def changed_checks(theirs: Json, ours: Json) -> set[str]:
    """The exercises whose check has changed in its file since they got their copy.

    A copy from before the checks had files has no digests: its cells differ from ours.
    """
    then = theirs["metadata"].get(CHECK_DIGESTS)
    if not isinstance(then, dict):
        return set()
    now = ours["metadata"].get(CHECK_DIGESTS, {})
    return {name for name in now if name in then and then[name] != now[name]}


def has_tag(cell: Json, tag: str) -> bool:
    return tag in (cell["metadata"].get("tags") or [])


def is_stub(cell: Json) -> bool:
    return has_tag(cell, "exercise") or has_tag(cell, "open-answer")


def defined_names(cell: Json) -> list[str]:
    """Read by pattern, so that a cell with a syntax error is still recognised."""
    if cell["cell_type"] != "code":
        return []
    found = re.findall(r"^(?:def +(\w+)|(\w+) *=(?!=))", cell["source"], re.M)
    return list(dict.fromkeys(function or variable for function, variable in found))


def cell_names(cell: Json) -> tuple[set[str], set[str]]:
    """What a cell defines, and what it needs. A syntax error leaves both empty."""
    code = cell["source"] if cell["cell_type"] == "code" else ""
    code = re.sub(r"(?m)^( *)[%!][%\w].*", r"\1pass", code)  # magics
    try:
        defines, reads = global_names(compile(code, "cell", "exec"))
    except (SyntaxError, ValueError):
        return set(), set()
    return defines, {*reads} - defines


def headings(cells: list[Json]) -> list[str]:
    """For each cell, the last heading in it or above it."""
    found = [""]
    for cell in cells:
        prose = cell["source"] if cell["cell_type"] == "markdown" else ""
        prose = re.sub(r"(?s)```.*?```", "", prose)  # a comment is no heading
        found.append([found[-1], *re.findall(r"^#+ (.*)", prose, re.M)][-1])
    return found[1:]


def match(theirs: Json, ours: Json, stem: str) -> list[Match]:
    """Trace each of their cells to one of ours: by id, by text, or by what it defines.

    No cell of ours is given out twice, so a copy counts as an added cell.
    """
    stamps = stamp(ours), handed_out(theirs, stem), _first_release().get(stem, {})
    cells = theirs["cells"]
    texts = [fingerprint(cell) for cell in cells]
    stubs = {c["id"]: defined_names(c) for c in ours["cells"] if has_tag(c, "exercise")}

    def by_id(place: int) -> list[Any]:
        return [cells[place].get("id")]

    def by_colab_id(place: int) -> list[Any]:
        """A copy of a cell has this too, so it counts for less than a true id."""
        return [cells[place]["metadata"].get("id")]

    def by_text(place: int) -> list[Any]:
        return [key for each in stamps for key in each if each[key] == texts[place]]

    def by_name(place: int) -> list[Any]:
        names = set(defined_names(cells[place]))
        return [key for key in stubs if names.intersection(stubs[key])]

    origins: dict[int, str] = {}
    free = {key for each in stamps for key in each}
    for candidates in (by_id, by_colab_id, by_text, by_name):
        for place in sorted(set(range(len(cells))) - origins.keys()):
            keys = [k for k in candidates(place) if isinstance(k, str) and k in free]
            if keys:
                origins[place] = keys[0]
                free.remove(keys[0])

    def edited(place: int) -> bool:
        return all(each.get(origins.get(place, "")) != texts[place] for each in stamps)

    return [Match(cell, origins.get(i), edited(i)) for i, cell in enumerate(cells)]


def likeness(theirs: Json, ours: Json, stem: str) -> int:
    """How surely theirs is a copy of ours: 0 if they share no more than the set-up."""
    origins = {found.origin for found in match(theirs, ours, stem)}
    shared = [cell for cell in ours["cells"] if cell["id"] in origins]
    return max(sum(5 if has_tag(cell, "exercise") else 1 for cell in shared) - 4, 0)
