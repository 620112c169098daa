"""What the course has changed in a notebook since a student got their copy."""

import itertools
from dataclasses import dataclass

from . import work
from .work import TALLY, Json, defined_names, fingerprint, has_tag


@dataclass(frozen=True)
class Revision:
    cells: dict[str, Json]  # the course's cells as they are now, by id and in order
    changed: set[str]  # the ids of those that are new to this student
    stubs: dict[str, list[str]]  # the names that each stub asks for, by its id

    def holds_an_answer(self, cell: Json) -> bool:
        """Whether a cell defines a name that some exercise asks for."""
        asked = itertools.chain.from_iterable(self.stubs.values())
        return not set(asked).isdisjoint(defined_names(cell))


def compare(theirs: Json, ours: Json, stem: str) -> Revision:
    cells = {cell["id"]: _without_a_verdict(cell) for cell in ours["cells"]}
    changed = _with_new_text(theirs, ours, stem) | _with_a_new_check(theirs, ours)
    stubs = {key: defined_names(c) for key, c in cells.items() if work.is_stub(c)}
    return Revision(cells, changed, stubs)


def _without_a_verdict(cell: Json) -> Json:
    """The stored "not attempted" may not be true of this student."""
    if has_tag(cell, "check") or cell["id"] == TALLY:
        return cell | {"outputs": []}
    return cell


def _with_new_text(theirs: Json, ours: Json, stem: str) -> set[str]:
    before = work.handed_out(theirs, stem)
    # An editor may have lost the stamp, so any text that they have is not new.
    they_have = {fingerprint(cell) for cell in theirs["cells"]}
    return {
        key
        for key, text in work.stamp(ours).items()
        if text != before.get(key) and text not in they_have
    }


def _with_a_new_check(theirs: Json, ours: Json) -> set[str]:
    """The cells that call a check which has changed in its file."""
    revised = work.changed_checks(theirs, ours)
    return {
        check["id"]
        for stub, check in itertools.pairwise(ours["cells"])
        if has_tag(check, "check") and revised.intersection(defined_names(stub))
    }
