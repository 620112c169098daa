"""Read the course: its list of notebooks, their cells and their exercises."""

import copy
import re
import sys
from pathlib import Path
from typing import NamedTuple

import nbformat
from nbformat import NotebookNode

from mcutils._course import checks
from mcutils._course.contents import contents
from mcutils._course.work import defined_names, has_tag, headings, is_stub

ROOT = Path(__file__).resolve().parent.parent
BUILD = ROOT / "build"
NOTEBOOKS = ROOT / "notebooks"
SETTINGS = contents(NOTEBOOKS)
COURSE = SETTINGS.notebooks
LECTURES = [path for path in COURSE if path.name[0].isdigit()]
LABS = [path for path in COURSE if path.name.startswith("lab_")]

TIMING = "nbval-ignore-output"  # the tag of the only cells whose output may vary
WIDGET = "application/vnd.jupyter.widget-view+json"

_FIVE_CELLS = (
    "An exercise is five cells: a prompt, a stub tagged exercise, a check tagged "
    "check, a hint, and a solution tagged solution with one python block in it. "
    "Tags are set in JupyterLab's property inspector."
)


class Exercise(NamedTuple):
    names: list[str]  # the functions that its stub defines
    heading: str
    stub: NotebookNode
    check: NotebookNode
    solution: str  # the code that is printed

    @property
    def name(self) -> str:
        """What marks and tests know it by, wherever it stands in the notebook."""
        return self.names[0]

    @property
    def checked_in(self) -> str:
        """The notebook whose file of checks its cell names, or "" if it names none."""
        call = re.search(r"check\.exercise\(\s*[\"'](.+?)[\"']", self.check.source)
        return call[1] if call else ""


def short_name(path: Path) -> str:
    """A lecture's number, a lab's letter, or a first word: what NB= takes."""
    return path.stem.removeprefix("lab_").partition("_")[0]


def label(path: Path) -> str:
    name = short_name(path)
    if name.isdigit():
        return f"Lecture {int(name)}"
    return f"Lab {name.upper()}" if path.name.startswith("lab_") else name.title()


def find(name: str) -> Path:
    """Return the notebook called 4, 04, a, 04_rejection or the like, or exit."""
    wanted = name.zfill(2) if name.isdigit() else name.lower()
    found = [
        path
        for path in COURSE
        if wanted in (short_name(path), f"lab_{short_name(path)}")
        or wanted in (path.stem.lower(), path.name.lower())
    ]
    if len(found) > 1:
        sys.exit(f"NB={name} could be {' or '.join(path.stem for path in found)}.")
    if not found:
        sys.exit(
            f"NB={name} names no lecture or lab in notebooks/course.toml. Give the "
            f"number or letter of one of: {', '.join(path.stem for path in COURSE)}"
        )
    return found[0]


def select(name: str, among: list[Path] = COURSE) -> list[Path]:
    """Return the named notebook, or all of `among` for an empty name."""
    return [find(name)] if name else among


def read(path: Path) -> NotebookNode:
    return nbformat.read(path, as_version=4)


def title(notebook: NotebookNode) -> str:
    return notebook.cells[0].source.partition("\n")[0].lstrip("# ")


def tagged(notebook: NotebookNode, tag: str) -> list[NotebookNode]:
    return [cell for cell in notebook.cells if has_tag(cell, tag)]


def stubs(notebook: NotebookNode) -> list[NotebookNode]:
    """The cells in which a student answers: checked ones, and those marked by hand."""
    return [cell for cell in notebook.cells if is_stub(cell)]


def _printed_code(solution: NotebookNode) -> list[str]:
    return re.findall(r"```python\n(.*?)```", solution.source, re.S)


def exercises(notebook: NotebookNode) -> dict[str, Exercise]:
    """Return the checked exercises by name, or exit with what is amiss in one."""
    found, cells = dict[str, Exercise](), notebook.cells

    def insist(holds: object, fault: str) -> None:
        if not holds:
            sys.exit(f'In "{title(notebook)}", under "{heading}": {fault}')

    for place, (cell, heading) in enumerate(zip(cells, headings(cells))):
        if not has_tag(cell, "exercise"):
            is_blank = cell.cell_type == "code" and "return ..." in cell.source
            is_stray = has_tag(cell, "check") and not has_tag(
                cells[place - 1], "exercise"
            )
            insist(not is_blank and not is_stray, f"a stub has no tag. {_FIVE_CELLS}")
            continue
        names, below = defined_names(cell), cells[place + 1 : place + 4]
        insist(names, "the stub defines no function.")
        is_whole = len(below) == 3 and has_tag(below[0], "check")
        is_whole = is_whole and has_tag(below[2], "solution")
        insist(is_whole and len(_printed_code(below[2])) == 1, _FIVE_CELLS)
        name, check, (code,) = names[0], below[0], _printed_code(below[2])
        insist(
            name not in found and name != "notebook",
            f"the name {name} is taken. Rename the function in the stub, the check "
            "and the solution.",
        )
        for part, text in ("check", check.source), ("solution", code):
            mentions = re.search(rf"\b{name}\b", text)
            insist(
                mentions, f"the stub defines {name}, but the {part} does not use it."
            )
        found[name] = Exercise(names, heading, cell, check, code)
    return found


def main_line(notebook: NotebookNode) -> NotebookNode:
    """Return a copy without the sections whose heading says "(optional)"."""
    kept = copy.deepcopy(notebook)
    cells, kept.cells = kept.cells, []
    optional_level = None  # of the heading that began the optional section
    for cell in cells:
        heading = cell.cell_type == "markdown" and re.match("(#+) (.*)", cell.source)
        if heading and (optional_level is None or len(heading[1]) <= optional_level):
            optional_level = len(heading[1]) if "(optional)" in heading[2] else None
        if optional_level is None:
            kept.cells.append(cell)
    return kept


def checks_text(stem: str) -> str:
    """The text of a notebook's file of checks. One with no exercise has no file."""
    file = NOTEBOOKS / checks.file_name(stem)
    return file.read_text(encoding="utf-8-sig") if file.is_file() else ""


def check_code(exercise: Exercise) -> str:
    """The code of an exercise's check, whether it is in a file or in its cell."""
    if not exercise.checked_in:
        return exercise.check.source
    return checks.sources(checks_text(exercise.checked_in))[exercise.name]


def solved(notebook: NotebookNode) -> NotebookNode:
    """Return a copy with the code of each printed solution pasted over its stub."""
    done = copy.deepcopy(notebook)
    for stub in stubs(done):
        if stub.cell_type == "code":
            below = done.cells[done.cells.index(stub) :]
            solution = next(cell for cell in below if has_tag(cell, "solution"))
            (stub.source,) = _printed_code(solution)
    return done
