"""Put a student's work into the current version of a notebook."""

import itertools
from collections import Counter, defaultdict
from secrets import token_hex

from . import work
from .work import STAMP, Json, Match, cell_names, defined_names, fingerprint, has_tag

NOTE = "update-note-"  # starts the id of a note, which lasts until the next update
TALLY = "tally"  # the id of a notebook's last cell
_REPLACED = "You had edited this cell. The course's corrected version follows it."


def _as_their_own(cell: Json) -> Json:
    """A copy that no tool will take for one of the course's cells."""
    ours = ("tags", "stub", "cover", "jupyter")
    metadata = {k: v for k, v in cell["metadata"].items() if k not in ours}
    return cell | {"id": token_hex(4), "metadata": metadata}


def _as_text(note: str, cell: Json, prefix: str = "") -> Json:
    """The cell under a note, where it can be read but cannot stop Run All."""
    form = "````python\n{}\n````" if cell.get("cell_type") == "code" else "{}"
    text = {key: cell[key] for key in cell.keys() & {"attachments"}}
    text["source"] = f"*{note}*\n\n{form.format(cell.get('source', ''))}".strip()
    return text | {"cell_type": "markdown", "id": prefix + token_hex(4), "metadata": {}}


def _runnable(cells: list[Json], old: list[Match], ours: Json, asked: set) -> list:
    """Put each helper above its user, and set aside what needs a name that has gone."""
    uses, latest = {}, dict[str, object]()  # the text that used to define each name
    for cell, _, edited in old:
        defines, needs = cell_names(cell)
        uses[cell["source"]] = {n: latest[n] for n in needs if edited and n in latest}
        latest |= dict.fromkeys(defines, cell["source"])
    placed, known = list[Json](), set[str]()

    def place(cell: Json) -> None:
        cells.remove(cell)
        used = uses.get(cell["source"], {})
        for helper in [c for c in cells if c["source"] in used.values()]:
            if helper in cells and helper["id"] not in ours:
                place(helper)
        placed.append(cell)
        is_answer = work.is_stub(cell) or asked & {*defined_names(cell)}
        if (gone := used.keys() - known) and not is_answer:
            note = f"Your cell needs `{min(gone)}`, which no cell above now defines."
            placed[-1:] = filter(None, [_as_text(note, cell), ours.get(cell["id"])])
        known.update(cell_names(placed[-1])[0])

    while cells:
        place(cells[0])
    return placed


def merge(theirs: Json, ours: Json, stem: str) -> tuple[Json, Counter[str], list[str]]:
    """Return the merged notebook, a count of the work kept, and what to read again."""
    current, before = work.stamp(ours), work.handed_out(theirs, stem)
    fresh = {cell["id"]: dict(cell) for cell in ours["cells"]}
    texts = {*map(fingerprint, theirs["cells"])}  # an editor may have lost the stamp
    changed = {k for k in fresh if current[k] not in {before.get(k), *texts}}
    revised = work.changed_checks(theirs, ours)
    for stub, check in itertools.pairwise(ours["cells"]):
        if has_tag(check, "check") and revised & {*defined_names(stub)}:
            changed.add(check["id"])
    stubs = {key: defined_names(c) for key, c in fresh.items() if work.is_stub(c)}
    asked = {name for names in stubs.values() for name in names}
    old = work.match(theirs, ours, stem)
    # A replaced cell still runs if it holds an answer, or a helper or import for one.
    staying = [c for c, k, edited in old if edited and (k in stubs or k not in changed)]
    wanted = {name for cell in staying for name in cell_names(cell)[1]}
    wanted -= {name for cell in fresh.values() for name in cell_names(cell)[0]}

    course, above, below = dict(fresh), defaultdict(list), defaultdict[str, list](list)
    kept, anchor, worked = Counter[str](), "", set[str | None]()
    ids = [cell.get("id") for cell in theirs["cells"] + ours["cells"]]
    for cell, origin, edited in old:
        worked.update([origin, *defined_names(cell)] * edited)
        if origin is None or origin not in course:
            has_id = isinstance(cell.get("id"), str) and ids.count(cell["id"]) == 1
            below[anchor] += [cell if has_id else _as_their_own(cell)] * edited
            kept["added cell"] += edited
            continue
        anchor, new = origin, fresh[origin]
        is_replaced = edited and origin in changed and origin not in stubs
        if is_replaced and has_tag(new, "parameters"):
            lacks_one = {*defined_names(new)} - {*defined_names(cell)}
            source = f"{new['source']}\n" * bool(lacks_one) + cell["source"]
            course[origin] = new | {"source": source}
        elif is_replaced:
            runs = wanted & cell_names(cell)[0] or asked & {*defined_names(cell)}
            above[origin] = [_as_their_own(cell) if runs else _as_text(_REPLACED, cell)]
        elif edited or (fingerprint(cell) == current[origin] and origin != TALLY):
            metadata = cell["metadata"] | new["metadata"]
            course[origin] = cell | {"id": origin, "metadata": metadata}
        kept["answer" if origin in stubs else "edited cell"] += edited

    cells, news, keys = below[""], [], [*fresh, ""]
    for row, (key, title) in enumerate(zip(fresh, work.headings(ours["cells"]))):
        if has_tag(fresh[key], "check") or key == TALLY:
            fresh[key]["outputs"] = []  # "not attempted" may not be true of them
        if key in stubs and worked & {key, *stubs[key]}:
            parts = ["prompt", "stub"] + ["check"] * has_tag(fresh[key], "exercise")
            near = zip(parts, keys[row - 1 :])
            if what := " and ".join(part for part, each in near if each in changed):
                news.append(f"{[*stubs[key], title][0]} ({what})")
                note = f"The last update changed this exercise's {what}."
                note += " The new stub is:" * (key in changed)
                cells.append(_as_text(note, fresh[key] if key in changed else {}, NOTE))
                current[cells[-1]["id"]] = fingerprint(cells[-1])
        cells += [*above[key], course[key], *below[key]]
    digests = ours["metadata"].get(work.CHECK_DIGESTS, {})
    stamps = {STAMP: current, work.CHECK_DIGESTS: digests}
    ours = ours | {"metadata": ours["metadata"] | theirs["metadata"] | stamps}
    return ours | {"cells": _runnable(cells, old, fresh, asked)}, +kept, news
