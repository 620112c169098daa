"""Merge the course's corrections into an adapted notebook, cell by cell.

Git merges lines, and both sides' outputs and stamps are lines too, so it would leave a
file that Jupyter cannot open. Cells keep their ids, so they can be paired exactly.
Throughout, `base` is the version from which both `yours` and `new` began.
"""

import tempfile
from dataclasses import dataclass, field
from pathlib import Path

from mcutils._course.work import TALLY, Json, has_tag, headings

from . import git

# Release 1.2 kept each check in its cell, and wrote the tally afresh from them.
_CALLS_ITS_FILE = "check.exercise("
_WRITTEN_TALLY = "`make notebooks` writes its lists."


@dataclass
class Outcome:
    notebook: Json
    conflicts: list[str] = field(default_factory=list)  # the headings above them
    remarks: list[str] = field(default_factory=list)


def merge(base: Json, yours: Json, new: Json) -> Outcome:
    metadata = _merge_keys(base["metadata"], yours["metadata"], new["metadata"])
    cells: list[Json] = []
    outcome = Outcome(new | {"cells": cells, "metadata": metadata})
    versions = [{c["id"]: c for c in each["cells"]} for each in (base, yours, new)]
    under = _headings(new) | _headings(yours)
    for key in _order(*map(list, versions)):
        before, your_cell, new_cell = (version.get(key) for version in versions)
        if your_cell and new_cell:
            cell = _merge_cell(before, your_cell, new_cell, under[key], outcome)
            cells.append(cell)
        elif lone := _on_one_side(before, your_cell, new_cell, under[key], outcome):
            cells.append(lone)
    return outcome


def _headings(notebook: Json) -> dict[str, str]:
    ids = [cell["id"] for cell in notebook["cells"]]
    return dict(zip(ids, headings(notebook["cells"])))


def _merge_keys(base: Json, yours: Json, new: Json) -> Json:
    """Keep each entry that you changed, added or deleted, and take the rest anew."""
    merged = {}
    for key in yours | new:
        side = new if yours.get(key) == base.get(key) else yours
        if key in side:
            merged[key] = side[key]
    return merged


def _order(base: list[str], yours: list[str], new: list[str]) -> list[str]:
    """Your order if you moved a cell, or else the course's, with every id of both."""
    you_moved = [k for k in yours if k in base] != [k for k in base if k in yours]
    order, other = (list(yours), new) if you_moved else (list(new), yours)
    place = 0
    for key in other:
        if key not in order:
            order.insert(place, key)  # after the cell that it followed
        place = order.index(key) + 1
    return order


def _on_one_side(
    base: Json | None,
    yours: Json | None,
    new: Json | None,
    heading: str,
    outcome: Outcome,
) -> Json | None:
    """An added cell stays. A deleted one goes, unless you have edited it."""
    if base is None:
        return yours or new
    if yours and yours["source"] != base["source"]:
        outcome.remarks.append(
            f'Under "{heading}", the course deleted a cell that you edited. It stays.'
        )
        return yours
    if new and new["source"] != base["source"]:
        outcome.remarks.append(
            f'Under "{heading}", the course changed a cell that you deleted. It '
            "stays deleted."
        )
    return None


def _merge_cell(
    base: Json | None, yours: Json, new: Json, heading: str, outcome: Outcome
) -> Json:
    before = base or {"source": "", "metadata": {}, "cell_type": new["cell_type"]}
    metadata = _merge_keys(before["metadata"], yours["metadata"], new["metadata"])
    is_edited = any(yours[key] != before[key] for key in ("source", "cell_type"))
    if not is_edited or (yours["id"] == TALLY and _WRITTEN_TALLY in yours["source"]):
        return new | {"metadata": metadata}
    cell = yours | {"metadata": metadata}
    if new["source"] in (before["source"], yours["source"]):
        return cell
    if _has_moved_to_a_file(yours, new):
        outcome.remarks.append(
            f'Under "{heading}", your check stays in its cell, and is used in place '
            "of the course's in notebooks/checks."
        )
        return cell
    text, is_clean = _merge_text(before["source"], yours["source"], new["source"])
    if not is_clean:
        outcome.conflicts.append(heading)
    return cell | {"source": text}


def _has_moved_to_a_file(yours: Json, new: Json) -> bool:
    """Whether you edited a check in its cell, where the course now only calls one."""
    is_call = has_tag(new, "check") and _CALLS_ITS_FILE in new["source"]
    return is_call and _CALLS_ITS_FILE not in yours["source"]


def _merge_text(base: str, yours: str, new: str) -> tuple[str, bool]:
    """Return git's merge, with any conflict marked, and whether it is clean."""
    with tempfile.TemporaryDirectory() as scratch:
        files, labels = [], []
        for label, text in {"yours": yours, "base": base, "course": new}.items():
            file = Path(scratch, label)
            file.write_bytes(f"{text}\n".encode())
            files.append(str(file))
            labels += ["-L", label]
        done = git.attempt("merge-file", "--stdout", *labels, *files)
    if not done.stdout:
        git.fail(done)
    return done.stdout.decode().removesuffix("\n"), done.returncode == 0


def report(name: str, outcome: Outcome) -> None:
    file = Path(name)
    print(f"Merged the corrections into your {file.name}.")
    for remark in outcome.remarks:
        print(f"  {remark}")
    for heading in outcome.conflicts:
        print(f'  Under "{heading}", a cell has a conflict for you to settle.')
    print(f"  Store its outputs afresh: make notebooks NB={file.stem}")
