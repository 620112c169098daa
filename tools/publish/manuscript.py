"""Arrange the course as one page of HTML, for `book` to print."""

import html
import re
from collections.abc import Collection
from dataclasses import dataclass, field
from pathlib import Path

import jinja2
import matplotlib
from nbformat import NotebookNode

from mcutils._course.work import headings

from ..course import ROOT, SETTINGS, has_tag, read
from . import catalogue, slider_stops
from .edition import BYLINE, needs_a_kernel, published
from .markup import CODE_COLOURS, markdown, mathjax, relink, render

_PAPER = Path(__file__).with_name("paper")
_HEADING = re.compile(r"<h([1-3])[^>]*>(.*?)</h\1>", re.S)


@dataclass
class Chapter:
    anchor: str
    title: str = ""  # in HTML, as are the rest
    body: str = ""
    sections: dict[str, str] = field(default_factory=dict)  # anchor: title

    def add(self, page: str) -> None:
        self.body += _HEADING.sub(self._note_heading, page)

    def _note_heading(self, heading: re.Match[str]) -> str:
        level, words = heading.groups()
        if level == "1" and not self.title:
            self.title = words
            return f'<h1 id="{self.anchor}">{words}</h1>'
        if level == "3":
            return f"<h3>{words}</h3>"
        anchor = f"{self.anchor}-{len(self.sections) + 1}"
        self.sections[anchor] = words
        return f'<h2 id="{anchor}">{words}</h2>'


def plain(title: str) -> str:
    """Return a heading without its markup, for a bookmark or a running head."""
    return html.unescape(re.sub(r"<[^>]+>|[$\\{}]", "", title))


def _page_of(anchor: str, words: str) -> str:
    return f'<a class="turn" href="#{anchor}">{words} <span class="page"></span></a>'


def _chapter(path: Path, notebook: NotebookNode, solutions: Chapter) -> Chapter:
    """Return a notebook as a chapter, less what it adds to `solutions`."""
    chapter, above, answers = Chapter(path.stem), headings(notebook.cells), []
    for number, cell in enumerate(notebook.cells):
        if needs_a_kernel(cell):
            continue
        page = render(cell)
        if has_tag(cell, "solution"):
            here, there = f"{path.stem}-asked-{number}", f"{path.stem}-solved-{number}"
            chapter.add(f'<p id="{here}">{_page_of(there, "Solution on page")}</p>')
            words = re.sub(r"</?details>|<summary>.*?</summary>", "", page, flags=re.S)
            exercise = _HEADING.sub(r"\2", markdown(f"### {above[number]}"))
            answers.append(
                f'<h4 id="{there}">{exercise} {_page_of(here, "from page")}</h4>'
                + _HEADING.sub(r"<h5>\2</h5>", words)
            )
        else:
            chapter.add(page.replace("<details>", "<details open>"))
    if answers:
        solutions.add(f"<h2>{chapter.title}</h2>{''.join(answers)}")
    return chapter


def _appendix(anchor: str, text: str) -> Chapter:
    chapter = Chapter(anchor)
    chapter.add(markdown(text))
    return chapter


def chapters(course: list[Path], moving: Collection[Path]) -> list[Chapter]:
    """Return the notebooks and the back of the book.

    The notebooks in `moving` are run, to show three stops of each slider.
    """
    solutions, found = _appendix("solutions", "# Solutions"), []
    for path in course:
        notebook = published(path, course)
        if path in moving:
            drawn = slider_stops.sliders(path)
            slider_stops.replace(notebook, [*map(slider_stops.stills, drawn)])
        found.append(_chapter(path, notebook, solutions))
    notation = (ROOT / "docs/notation.md").read_text(encoding="utf-8")
    if solutions.sections:
        found.append(solutions)
    found += [
        _appendix("notation", notation),
        _appendix("bibliography", catalogue.bibliography(course)),
    ]
    inside = {chapter.anchor: f"#{chapter.anchor}" for chapter in found}
    for chapter in found:
        chapter.body = relink(chapter.body, inside)
    return found


def as_html(course: list[Path], parts: list[Chapter]) -> str:
    template = jinja2.Template((_PAPER / "book.html.j2").read_text(encoding="utf-8"))
    return template.render(
        title=SETTINGS.title,
        byline=BYLINE,
        chapters=parts,
        has_all_solutions=not any(map(SETTINGS.withholds, course)),
        cover=catalogue.cover(read(course[0])),
        plain=plain,
        paper=_PAPER.as_uri(),
        # These come with matplotlib, so the book looks the same on every machine.
        fonts=Path(matplotlib.get_data_path(), "fonts/ttf").as_uri(),
        mathjax=mathjax("tex-chtml-full.js").as_uri(),
        code_colours=CODE_COLOURS,
    )
