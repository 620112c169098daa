"""List the files in a zip or a folder, and in its zips. Nothing is unpacked."""

import contextlib
import io
import re
import time
import unicodedata
import zipfile
import zlib
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import NamedTuple

from ..stopping import Refused
from . import code_pages

MOST_FILES = 20_000
MOST_BYTES = 2 * 10**9
MOST_FILES_EACH = 2_000  # in one student's zip
MOST_BYTES_EACH = 50 * 10**6  # for a file, and for all that one student's zip holds
DAMAGED = (OSError, EOFError, RuntimeError, ValueError, zipfile.BadZipFile, zlib.error)

_LITTER = re.compile(
    r"(^|/)(\.|(__MACOSX|__pycache__|site-packages|Thumbs\.db|desktop\.ini)(/|$))"
    r"|-checkpoint\.ipynb|(^|/)mcutils/.*\.py$"
)
_UTF8_FLAG = 0x800


class File(NamedTuple):
    parts: tuple[str, ...]  # of its path within the download
    size: int
    saved: tuple[int, ...]  # year, month, day, hour, minute, second
    read: Callable[[], bytes] | None  # None for a folder
    original: str = ""  # the student's own name for it, if it has been renamed

    @property
    def name(self) -> str:
        return "/".join(self.parts)

    @property
    def own_name(self) -> str:
        return self.original or self.parts[-1]

    @property
    def is_folder(self) -> bool:
        return self.read is None

    @property
    def suffix(self) -> str:
        return "" if self.is_folder else Path(self.parts[-1]).suffix.lower()

    @property
    def is_notebook(self) -> bool:
        return self.suffix == ".ipynb"

    def text(self) -> str:
        """As much of it as can be read as text, which may be nothing."""
        if self.read and self.size <= MOST_BYTES_EACH:
            with contextlib.suppress(*DAMAGED):
                return self.read().decode(errors="replace")
        return ""


def _raw_name(entry: zipfile.ZipInfo) -> bytes:
    is_flagged = entry.flag_bits & _UTF8_FLAG
    return entry.orig_filename.encode("utf-8" if is_flagged else "cp437")


def _is_utf8(name: bytes) -> bool:
    return name.decode(errors="ignore").encode() == name


def _decoded_names(archive: zipfile.ZipFile, label: str) -> list[str]:
    """macOS writes UTF-8 without saying so, and Windows the sender's code page."""
    names = [_raw_name(entry) for entry in archive.infolist()]
    legacy = [name for name in names if not _is_utf8(name)]
    if not legacy:
        return [name.decode() for name in names]
    guess = code_pages.guess(b"\n".join(legacy), code_pages.OF_ZIPS)
    example = guess.example if guess.fits_well else legacy[0].decode(guess.page)
    print(
        f"{label} does not name its code page. Read as {guess.page}, it has "
        f"{example}. If that is wrong, unpack it first."
    )
    return [name.decode("utf-8" if _is_utf8(name) else guess.page) for name in names]


def _in_zip(archive: zipfile.ZipFile, label: str) -> list[File]:
    files = []
    for entry, name in zip(archive.infolist(), _decoded_names(archive, label)):
        name = name.replace("\\", "/")
        if re.match(r"/|[A-Za-z]:/", name) or ".." in name.split("/"):
            raise Refused(f"{label} is refused: {name!r} leads out of its folder.")
        parts = tuple(part for part in name.split("/") if part not in ("", "."))
        read = None if name.endswith("/") else partial(archive.read, entry)
        files.append(File(parts, entry.file_size, entry.date_time, read))
    return [file for file in files if file.parts and not _LITTER.search(file.name)]


def _on_disk(path: Path, parents: tuple[str, ...] = ()) -> File:
    name = path.name.encode(errors="replace").decode()
    status = path.lstat()
    # A link could lead to any file of the instructor's, so it counts as no file.
    read = path.read_bytes if path.is_file() and not path.is_symlink() else None
    saved = time.gmtime(status.st_mtime)[:6]
    return File((*parents, name), status.st_size, saved, read)


def _in_folder(folder: Path, parents: tuple[str, ...] = ()) -> list[File]:
    files = []
    for path in sorted(folder.iterdir()):
        file = _on_disk(path, parents)
        if _LITTER.search(file.name):
            continue
        files.append(file)
        if path.is_dir() and not path.is_symlink():
            files += _in_folder(path, file.parts)
        if len(files) > MOST_FILES:
            break
    return files


def _opened(file: File) -> list[File]:
    """A student's zip is a folder. One that breaks a limit stays a mere file."""
    if not file.read or file.suffix != ".zip" or file.size > MOST_BYTES_EACH:
        return [file]
    try:
        inside = _in_zip(zipfile.ZipFile(io.BytesIO(file.read())), file.name)
    except (Refused, *DAMAGED):
        return [file]
    size = sum(each.size for each in inside)
    if not inside or len(inside) > MOST_FILES_EACH or size > MOST_BYTES_EACH:
        return [file]
    return [each._replace(parts=file.parts + each.parts) for each in inside]


def _is_copy_of_our_checks(file: File) -> bool:
    """Students get the folder checks/ with the notebooks, and may send it back."""
    return "checks" in file.parts and not file.is_notebook


def _check_limits(files: list[File], source: Path) -> None:
    if len(files) > MOST_FILES:
        raise Refused(f"{source} is refused: it has over {MOST_FILES:,} files.")
    if sum(file.size for file in files) > MOST_BYTES:
        raise Refused(f"{source} is refused: it holds over {MOST_BYTES / 1e9:g} GB.")


def _outer_files(source: Path, stack: contextlib.ExitStack) -> list[File]:
    if not source.exists():
        raise Refused(f"FROM={source} does not exist.")
    if source.is_dir():
        return _in_folder(source)
    if source.suffix.lower() == ".ipynb":
        return [_on_disk(source.resolve())]
    try:
        return _in_zip(stack.enter_context(zipfile.ZipFile(source)), str(source))
    except DAMAGED:
        raise Refused(
            f"{source} is neither a folder nor a whole zip file, nor a notebook."
        ) from None


def files_in(source: Path, stack: contextlib.ExitStack) -> list[File]:
    """The files can be read until `stack` ends."""
    outer_files = _outer_files(source, stack)
    _check_limits(outer_files, source)
    files = []
    for outer in outer_files:
        for file in _opened(outer):
            # macOS stores an accent apart from its letter.
            parts = tuple(unicodedata.normalize("NFC", part) for part in file.parts)
            files.append(file._replace(parts=parts))
    _check_limits(files, source)
    return [file for file in files if not _is_copy_of_our_checks(file)]
