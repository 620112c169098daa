"""Find a notebook's solutions. A wheel's build runs this file alone, as a script."""

import re
from collections.abc import Mapping, Sequence
from typing import Any

Cell = Mapping[str, Any]

FOLD = r"<summary>\W*(?:<\w+>)?(?:Solution|Model answer|Marking guide)"


def _tags(cell: Cell) -> list[str]:
    return cell["metadata"].get("tags") or []


def is_solution(cell: Cell) -> bool:
    """Its fold gives a solution away, even if it has lost its tag."""
    text = "".join(cell["source"])
    is_folded = re.match(rf"\s*<details[^>]*>\s*{FOLD}", text, re.I)
    return "solution" in _tags(cell) or bool(is_folded)


def ids_to_withhold(cells: Sequence[Cell]) -> set[str]:
    """The solutions, and for problems on paper the folded code that confirms them.

    In a notebook with stubs, such code stays: later cells may need what it defines.
    """
    has_stubs = any("stub" in cell["metadata"] for cell in cells)
    found = set()
    in_solution = False
    for cell in cells:
        confirms = in_solution and not has_stubs and "hide-input" in _tags(cell)
        in_solution = is_solution(cell) or confirms
        if in_solution:
            found.add(cell["id"])
    return found
