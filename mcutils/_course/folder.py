"""Fill a student's folder with the course, and bring it up to date."""

import hashlib
import json
import os
import re
import time
from importlib.metadata import version as packed
from pathlib import Path

from .. import __version__
from . import checks
from .contents import contents, lecture_folder
from .files import write_atomically
from .merge import NOTE, merge
from .work import Unreadable, changed_checks, handed_out, likeness, load, stamp

BACKUPS = "before-update"
RECORD = ".mcutils-version"  # the version that last filled or updated a folder


def _version() -> str:
    """A wheel's has its date too. An editable install's metadata can be stale."""
    return packed("mcutils") if lecture_folder().name == "lectures" else __version__


def _sources(course: Path) -> list[Path]:
    notebooks = contents(course).notebooks
    return [*notebooks, *checks.files_of(notebooks), course / "rise.css"]


def _count(number: int, thing: str) -> str:
    return f"{number} {thing}{'s' * (number != 1)}"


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


def _back_up(file: Path, content: bytes, folder: Path) -> None:
    # Named by its content too, so that one backup never replaces a different one.
    label = f"{time.strftime('%Y-%m-%d')}-{hashlib.sha256(content).hexdigest()[:8]}"
    write_atomically(folder / BACKUPS / f"{file.stem}-{label}{file.suffix}", content)


def _replace_checks(target: Path, source: Path, folder: Path) -> bool:
    """A file of checks is the course's, so there is nothing in it to merge."""
    old, new = target.read_bytes(), source.read_bytes()
    if old == new:
        return False
    _back_up(target, old, folder)
    write_atomically(target, new)
    print(f"Updated the checks of {target.stem}.")
    return True


def _update(target: Path, source: Path) -> bool:
    content = target.read_bytes()
    theirs, ours = load(content), load(source.read_bytes())
    # Their stamp may also list our notes, and the solutions that a handout withholds.
    given, cells = handed_out(theirs, source.stem), theirs["cells"] + ours["cells"]
    ids = {key for cell in cells if not (key := str(cell.get("id"))).startswith(NOTE)}
    is_current = {key: given[key] for key in ids & {*given}} == stamp(ours)
    is_current = is_current and not changed_checks(theirs, ours)
    if is_current and json.detect_encoding(content) == "utf-8":
        return False
    if not likeness(theirs, ours, source.stem):
        raise Unreadable("is not a copy of the course's notebook")
    merged, kept, news = merge(theirs, ours, source.stem)
    report = ", ".join(_count(number, kind) for kind, number in sorted(kept.items()))
    report = f"kept {report}" if report else "it had none of your work"
    if is_current:
        merged, report = theirs, "saved as plain UTF-8, which Jupyter needs"
    for cell in merged["cells"]:
        cell["source"] = cell["source"].splitlines(keepends=True)
    text = json.dumps(merged, indent=1, sort_keys=True, ensure_ascii=False) + "\n"
    _back_up(target, content, target.parent)
    if target.read_bytes() != content:
        raise Unreadable("was saved during the update")
    write_atomically(target.resolve(), text.encode(errors="backslashreplace"))
    print(f"Updated {target.name}: {report}.", *news, sep="\n  Changed exercise: ")
    return True


def update_lectures(folder: Path, course: Path) -> bool:
    """Merge each notebook with that in `course`. Return whether all could be read."""
    version, record = _version(), folder / RECORD
    last = record.read_text(errors="ignore").strip() if record.exists() else ""
    now, then = ([*map(int, re.findall(r"\d+", text))] for text in (version, last))
    if now < then[: len(now)]:
        fault = f"{folder} has had mcutils {last}, and this is the older {version}."
        raise SystemExit(f"{fault} Nothing was changed: install the newest course.")
    write_atomically(record, version.encode())
    updated = left = 0
    for source in _sources(course):
        try:
            target = folder / source.relative_to(course)
            if not os.path.lexists(target):
                write_atomically(target, source.read_bytes())
                print(f"Added {source.relative_to(course).as_posix()}.")
            elif source.suffix == ".py":
                updated += _replace_checks(target, source, folder)
            elif source.suffix == ".ipynb":
                updated += _update(target, source)
        except (Unreadable, OSError) as error:
            reason = f"it {error}" if isinstance(error, Unreadable) else error
            print(f"Left {source.name} alone: {reason}.")
            left += 1
    if updated:
        print(f"The old files are in {folder / BACKUPS}.")
        print("If a notebook is open: save it (Overwrite), close it, and update again.")
    print(
        f"{folder} is {'only partly ' * bool(left)}up to date with mcutils {version}."
    )
    return not left
