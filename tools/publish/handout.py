"""Write a copy of the course to give to a class (make handout)."""

import hashlib
import json
import shutil
import sys
from pathlib import Path

import nbformat
from nbformat import NotebookNode

from mcutils._course.folder import RECORD
from mcutils._course.packing import FIXED_VERSION, course_files, dated_version
from mcutils._course.solutions import ids_to_withhold
from mcutils._course.work import STAMP, stamp

from ..course import BUILD, COURSE, NOTEBOOKS, ROOT, SETTINGS, exercises, read
from .edition import BYLINE, FULL_TITLE, drop_dead_links, warn_if_stale
from .withhold import MayHoldAnAnswer, withhold_answers

_COPIED = [
    "environment.yml",
    "hatch_build.py",
    "pyproject.toml",
    "requirements.txt",
    "requirements/dask.txt",
]
_PACKAGE = (".py", ".json", ".txt")
_RECORD = ".written.json"
_README = """\
# {heading}

You need Python 3.11 to 3.14. In this folder, run:

```
python3 -m venv .venv
.venv/bin/pip install -e ".[lab]"
.venv/bin/jupyter lab notebooks/{first}
```

On Windows, write `py` for `python3` and `.venv\\Scripts\\` for `.venv/bin/`.
Next time you need only the last line.

## If you have work in an earlier handout

Do not unpack this one over it. Save and close your notebooks, and run these **in the
earlier folder**, with the path of this folder in place of `NEW`:

```
.venv/bin/pip install "NEW[lab]"
.venv/bin/mcutils update notebooks
```

Your work is kept. Go on in the earlier folder as before; you can delete this one.
"""


def _digests(folder: Path) -> dict[str, str]:
    return {
        file.relative_to(folder).as_posix(): hashlib.sha256(
            file.read_bytes()
        ).hexdigest()
        for file in folder.rglob("*")
        if file.is_file() and file.name != _RECORD and "__pycache__" not in file.parts
    }


def _clear(folder: Path) -> None:
    """Remove an earlier handout, unless someone has worked in it since."""
    record = folder / _RECORD
    written = json.loads(record.read_text()) if record.exists() else {}
    for name, digest in _digests(folder).items():
        if written.get(name) != digest:
            sys.exit(f"{folder / name} is new or changed. Move {folder} away first.")
    shutil.rmtree(folder)


def _for_students(path: Path) -> NotebookNode:
    notebook, taught = read(path), read(path)
    try:
        for note in withhold_answers(notebook, path in (SETTINGS.solutions or [])):
            print(f"{path.name}: {note}")
    except MayHoldAnAnswer as doubt:
        sys.exit(f"No handout was written, because of {path.name}. {doubt}")
    exercises(taught)
    # An answer typed in class has gone with its outputs, and leaves nothing stale.
    blanked = {cell.id: cell for cell in notebook.cells}
    taught.cells = [blanked.get(cell.id, cell) for cell in taught.cells]
    warn_if_stale(path, taught)
    if SETTINGS.withholds(path):
        withheld = ids_to_withhold(taught.cells)
        notebook.cells = [cell for cell in notebook.cells if cell.id not in withheld]
    drop_dead_links(notebook)
    if BYLINE:
        heading, _, opening = notebook.cells[0].source.partition("\n")
        notebook.cells[0].source = f"{heading}\n\n*{FULL_TITLE}*\n{opening}"
    notebook.metadata[STAMP] = stamp(notebook)  # of the cells as students get them
    return notebook


def build(folder: Path = BUILD / "handout") -> None:
    notebooks = {path: _for_students(path) for path in COURSE}
    for path in sorted(set(NOTEBOOKS.glob("*.ipynb")) - set(COURSE)):
        print(f"{path.name}: left out, as notebooks/course.toml does not list it")
    if folder.exists():
        _clear(folder)
    files = [NOTEBOOKS / name for name in course_files(ROOT)]
    files += [file for file in ROOT.glob("mcutils/**/*") if file.suffix in _PACKAGE]
    for source in files + [ROOT / name for name in _COPIED]:
        target = folder / source.relative_to(ROOT)
        target.parent.mkdir(parents=True, exist_ok=True)
        if source in notebooks:
            nbformat.write(notebooks[source], target)
        else:
            shutil.copy(source, target)
    version = dated_version(ROOT)
    (folder / FIXED_VERSION).write_text(version)
    (folder / "notebooks" / RECORD).write_text(version)
    heading = f"{SETTINGS.title}\n\n{BYLINE}".strip()
    readme = _README.format(heading=heading, first=COURSE[0].name)
    (folder / "README.md").write_text(readme, encoding="utf-8")
    (folder / _RECORD).write_text(json.dumps(_digests(folder), indent=0))


if __name__ == "__main__":
    build()
    print(BUILD / "handout")
