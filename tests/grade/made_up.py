"""Students with given marks, and a sheet as an instructor edits it."""

import csv
import io
import zipfile
from pathlib import Path

from tests.students import saved
from tools.course import NOTEBOOKS
from tools.grade.collect.assignment import read_assignment
from tools.grade.collect.owner import Owner
from tools.grade.collect.student import read_student
from tools.grade.collect.written import Written
from tools.grade.formats.files import File
from tools.grade.mark.findings import Findings, MarkedStudent
from tools.grade.mark.marks import with_marks
from tools.grade.mark.results import Mark, Outcome
from tools.grade.sheet.merge import merge
from tools.grade.sheet.storage import open_sheet, save_sheet

LAB = NOTEBOOKS / "lab_a_outbreak.ipynb"
FIRST, SECOND = "infection_chance", "outbreaks"  # its exercises
ESSAY = Written("Your recommendation", "Order 140 doses.")
_OUTCOMES = {"1": Outcome.PASSED, "0": Outcome.FAILED, "?": Outcome.UNJUDGED}


def _marks(points, path, reason=""):
    """`points` is as "10?", and the exercises after those are failed."""
    marks = {}
    for name, point in zip(read_assignment(path).exercises, points.ljust(20, "0")):
        outcome = _OUTCOMES[point]
        marks[name] = Mark(
            outcome, f"It {outcome}.", "", reason if point == "?" else ""
        )
    return marks


def student(name, points, id="", platform="", *, path=LAB, reason="", **findings):
    """With no `points`, their work cannot be read. With an id, they are from Canvas."""
    if id and not platform:
        platform = "Canvas"
    findings.setdefault("file", f"{name}{id}.ipynb")
    findings.setdefault("last_file", findings["file"])
    digests = []
    if points:
        digests = [findings.pop("digest", str([name, points, findings.get("written")]))]
        findings.update(marks=_marks(points, path, reason), digest=digests[0])
    return MarkedStudent(name, id, platform, Findings(**findings), digests)


def handed_in(path, files, platform=""):
    """A student, as read from `files`, which maps names to notebooks or to bytes."""
    owner = Owner("lee", platform=platform)
    for name, content in files.items():
        content = content if isinstance(content, bytes) else saved(content)
        owner.files.append(File(tuple(name.split("/")), 0, (), lambda c=content: c))
    return read_student(owner, read_assignment(path))


def as_if_marked(collected, path=LAB):
    """Every notebook of theirs passes the first exercise, and none is run."""
    return with_marks(collected, dict.fromkeys(collected.copies, _marks("1", path)))


def run(folder, *students, path=LAB):
    sheet = open_sheet(read_assignment(path), folder)
    merge(sheet, list(students))
    save_sheet(sheet)
    return sheet


def unpack_release(release, folder):
    """What that release's own code wrote in build/grades."""
    with zipfile.ZipFile(Path(__file__).with_name(f"grades_{release}.zip")) as archive:
        archive.extractall(folder)


def rows_of(file):
    """Each row by its first cell."""
    text = file.read_bytes().decode("utf-8-sig")
    separator = ";" if ";" in text.partition("\n")[0] else ","
    rows = csv.DictReader(io.StringIO(text, newline=""), delimiter=separator)
    return {next(iter(row.values())): row for row in rows}


def cells(file, name, *titles):
    return [rows_of(file)[name][title] for title in titles]


def edit(file, changes, separator=",", encoding="utf-8-sig", order=list):
    """`changes` maps a student to new cells, or to None to delete their row.

    A name that has no row gets one.
    """
    old = rows_of(file)
    new = {name: {"student": name} for name in changes if name not in old}
    rows = [
        row | changes.get(name, {})
        for name, row in order((old | new).items())
        if changes.get(name, {}) is not None
    ]
    text = io.StringIO()
    titles = list({title: None for row in rows for title in row})
    writer = csv.DictWriter(text, titles, delimiter=separator)
    writer.writeheader()
    writer.writerows(rows)
    file.write_bytes(text.getvalue().encode(encoding, "replace"))


def zipped(files):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        for name, text in files.items():
            archive.writestr(name, text)
    return content.getvalue()
