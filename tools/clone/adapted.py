"""Tell a notebook that has been adapted from a student's copy of the course's.

`make notebooks` stamps edited cells as handed out, so a stamp can be believed only if
the course's history has it.
"""

from pathlib import Path

from mcutils._course import work
from mcutils._course.work import CHECK_DIGESTS, STAMP, Json

from . import git


def notebook_from(content: bytes | None) -> Json | None:
    try:
        return work.load(content or b"")
    except work.Unreadable:
        return None


def saved(name: str) -> Json | None:
    file = Path(name)
    return notebook_from(file.read_bytes()) if file.is_file() else None


def has_ids(notebook: Json) -> bool:
    """Whether every cell has an id of its own."""
    ids = [cell.get("id") for cell in notebook["cells"]]
    return all(isinstance(key, str) and ids.count(key) == 1 for key in ids)


def _is_stamped_as(notebook: Json, version: Json) -> bool:
    given = work.without_notes(work.handed_out(notebook, ""))
    stamps = [work.handed_out(version, "")]
    if has_ids(version):
        stamps.append(work.stamp(version))  # which is what an update writes
    checks = [each["metadata"].get(CHECK_DIGESTS) or {} for each in (notebook, version)]
    return given in stamps and checks[0] == checks[1]


def has_own_stamp(notebook: Json, name: str, course: str) -> bool:
    """Whether `make notebooks` has stamped it as no commit of the course ever was."""
    if not notebook["metadata"].get(STAMP):
        return False
    for commit in git.commits_that_changed(name, course):
        version = notebook_from(git.content(commit, name))
        if version and _is_stamped_as(notebook, version):
            return False
    return True


def is_unanswered_copy(notebook: Json, base: Json | None) -> bool:
    """Whether it began as `base`, and no stub has been typed in."""
    if not base or not has_ids(notebook) or not _is_stamped_as(notebook, base):
        return False
    blanks = {cell["source"] for cell in base["cells"] if work.is_stub(cell)}
    return all(c["source"] in blanks for c in notebook["cells"] if work.is_stub(c))
