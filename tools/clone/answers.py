"""Update a student's copies of the notebooks in a clone, once git has done the rest."""

import io
import sys
import tempfile
import zipfile
from pathlib import Path

from mcutils._course.console import escape_what_cannot_be_printed
from mcutils._course.folder import update_lectures

from . import adapted, git


def update(course: str) -> bool:
    """Merge them with those of a commit. Return whether all could be read."""
    committed = git.files("ls-tree", "-r", "--name-only", "HEAD")

    def is_left_to_git(file: Path) -> bool:
        name = file.as_posix()
        if not file.exists():
            return name not in committed  # then it was deleted on purpose
        if file.suffix != ".ipynb":
            return True
        notebook = adapted.saved(name)
        return notebook is not None and adapted.has_own_stamp(notebook, name, course)

    packed = git.run("archive", "--format=zip", course, "notebooks")
    with tempfile.TemporaryDirectory() as scratch:
        zipfile.ZipFile(io.BytesIO(packed)).extractall(scratch)
        notebooks = Path(scratch, "notebooks")
        return update_lectures(Path("notebooks"), notebooks, skip=is_left_to_git)


if __name__ == "__main__":
    escape_what_cannot_be_printed()
    sys.exit(0 if update(sys.argv[1]) else 1)
