"""Sort what comes with a notebook: the student's own modules, and other answers."""

import contextlib
import re
from importlib.util import decode_source
from typing import NamedTuple

from ...course import COURSE, ROOT
from ..formats.files import DAMAGED, MOST_BYTES_EACH, File
from ..formats.names import name_before_upload

# Any other kind of file may hold an answer. A zip that is still shut gets its own note.
_CODE_OR_DATA = {".ipynb", ".py", ".pyc", ".zip", ".csv", ".tsv", ".json", ".npy"}
_CODE_OR_DATA |= {".npz", ".pkl", ".toml", ".yml", ".yaml", ".cfg", ".css", ".lock"}
_COURSES_FOLDERS = {"docs", "mcutils", "requirements", "tests", "tools"}
_COURSES_NOTEBOOKS = {path.name for path in COURSE}


class Module(NamedTuple):
    path: str  # relative to the notebook
    text: str


def is_whole_course(files: list[File]) -> bool:
    """Whether they have handed in a clone, or their whole copy of the course."""
    names = {file.parts[-1] for file in files}
    return len(names & _COURSES_NOTEBOOKS) > len(COURSE) // 2


def _folder(file: File) -> list[str]:
    return [part for part in file.parts[:-1] if not part.lower().endswith(".zip")]


def _attempt(file: File) -> str:
    """What the platform has put before the file's own name."""
    return file.name.removesuffix(file.own_name)


def own_modules(notebook: File, files: list[File]) -> tuple[Module, ...]:
    """The Python files beside a notebook or below it, under their original names."""

    def preference(file: File) -> tuple[bool, tuple[int, ...], str]:
        """Of two with one name, the notebook's own attempt wins, or else the newer."""
        return _attempt(file) == _attempt(notebook), file.saved, file.name

    here, texts = _folder(notebook), {}
    for file in sorted(files, key=preference):
        folder = _folder(file)
        if file.suffix != ".py" or folder[: len(here)] != here:
            continue
        if not file.read or file.size > MOST_BYTES_EACH:
            continue
        path = "/".join([*folder[len(here) :], name_before_upload(file.own_name)])
        with contextlib.suppress(SyntaxError, *DAMAGED):
            texts[path] = decode_source(file.read())
    return tuple(Module(path, texts[path]) for path in sorted(texts))


def _came_with_the_course(file: File) -> bool:
    return bool(_COURSES_FOLDERS & set(file.parts)) or (ROOT / file.parts[-1]).is_file()


def _is_blank_page(file: File) -> bool:
    """Moodle may write one for a box of online text that was left empty."""
    if file.suffix != ".html" or not file.text():
        return False
    return not re.sub(r"(?s)<head>.*?</head>|<(?!img)[^>]*>|&nbsp;|\s", "", file.text())


def attachments(files: list[File]) -> list[str]:
    """The names of the files that may hold an answer, for the instructor to open."""
    if is_whole_course(files):
        files = [file for file in files if not _came_with_the_course(file)]
    return [
        file.name
        for file in files
        if file.suffix not in _CODE_OR_DATA and not _is_blank_page(file)
    ]
