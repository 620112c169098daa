"""Build the website from the lectures, the docs and the docstrings (make site)."""

import base64
import html
import io
import shutil
import sys
import tempfile
from collections.abc import Collection
from pathlib import Path

import nbformat
from nbformat import NotebookNode
from PIL import Image
from sphinx.cmd.build import build_main

from mcutils._course.work import STAMP, stamp

from ..course import BUILD, COURSE, LECTURES, ROOT, SETTINGS, WIDGET, title
from . import catalogue, slider_stops, slides
from .edition import BYLINE, needs_a_kernel, published, unlink

_STOPS = "slides/assets/stops"  # the pages and the decks share these pictures
_GUARD = "install-guard"
_THUMBNAIL = (800, 800)


def as_page(path: Path, notebook: NotebookNode) -> NotebookNode:
    """Return a notebook as the site shows it, with links to its other forms."""
    notebook.cells = [cell for cell in notebook.cells if not needs_a_kernel(cell)]
    # This cell only says how to install the course.
    notebook.cells = [cell for cell in notebook.cells if cell.id != _GUARD]
    for cell in notebook.cells:
        if cell.source.startswith("<details>"):
            cell.source = f"::::{{container}} no-search\n{cell.source}\n::::"
        for output in cell.get("outputs", []):
            output.get("data", {}).pop(WIDGET, None)
    heading, _, opening = notebook.cells[0].source.partition("\n")
    deck = f'<a href="slides/{path.stem}.html">Slides</a> ' if path in LECTURES else ""
    links = (
        f'<p class="formats">{deck}'
        f'<a href="notebooks/{path.name}" download>Notebook</a> '
        "The notebook runs the code and checks your exercises.</p>"
    )
    notebook.cells[0].source = f"{heading}\n\n{links}\n{opening}"
    return notebook


def _card(path: Path, notebook: NotebookNode, covers: Path) -> str:
    """A picture, a title and a question, in Markdown. The picture goes to `covers`."""
    picture = ""
    if cover := catalogue.cover(notebook):
        small = Image.open(io.BytesIO(base64.b64decode(cover.png))).convert("RGB")
        small.thumbnail(_THUMBNAIL, Image.Resampling.LANCZOS)
        small.save(covers / f"{path.stem}.webp", quality=85)
        picture = (
            f'<img src="covers/{path.stem}.webp" alt="{html.escape(cover.alt)}" '
            'loading="lazy">'
        )
    return (
        f":::{{container}} course-card\n{picture}\n\n"
        f"[{title(notebook)}]({path.name})\n\n{catalogue.question(notebook)}\n:::\n"
    )


def _gallery(caption: str, notebooks: dict[Path, NotebookNode], covers: Path) -> str:
    if not notebooks:
        return ""
    cards = "".join(_card(*each, covers) for each in notebooks.items())
    names = "\n".join(path.stem for path in notebooks)
    return (
        f"::::{{container}} gallery\n{cards}::::\n\n"
        f"```{{toctree}}\n:caption: {caption}\n:hidden:\n\n{names}\n```"
    )


def _write_gathered_pages(
    notebooks: dict[Path, NotebookNode], source: Path, pages: Path
) -> None:
    """Complete the manual's pages and the bibliography from the notebooks."""
    covers = pages / "covers"
    covers.mkdir()
    lectures = {path: nb for path, nb in notebooks.items() if path in LECTURES}
    others = {path: nb for path, nb in notebooks.items() if path not in LECTURES}
    parts = {
        "Title": f"# {SETTINGS.title}\n\n{BYLINE}",
        "Lectures": _gallery("Lectures", lectures, covers),
        "Labs": _gallery("Labs and problems", others, covers),
    }
    for file in source.glob("*.md"):
        text = unlink(file.read_text(encoding="utf-8"), notebooks)
        for name, part in parts.items():
            text = text.replace(f"<!-- {name} -->", part)
        file.write_text(text, encoding="utf-8")
    sources = catalogue.bibliography(list(notebooks))
    (source / "bibliography.md").write_text(sources, encoding="utf-8")


def build(
    folder: Path = BUILD / "site",
    course: list[Path] = COURSE,
    *,
    moving: Collection[Path] = COURSE,
) -> None:
    """Replace `folder` with the site. Any warning from Sphinx is an error.

    The notebooks in `moving` are run, to draw their sliders. The rest show stills.
    """
    notebooks = {path: published(path, course) for path in course}
    with tempfile.TemporaryDirectory() as scratch:
        source, pages = Path(scratch, "source"), Path(scratch, "pages")
        shutil.copytree(ROOT / "docs", source)
        shutil.copy(slides.DECK / "slider.js", source / "_static")
        (pages / "notebooks").mkdir(parents=True)
        _write_gathered_pages(notebooks, source, pages)
        for path, notebook in notebooks.items():
            notebook.metadata[STAMP] = stamp(notebook)  # as its reader gets it
            nbformat.write(notebook, pages / "notebooks" / path.name)
            if path in moving:
                slider_stops.animate(notebook, path, pages / _STOPS, _STOPS)
            nbformat.write(as_page(path, notebook), source / path.name)
        options = ["--quiet", "--fail-on-warning", "--doctree-dir", f"{scratch}/trees"]
        for setting in ("project", "html_title"):
            options += ["--define", f"{setting}={SETTINGS.title}"]
        if build_main([*options, str(source), str(pages)]):
            sys.exit("The site was not built: see the warnings above.")
        lectures = [path for path in course if path in LECTURES]
        slides.build(lectures, pages / "slides", course, moving=moving)
        (pages / ".nojekyll").touch()  # or GitHub Pages drops _static
        shutil.rmtree(folder, ignore_errors=True)
        shutil.copytree(pages, folder)


if __name__ == "__main__":
    build()
    print(BUILD / "site" / "index.html")
