"""Write a page of feedback for each student, and one on the class."""

import re
from collections import Counter, defaultdict
from pathlib import Path
from typing import Any, NamedTuple

import jinja2

from ...course import title
from ..mark.results import Mark, Outcome
from ..sheet.row import Row
from ..sheet.sheet import Sheet
from . import prose

_SIGNS = {
    Outcome.PASSED: "✓",
    Outcome.FAILED: "✗",
    Outcome.UNATTEMPTED: "○",
    Outcome.UNJUDGED: "?",
}
_LONGEST_NAME = 60
_TEMPLATES = jinja2.Environment(
    loader=jinja2.FileSystemLoader(Path(__file__).parent), autoescape=True
)
_TEMPLATES.filters["prose"] = prose.render


class Summary(NamedTuple):
    """How the class did on one exercise."""

    counts: Counter[Outcome]
    mistakes: list[list[tuple[Row, Mark]]]  # grouped by diagnosis, the commonest first


def _summary(rows: list[Row], exercise: str) -> Summary:
    counts, alike = Counter[Outcome](), defaultdict(list)
    for row in rows:
        if mark := row.entry.findings.marks.get(exercise):
            counts[mark.outcome] += 1
            if mark.outcome in (Outcome.FAILED, Outcome.UNJUDGED):
                # Two verdicts are one diagnosis if they differ only in their numbers.
                diagnosis = re.sub(r"-?\d[\d,.]*(e[-+]?\d+)?", "", mark.message)
                alike[diagnosis].append((row, mark))
    return Summary(counts, sorted(alike.values(), key=len, reverse=True))


def _page_files(sheet: Sheet) -> dict[Row, Path]:
    """Names that are safe, and distinct even where capitals are not.

    They go by the record's order, so that sorting the sheet swaps no two pages.
    """
    rows = {row.entry: row for row in sheet.rows}
    files, taken = {}, set()
    for entry in sheet.record.entries:
        name = re.sub(r"[^\w -]", "_", entry.name)[:_LONGEST_NAME]
        while name.casefold() in taken:
            name += "_"
        taken.add(name.casefold())
        files[rows[entry]] = sheet.file.with_suffix("") / f"{name}.html"
    return files


def _render(template: str, sheet: Sheet, file: Path, **values: Any) -> None:
    assignment = sheet.assignment
    page = _TEMPLATES.get_template(template).render(
        title=title(assignment.notebook),
        signs=_SIGNS,
        exercises={name: each.heading for name, each in assignment.exercises.items()},
        questions={name: each.heading for name, each in assignment.questions.items()},
        points_possible=assignment.points_possible,
        **values,
    )
    file.write_text(page, encoding="utf-8", errors="replace")


def write_students_pages(sheet: Sheet) -> dict[Row, Path]:
    """They go in a folder beside the sheet, which has its name."""
    sheet.file.with_suffix("").mkdir(exist_ok=True)
    files = _page_files(sheet)
    for row, file in files.items():
        _render("feedback.html.j2", sheet, file, row=row)
    return files


def write_class_page(sheet: Sheet, pages: dict[Row, Path]) -> Path:
    authors = [row for row in sheet.rows if not row.leader]
    file = sheet.file.with_suffix(".html")
    _render(
        "class.html.j2",
        sheet,
        file,
        rows=sheet.rows,
        marked=sum(bool(row.author.findings.marks) for row in sheet.rows),
        by_hand=[r for r in authors if r.entry.written or r.entry.attachments],
        seed=sheet.record.seed,
        guides=sheet.assignment.questions.values(),
        links={row: f"{page.parent.name}/{page.name}" for row, page in pages.items()},
        summaries={
            name: _summary(authors, name) for name in sheet.assignment.exercises
        },
    )
    return file
