"""Fill a student's folder with the course, and bring it up to date."""

import json
import os
import re
from collections.abc import Callable
from importlib.metadata import version as packed
from pathlib import Path

from .. import __version__
from . import checks, work
from .contents import contents, lecture_folder
from .files import BACKUPS, back_up, write_atomically
from .merge import merge
from .packing import FIXED_VERSION
from .work import Json, Unreadable

RECORD = ".mcutils-version"  # the version that last filled or updated a folder


def _version() -> str:
    """A wheel's and a handout's have a date. A clone's metadata can be stale."""
    if lecture_folder().name == "lectures":
        return packed("mcutils")
    fixed = lecture_folder().parent / FIXED_VERSION
    return fixed.read_text("utf-8").strip() if fixed.exists() else __version__


def _sources(course: Path) -> list[Path]:
    notebooks = contents(course).notebooks
    return [*notebooks, *checks.files_of(notebooks), course / "rise.css"]


def _count(number: int, thing: str) -> str:
    return f"1 {thing}" if number == 1 else f"{number} {thing}s"


def copy_lectures(folder: Path) -> None:
    """Add the files that `folder` lacks, touch no other, and report on both."""
    added = 0
    for source in _sources(lecture_folder()):
        target = folder / source.relative_to(lecture_folder())
        if not os.path.lexists(target):
            write_atomically(target, source.read_bytes())
            added += 1
        elif not target.is_file() or target.read_bytes() != source.read_bytes():
            print(f"Kept your {source.name}; mcutils update takes any corrections.")
    if not (folder / RECORD).exists():
        write_atomically(folder / RECORD, _version().encode())
    print(f"Added {_count(added, 'file')} to {folder}, from mcutils {_version()}.")


def _replace_checks(target: Path, source: Path, folder: Path) -> bool:
    """A file of checks is the course's, so there is nothing in it to merge."""
    old, new = target.read_bytes(), source.read_bytes()
    if old == new:
        return False
    back_up(target, old, folder)
    write_atomically(target, new)
    print(f"Updated the checks of {target.stem}.")
    return True


def _is_current(theirs: Json, ours: Json, stem: str) -> bool:
    """Whether they were handed the very cells and checks that the course has now."""
    given = work.without_notes(work.handed_out(theirs, stem))
    return given == work.stamp(ours) and not work.changed_checks(theirs, ours)


def _merged(theirs: Json, ours: Json, stem: str) -> tuple[Json, str]:
    """Return the merged notebook, and what to tell the student about it."""
    if not work.likeness(theirs, ours, stem):
        raise Unreadable("is not a copy of the course's notebook")
    merged = merge(theirs, ours, stem)
    kept = [_count(number, kind) for kind, number in sorted(merged.kept.items())]
    report = f"kept {', '.join(kept)}." if kept else "it had none of your work."
    for exercise in merged.changed_exercises:
        report += f"\n  Changed exercise: {exercise}"
    return merged.notebook, report


def _update(target: Path, source: Path) -> bool:
    content = target.read_bytes()
    theirs, ours = work.load(content), work.load(source.read_bytes())
    if not _is_current(theirs, ours, source.stem):
        notebook, report = _merged(theirs, ours, source.stem)
    elif json.detect_encoding(content) != "utf-8":
        notebook, report = theirs, "saved as plain UTF-8, which Jupyter needs."
    else:
        return False
    back_up(target, content, target.parent)
    if target.read_bytes() != content:
        raise Unreadable("was saved during the update")
    write_atomically(target.resolve(), work.dump(notebook))
    print(f"Updated {target.name}: {report}")
    return True


def _record_version(folder: Path) -> None:
    """Note the version in `folder`, or exit if it has had a later one."""
    version, record = _version(), folder / RECORD
    last = record.read_text(errors="ignore").strip() if record.exists() else ""
    now, then = ([*map(int, re.findall(r"\d+", text))] for text in (version, last))
    if now < then[: len(now)]:
        fault = f"{folder} has had mcutils {last}, and this is the older {version}."
        raise SystemExit(f"{fault} Nothing was changed: install the newest course.")
    write_atomically(record, version.encode())


def _take(source: Path, target: Path, folder: Path) -> bool:
    """Bring one file up to date. Return whether an old one went to the backups."""
    if not os.path.lexists(target):
        write_atomically(target, source.read_bytes())
        print(f"Added {target.relative_to(folder).as_posix()}.")
    elif source.suffix == ".py":
        return _replace_checks(target, source, folder)
    elif source.suffix == ".ipynb":
        return _update(target, source)
    return False


def update_lectures(
    folder: Path, course: Path, skip: Callable[[Path], bool] = lambda target: False
) -> bool:
    """Merge each notebook with that in `course`. Return whether all could be read."""
    _record_version(folder)
    updated = left = 0
    for source in _sources(course):
        target = folder / source.relative_to(course)
        try:
            if not skip(target):
                updated += _take(source, target, folder)
        except (Unreadable, OSError) as error:
            reason = f"it {error}" if isinstance(error, Unreadable) else error
            print(f"Left {source.name} alone: {reason}.")
            left += 1
    if updated:
        print(f"The old files are in {folder / BACKUPS}.")
        print("If a notebook is open: save it (Overwrite), close it, and update again.")
    if left:
        print("Fix what was left, or move it away to get a fresh copy. Update again.")
    state = "only partly up to date" if left else "up to date"
    print(f"{folder} is {state} with mcutils {_version()}.")
    return not left
