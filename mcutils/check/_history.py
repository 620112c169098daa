"""Notice an answer whose cell was run again, and stopped before it was redefined.

The kernel then still holds the old function, and a tick for that would mislead.
"""

import ast
import linecache
import re
from types import FunctionType
from typing import Any

from ._code import reach


def outdated_function(answer: Any, notebook: dict[str, Any]) -> str:
    """Name the answer, or a helper of it, if the latest cell to define it failed."""
    cells = [cell.strip() for cell in notebook.get("_ih", [])]  # IPython's history
    if not cells:
        return ""
    for function in reach(answer).students_functions:
        is_in_use = notebook.get(function.__name__) is function
        if is_in_use and _has_later_version(function, cells):
            return function.__name__
    return ""


def _has_later_version(function: FunctionType, cells: list[str]) -> bool:
    own_cell = "".join(linecache.getlines(function.__code__.co_filename)).strip()
    if own_cell not in cells:
        return False  # it came from a file, so there is no telling
    name = function.__name__
    for cell in reversed(cells):
        if cell == own_cell:
            break
        if re.search(rf"(?m)^{name} *=", cell):
            return False  # the student has put the old one back
        if "run_cell_magic" in cell and f"def {name}" in cell:
            return False  # what a magic such as %%time ran is not on record
        if _defines(cell, name):
            return True
    return False


def _defines(cell: str, name: str) -> bool:
    if name not in cell:
        return False
    try:
        statements = ast.parse(cell).body
    except (SyntaxError, ValueError):
        return bool(re.search(rf"(?m)^\s*def\s*{name}\b", cell))
    return any(isinstance(s, ast.FunctionDef) and s.name == name for s in statements)
