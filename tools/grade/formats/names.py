"""Find the person in a file's name, and tell whether two names are one."""

import re
import unicodedata
from pathlib import PurePosixPath

from ...course import COURSE

# What Colab puts before the name of a copy, and what other programs put after it.
_COPY_PREFIX = re.compile(r"(?<![^\W_])Copy[ _]of[ _]", re.I)
_COPY_SUFFIX = re.compile(r"( ?\(\d+\)|-Copy\d+| - Copy| copy( \d+)?)+$")
_NOTEBOOK_TITLE = re.compile("|".join(path.stem for path in COURSE), re.I)
_NAMES_NOBODY = re.compile(
    r"\b((section|lab) [a-z]|answers?|assignment|attempt|backup|before update|class"
    r"|copy|course|download|draft|essay|export|final|first|fixed|homework|hw|lab|late"
    r"|lecture|mine|my|new|notebooks?|old|plot|proof|recommendation|report|revised"
    r"|scratch|second|section|solutions?|submissions?|test|untitled|v|version|week"
    r"|work)( ?\d\d?)?\b"
)


def stem_of(file_name: str) -> str:
    return re.sub(r"(\.ipynb)?\.(ipynb|[a-z]{2,4})$", "", file_name, flags=re.I)


def without_copy_marks(stem: str) -> str:
    """As "hw" from "Copy of hw (1)"."""
    return _COPY_SUFFIX.sub("", _COPY_PREFIX.sub("", stem))


def name_before_upload(file_name: str) -> str:
    """A second upload of helpers.py becomes helpers-1.py or helpers (1).py.

    This is not for people's names, where student-1 and student-2 are two.
    """
    path = PurePosixPath(file_name)
    stem = re.sub(r"-\d+$", "", without_copy_marks(path.stem))
    return stem + path.suffix


def name_in(stem: str) -> str:
    """As "Sam Lee" from "Copy of 03_inversion - Sam Lee", or else the whole stem."""
    stem = _COPY_PREFIX.sub("", stem)
    rest = _NOTEBOOK_TITLE.sub("", stem).strip(" _-")
    return rest if without_copy_marks(rest) else stem


def words_in(*parts: str) -> frozenset[str]:
    """The words in a path that may be a person's name or number."""
    stems = [without_copy_marks(stem_of(part)) for part in parts]
    text = _NOTEBOOK_TITLE.sub(" ", " / ".join(stems))
    text = re.sub(r"[^\w/]+|_", " ", text.casefold())
    return frozenset(re.findall(r"\w+", _NAMES_NOBODY.sub("", text)))


def plain_words(text: str) -> list[str]:
    """Its words, without capitals or accents."""
    decomposed = unicodedata.normalize("NFKD", text.casefold())
    bare = "".join(char for char in decomposed if not unicodedata.combining(char))
    return re.findall(r"[^\W_]+", bare)


def spelling(name: str) -> str:
    """As "leesam" from "Lee, Sam"."""
    return "".join(plain_words(name))


def may_be_one_person(first: str, second: str) -> bool:
    """As Sam Lee and Samuel J. Lee may be. One word, such as Lee, is too little."""
    if spelling(first) == spelling(second):
        return True
    shorter, longer = sorted([plain_words(first), plain_words(second)], key=len)
    return len(shorter) > 1 and all(
        any(word.startswith(other) or other.startswith(word) for other in longer)
        for word in shorter
    )
