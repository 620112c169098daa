"""A notebook as this course publishes it: no dead link, and no solution too early."""

import re
import sys
from collections.abc import Collection
from pathlib import Path

from nbformat import NotebookNode

from mcutils._course.solutions import ids_to_withhold
from mcutils._course.work import STAMP, TALLY, has_tag, headings, stamp

from ..course import COURSE, SETTINGS, read, short_name
from .withhold import MayHoldAnAnswer, refuse_stray_answers, shows_work

BYLINE = " · ".join(filter(None, [SETTINGS.instructor, SETTINGS.term]))
FULL_TITLE = " · ".join(filter(None, [SETTINGS.title, BYLINE]))

_LINK = re.compile(r"\[([^\[\]]*)\]\(([^():/]+\.ipynb)(#[^()]*)?\)")


def needs_a_kernel(cell: NotebookNode) -> bool:
    """Without one, a check has nothing to judge, and its code holds the answer."""
    return has_tag(cell, "check") or cell.id.startswith(TALLY)


def unlink(text: str, course: Collection[Path] = COURSE) -> str:
    """Keep only the words of a Markdown link to a notebook that is left out."""
    names = {path.name for path in course}
    return _LINK.sub(lambda link: link[0] if link[2] in names else link[1], text)


def warn_if_stale(path: Path, notebook: NotebookNode) -> None:
    """Say so if the text has changed since `make notebooks` last stored its outputs."""
    then, now = notebook.metadata.get(STAMP, {}), stamp(notebook)
    if then != now:
        places = zip(notebook.cells, headings(notebook.cells))
        edited = [place for cell, place in places if then.get(cell.id) != now[cell.id]]
        where = f', first under "{edited[0]}"' if edited else ""
        print(
            f"WARNING: {path.name} was edited after its outputs were stored{where}. "
            f"They may be wrong: run make notebooks NB={short_name(path)}.",
            file=sys.stderr,
        )


def drop_dead_links(notebook: NotebookNode, course: Collection[Path] = COURSE) -> None:
    for cell in notebook.cells:
        if cell.cell_type == "markdown":
            cell.source = unlink(cell.source, course)


def _refuse_answers(path: Path, notebook: NotebookNode) -> None:
    """Its outputs and sliders would show an answer, even with the stub blanked."""
    fault = f"Nothing was published: the solutions of {path.name} are withheld, but"
    try:
        refuse_stray_answers(notebook)
    except MayHoldAnAnswer as doubt:
        sys.exit(f"{fault} it may hold one. {doubt}")
    if any(map(shows_work, notebook.cells)):
        sys.exit(
            f"{fault} an answer was typed in it. Blank the stub, and run make "
            f"notebooks NB={short_name(path)}."
        )


def published(path: Path, course: Collection[Path] = COURSE) -> NotebookNode:
    notebook = read(path)
    warn_if_stale(path, notebook)
    if SETTINGS.withholds(path):
        _refuse_answers(path, notebook)
        withheld = ids_to_withhold(notebook.cells)
        notebook.cells = [cell for cell in notebook.cells if cell.id not in withheld]
    drop_dead_links(notebook, course)
    return notebook
