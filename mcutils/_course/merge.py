"""Put a student's work into the current version of a notebook.

1. Trace each of their cells to one of the course's (`work.match`).
2. Find which cells the course has changed since (`revision.compare`).
3. Give each cell of the course a place, and put their work in or beside it.
4. Write a note above each changed exercise that they have worked on.
5. See that Run All can still get through (`runnable`).
"""

from collections import Counter
from dataclasses import dataclass, field

from . import work
from .aside import as_text, as_their_own
from .revision import Revision, compare
from .runnable import runnable
from .work import NOTE, TALLY, Json, Match, cell_names, defined_names, has_tag

_REPLACED = "You had edited this cell. The course's corrected version follows it."


@dataclass(frozen=True)
class Merged:
    notebook: Json
    kept: Counter[str]  # how many answers, edited cells and added cells
    changed_exercises: list[str]  # what they should read again


@dataclass
class _Place:
    """One of the course's cells, or their version of it, with their cells beside it."""

    cell: Json
    above: list[Json] = field(default_factory=list)
    below: list[Json] = field(default_factory=list)


@dataclass(frozen=True)
class _ChangedExercise:
    stub_id: str
    name: str
    parts: str  # such as "prompt and check"


def merge(theirs: Json, ours: Json, stem: str) -> Merged:
    old = work.match(theirs, ours, stem)
    revision = compare(theirs, ours, stem)

    places = _place_course_cells(old, revision)
    opening = _place_added_cells(old, revision, places)

    exercises = _changed_exercises(old, revision)
    notes = [_note(exercise, revision) for exercise in exercises]
    for exercise, note in zip(exercises, notes):
        places[exercise.stub_id].above.insert(0, note)

    cells = opening
    for place in places.values():
        cells += [*place.above, place.cell, *place.below]
    notebook = ours | {
        "cells": runnable(cells, old, revision),
        "metadata": _metadata(theirs, ours, notes),
    }
    news = [f"{exercise.name} ({exercise.parts})" for exercise in exercises]
    return Merged(notebook, _count_work(old, revision), news)


def _place_course_cells(old: list[Match], revision: Revision) -> dict[str, _Place]:
    """Choose, for each cell of the course, between their version and the new one."""
    places = {key: _Place(cell) for key, cell in revision.cells.items()}
    needed = _names_that_only_they_define(old, revision)
    for found in old:
        if found.origin not in revision.cells:
            continue
        new = revision.cells[found.origin]
        place = places[found.origin]
        if _is_overtaken(found, revision):
            if has_tag(new, "parameters"):
                place.cell = _with_their_parameters(found.cell, new)
            else:
                place.above.append(_set_aside(found.cell, needed, revision))
        elif found.edited or _keeps_its_outputs(found.cell, new):
            metadata = found.cell["metadata"] | new["metadata"]
            place.cell = found.cell | {"id": found.origin, "metadata": metadata}
    return places


def _is_overtaken(found: Match, revision: Revision) -> bool:
    """Whether they edited a cell that the course has changed too. Answers stand."""
    is_answer = found.origin in revision.stubs
    return found.edited and found.origin in revision.changed and not is_answer


def _keeps_its_outputs(cell: Json, new: Json) -> bool:
    """An unchanged cell does, except the tally, whose ticks may no longer hold."""
    return work.fingerprint(cell) == work.fingerprint(new) and new["id"] != TALLY


def _names_that_only_they_define(old: list[Match], revision: Revision) -> set[str]:
    """The names that their remaining cells need, and the course does not supply."""
    needed: set[str] = set()
    for found in old:
        if found.edited and not _is_overtaken(found, revision):
            _, needs = cell_names(found.cell)
            needed |= needs
    for cell in revision.cells.values():
        defines, _ = cell_names(cell)
        needed -= defines
    return needed


def _with_their_parameters(cell: Json, new: Json) -> Json:
    """Their values hold. If the course has a new parameter, its lines go first."""
    if set(defined_names(new)) <= set(defined_names(cell)):
        return new | {"source": cell["source"]}
    return new | {"source": f"{new['source']}\n{cell['source']}"}


def _set_aside(cell: Json, needed: set[str], revision: Revision) -> Json:
    """A replaced cell still runs if it holds an answer, or a helper or an import."""
    defines, _ = cell_names(cell)
    if defines & needed or revision.holds_an_answer(cell):
        return as_their_own(cell)
    return as_text(_REPLACED, cell)


def _place_added_cells(
    old: list[Match], revision: Revision, places: dict[str, _Place]
) -> list[Json]:
    """Put each below the course's cell that it followed. Return any that led."""
    ids = [found.cell.get("id") for found in old] + list(revision.cells)
    opening: list[Json] = []
    destination = opening
    for cell, origin, edited in old:
        if origin in revision.cells:
            destination = places[origin].below
        elif edited:
            has_own_id = isinstance(cell.get("id"), str) and ids.count(cell["id"]) == 1
            destination.append(cell if has_own_id else as_their_own(cell))
    return opening


def _changed_exercises(old: list[Match], revision: Revision) -> list[_ChangedExercise]:
    """The exercises that they worked on, and whose prompt, stub or check is new."""
    edited_ids = {found.origin for found in old if found.edited}
    their_names = {
        name for found in old if found.edited for name in defined_names(found.cell)
    }
    headings = work.headings(list(revision.cells.values()))
    exercises = []
    for key, heading in zip(revision.cells, headings):
        if key not in revision.stubs:
            continue
        names = revision.stubs[key]
        has_their_work = key in edited_ids or their_names.intersection(names)
        parts = _changed_parts(key, revision)
        if has_their_work and parts:
            name = names[0] if names else heading
            exercises.append(_ChangedExercise(key, name, " and ".join(parts)))
    return exercises


def _changed_parts(stub_id: str, revision: Revision) -> list[str]:
    """The prompt is the cell above a stub, and the check is the cell below it."""
    ids = list(revision.cells)
    row = ids.index(stub_id)
    rows = {"prompt": row - 1, "stub": row}
    if has_tag(revision.cells[stub_id], "exercise"):
        rows["check"] = row + 1
    changed_rows = {ids.index(key) for key in revision.changed}
    return [part for part in rows if rows[part] in changed_rows]


def _note(exercise: _ChangedExercise, revision: Revision) -> Json:
    remark = f"The last update changed this exercise's {exercise.parts}."
    if exercise.stub_id in revision.changed:
        stub = revision.cells[exercise.stub_id]
        return as_text(f"{remark} The new stub is:", stub, NOTE)
    return as_text(remark, None, NOTE)


def _metadata(theirs: Json, ours: Json, notes: list[Json]) -> Json:
    """Their settings, and a new record of what they have been handed."""
    handed_out = {
        work.STAMP: work.stamp(ours) | work.stamp({"cells": notes}),
        work.CHECK_DIGESTS: ours["metadata"].get(work.CHECK_DIGESTS, {}),
    }
    return ours["metadata"] | theirs["metadata"] | handed_out


def _count_work(old: list[Match], revision: Revision) -> Counter[str]:
    def kind(found: Match) -> str:
        if found.origin in revision.stubs:
            return "answer"
        return "edited cell" if found.origin in revision.cells else "added cell"

    return Counter(kind(found) for found in old if found.edited)
