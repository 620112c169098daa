"""Arrange a merged notebook so that a student's own cells do not stop Run All."""

from .aside import as_text
from .revision import Revision
from .work import Json, Match, cell_names, is_stub

# For the text of each cell that they wrote: the text that defined each name it uses.
Uses = dict[str, dict[str, str]]


def runnable(cells: list[Json], old: list[Match], revision: Revision) -> list[Json]:
    """`old` is their notebook before the merge, in which their cells did run."""
    uses = _uses(old)
    ordered = _helpers_first(cells, uses, revision)
    return _set_aside_what_cannot_run(ordered, uses, revision)


def _uses(old: list[Match]) -> Uses:
    uses: Uses = {}
    defined_by: dict[str, str] = {}
    for cell, _, edited in old:
        defines, needs = cell_names(cell)
        used = needs & defined_by.keys() if edited else set()
        uses[cell["source"]] = {name: defined_by[name] for name in used}
        for name in defines:
            defined_by[name] = cell["source"]
    return uses


def _helpers_first(cells: list[Json], uses: Uses, revision: Revision) -> list[Json]:
    """Move each cell that they added above the first cell that uses it."""
    waiting = list(cells)
    placed = []

    def place(cell: Json) -> None:
        waiting.remove(cell)
        helpers = uses.get(cell["source"], {}).values()
        for other in list(waiting):
            is_added = other["id"] not in revision.cells
            if is_added and other["source"] in helpers and other in waiting:
                place(other)
        placed.append(cell)

    while waiting:
        place(waiting[0])
    return placed


def _set_aside_what_cannot_run(
    cells: list[Json], uses: Uses, revision: Revision
) -> list[Json]:
    """Turn a cell into text if it needs a name that has gone, unless it answers."""
    result = []
    defined: set[str] = set()
    for cell in cells:
        gone = uses.get(cell["source"], {}).keys() - defined
        if not gone or is_stub(cell) or revision.holds_an_answer(cell):
            result.append(cell)
        else:
            remark = f"Your cell needs `{min(gone)}`, which no cell above now defines."
            result.append(as_text(remark, cell))
            if cell["id"] in revision.cells:
                result.append(revision.cells[cell["id"]])
        defines, _ = cell_names(result[-1])
        defined |= defines
    return result
