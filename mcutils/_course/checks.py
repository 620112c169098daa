"""Where a notebook's checks are kept, and how to tell that one has changed."""

import ast
from pathlib import Path

from .contents import lecture_folder
from .work import fingerprint

PREFIX = "check_"  # and the exercise's name: the function that judges it


def file_name(notebook: str) -> str:
    """The file of a notebook's checks, from the folder that holds the notebook."""
    return f"checks/{notebook}.py"


def files_of(notebooks: list[Path]) -> list[Path]:
    """The files of checks that these notebooks have. One with no exercise has none."""
    files = [path.parent / file_name(path.stem) for path in notebooks]
    return [file for file in files if file.is_file()]


def folders() -> list[Path]:
    """A kernel starts in its notebook's folder, whose files suit that notebook best."""
    return [Path.cwd(), lecture_folder()]


def copies_of(name: str) -> list[Path]:
    """Each copy of one of the course's files that a running notebook can see."""
    return [folder / name for folder in folders() if (folder / name).is_file()]


def how_to_get(notebook: str) -> str:
    return (
        f"Install the version of the course that {notebook} came with: run  %pip "
        "install PATH  in a new cell, where PATH is its folder or wheel, and restart "
        f"the kernel. Or put its {file_name(notebook)} beside this notebook."
    )


def sources(text: str) -> dict[str, str]:
    """Map each exercise in a file to its check's text, with that of all it uses."""
    lines = text.splitlines()
    definitions: dict[str, ast.stmt] = {}
    for statement in ast.parse(text).body:
        for name in _names_defined(statement):
            definitions[name] = statement
    found = {}
    for name, statement in definitions.items():
        if name.startswith(PREFIX):
            used = _with_all_it_uses(statement, definitions, [])
            parts = ["\n".join(lines[s.lineno - 1 : s.end_lineno]) for s in used]
            found[name.removeprefix(PREFIX)] = "\n".join(parts)
    return found


def digests(text: str) -> dict[str, str]:
    """A digest of each check in a file. A notebook carries them in its metadata."""
    return {name: fingerprint({"source": code}) for name, code in sources(text).items()}


def _names_in(node: ast.AST) -> list[str]:
    return [each.id for each in ast.walk(node) if isinstance(each, ast.Name)]


def _names_defined(statement: ast.stmt) -> list[str]:
    if isinstance(statement, ast.FunctionDef | ast.ClassDef):
        return [statement.name]
    if isinstance(statement, ast.Assign):
        return _names_in(statement.targets[0])
    return []


def _with_all_it_uses(
    statement: ast.stmt, definitions: dict[str, ast.stmt], found: list[ast.stmt]
) -> list[ast.stmt]:
    found.append(statement)
    for name in _names_in(statement):
        if name in definitions and definitions[name] not in found:
            _with_all_it_uses(definitions[name], definitions, found)
    return found
