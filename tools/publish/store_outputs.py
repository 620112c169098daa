"""Refresh the outputs stored in the lectures (make notebooks)."""

import copy
import re
import sys
from collections.abc import Container
from pathlib import Path

import nbformat
from nbformat import NotebookNode

from mcutils._course import checks
from mcutils._course.work import CHECK_DIGESTS, STAMP, headings, stamp

from ..course import (
    TIMING,
    WIDGET,
    checks_text,
    exercises,
    has_tag,
    read,
    select,
    stubs,
    tagged,
)
from ..exercise_files import tables
from ..kernel import CellFailed, execute

_METADATA = {
    "kernelspec": {"display_name": "Python 3", "language": "python", "name": "python3"},
    "language_info": {"name": "python", "pygments_lexer": "ipython3"},
    "rise": {
        "center": False,
        "controls": False,
        "height": 720,
        "scroll": True,
        "theme": "serif",  # the default one fetches its fonts from the web
        "transition": "none",
        "width": 1280,
    },
}


def _steady(outputs: list[NotebookNode]) -> list[NotebookNode]:
    """Blank the widgets' ids, which differ between equal runs."""
    for output in outputs:
        if WIDGET in output.get("data", {}):
            output.data[WIDGET]["model_id"] = "0" * 32
    return outputs


def _record_stubs(fresh: NotebookNode, known: Container[str]) -> None:
    """Keep each stub's blank text, so that an answer typed in class never ships."""
    for name, exercise in exercises(fresh).items():
        if "not attempted" not in str(exercise.check.outputs):
            sys.exit(
                f"The stub of {name} holds an answer. Its blank text was:\n"
                f"{exercise.stub.metadata.get('stub', '')}\nA stub must return ..., so "
                'that its check says "not attempted". Nothing was stored.'
            )
    for cell in stubs(fresh):
        # A copied cell has an id of its own, but carries the original's record.
        if cell.id not in known or "stub" not in cell.metadata:
            cell.metadata.stub = cell.source
        if cell.source != cell.metadata.stub:
            sys.exit(
                f"This stub has been typed in:\n{cell.source}\nIt was:\n"
                f"{cell.metadata.stub}\nPut that back. Or, if students are to get the "
                "new text, run this command again with STUBS=new."
            )


def with_outputs(
    stored: NotebookNode, executed: NotebookNode, new_stubs: bool = False
) -> NotebookNode:
    """Return `stored` with the new outputs, and nothing else of the run."""
    fresh = copy.deepcopy(stored)
    fresh.metadata = nbformat.from_dict(_METADATA | {STAMP: stamp(stored)})
    for cell, run in zip(fresh.cells, executed.cells, strict=True):
        if cell.cell_type == "code":
            cell.outputs = _steady(run.outputs)
            cell.execution_count = run.execution_count
        if has_tag(cell, "hide-input"):
            # Exporters read the tag; JupyterLab and the live slides read this.
            cell.metadata["jupyter"] = {"source_hidden": True}
    _record_stubs(fresh, {} if new_stubs else stored.metadata.get(STAMP, {}))
    return fresh


def _without_timings(notebook: NotebookNode) -> NotebookNode:
    bare = copy.deepcopy(notebook)
    for cell in tagged(bare, TIMING):
        cell.outputs = [bool(cell.outputs)]
    return bare


def _check_digests(path: Path, notebook: NotebookNode) -> dict[str, str]:
    """Return a digest of each check in its file, or exit if a cell calls a lost one."""
    file = f"notebooks/{checks.file_name(path.stem)}"
    try:
        digests = checks.digests(checks_text(path.stem))
    except SyntaxError as error:
        sys.exit(f"{file} has an error at line {error.lineno}: {error.msg}.")
    for name, exercise in exercises(notebook).items():
        if exercise.checked_in not in ("", path.stem):
            sys.exit(
                f'The check of {name} names "{exercise.checked_in}". Write '
                f'"{path.stem}" there, and put its function in {file}.'
            )
        if exercise.checked_in and name not in digests:
            sys.exit(f"{name} has no check: add def check_{name}({name}) to {file}.")
    return digests


def _refuse_conflicts(path: Path, notebook: NotebookNode) -> None:
    """Marks in a cell of prose would not stop the run, and so would be published."""
    for cell, heading in zip(notebook.cells, headings(notebook.cells)):
        if re.search(r"^(<{7}|>{7}) ", cell.source, re.M):
            sys.exit(
                f'{path.name} still has the marks of a conflict under "{heading}". '
                "Keep the lines that you want between <<<<<<< and >>>>>>>, and delete "
                "the rest with the marks."
            )


def store(path: Path, new_stubs: bool = False) -> bool:
    """Store new outputs, unless only timings moved. Return whether it wrote."""
    stored = read(path)
    _refuse_conflicts(path, stored)
    tables(path)  # a malformed exercise is refused before the run
    digests = _check_digests(path, stored)
    fresh = with_outputs(stored, execute(stored), new_stubs)
    fresh.metadata[CHECK_DIGESTS] = digests
    if read(path) != stored:
        sys.exit(f"{path.name} was edited while it ran, so it is left alone.")
    changed = _without_timings(fresh) != _without_timings(stored)
    if changed:
        nbformat.write(fresh, path)
    return changed


def main(name: str = "", stub_text: str = "") -> None:
    if stub_text not in ("", "new"):
        sys.exit(f"STUBS={stub_text} is refused: give STUBS=new, or leave it out.")
    for path in select(name):
        try:
            changed = store(path, new_stubs=bool(stub_text))
        except CellFailed as failure:
            sys.exit(f"{path.name} is left as it was. {failure}")
        print(path.name, "refreshed" if changed else "is up to date")


if __name__ == "__main__":
    main(*sys.argv[1:])
