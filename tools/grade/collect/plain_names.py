"""Tell whose file is whose where no platform has named them.

Each notebook is a student. So is each folder or zip, unless the notebooks in it name
different people. Words such as "draft" and "Section A" name nobody.
"""

import contextlib
import re
from collections import Counter, defaultdict
from collections.abc import Hashable

from mcutils._course import work

from ..formats.files import DAMAGED, MOST_BYTES_EACH, File
from ..formats.names import name_in, stem_of, without_copy_marks, words_in
from .owner import Owner

_NOT_WORK = {"data", "helper", "helpers", "index", "readme", "receipt", "utils"}


def _text_of_cells(file: File) -> Hashable:
    if file.read and file.size <= MOST_BYTES_EACH:
        with contextlib.suppress(*DAMAGED):
            return tuple(cell["source"] for cell in work.load(file.read())["cells"])
    return file.name


def _owners_of_notebooks(notebooks: list[File]) -> list[Owner]:
    """Sam Lee.ipynb and Sam Lee(1).ipynb are one person only if their cells agree."""
    alike = Counter(words_in(file.parts[-1]) for file in notebooks)
    owners: dict[Hashable, Owner] = {}
    for file in notebooks:
        stem, words = stem_of(file.parts[-1]), words_in(file.parts[-1])
        if alike[words] == 1:
            stem = without_copy_marks(stem)
        key: Hashable = file.name
        if words and alike[words] > 1:
            key = words, _text_of_cells(file)
        owners.setdefault(key, Owner(name_in(stem))).files.append(file)
    return list(owners.values())


def _owner_named_in(file: File, owners: list[Owner]) -> Owner | None:
    """Only a Python file may have other words too, as lee_helpers.py has."""
    words, named = words_in(file.parts[-1]), []
    for owner in owners:
        theirs = words_in(owner.name)
        if theirs and (theirs == words or (theirs < words and file.suffix == ".py")):
            named.append(owner)
    return max(named, key=lambda owner: len(words_in(owner.name)), default=None)


def _without_owners_name(file: File, owner: Owner) -> File:
    """Their notebook imports lee_helpers.py as helpers."""
    stem = stem_of(file.parts[-1])
    names = "|".join(map(re.escape, [owner.name, *words_in(owner.name)]))
    rest = re.sub(rf"(?i)(?<![^\W_])({names})(?![^\W_])", "", name_in(stem))
    return file._replace(original=(rest.strip(" _-") or stem) + file.suffix)


def _owners_of_loose_files(files: list[File]) -> list[Owner]:
    """Of files that lie side by side, with no folder for each student."""
    files = sorted(files, key=lambda file: len(file.name))
    owners = _owners_of_notebooks([file for file in files if file.is_notebook])
    for file in files:
        if file.is_notebook:
            continue
        if owner := _owner_named_in(file, owners):
            owner.files.append(_without_owners_name(file, owner))
        elif not words_in(file.parts[-1]) <= _NOT_WORK:
            name = name_in(without_copy_marks(stem_of(file.parts[-1])))
            owners.append(Owner(name, files=[file]))
    return owners


def _is_one_student(inside: list[File], depth: int, is_everything: bool) -> bool:
    """Or else the folder that holds `inside` is a section, or the whole class."""
    own_words = words_in(inside[0].parts[depth])
    notebooks = [file for file in inside if file.is_notebook]
    people = {words_in(*file.parts[depth + 1 :]) - own_words for file in notebooks}
    if len(people) > 1:
        return False
    if not own_words:
        return len(notebooks) <= 1 and not any(people)
    return not (is_everything and any(people))


def _add_folder(folder: str, inside: list[File], owners: list[Owner]) -> None:
    files = [file for file in inside if not file.is_folder]
    words = words_in(folder)
    namesakes = [owner for owner in owners if words and words_in(owner.name) == words]
    if namesakes and not any(file.is_notebook for file in files):
        namesakes[0].files += files  # a zip of helpers, beside their notebook
        return
    if folder.lower().endswith(".zip"):
        folder = stem_of(folder)
    owners.append(Owner(name_in(folder), files=files))


def owners_by_plain_names(
    files: list[File], is_everything: bool, depth: int = 0
) -> list[Owner]:
    """`files` share their first `depth` folders. They may be the whole download."""
    loose = []
    folders = defaultdict[str, list[File]](list)
    for file in files:
        if len(file.parts) == depth + 1 and not file.is_folder:
            loose.append(file)
        elif len(file.parts) > depth:
            folders[file.parts[depth]].append(file)
    owners = _owners_of_loose_files(loose)

    is_everything = is_everything and len(folders) == 1 and not owners
    for folder, inside in folders.items():
        if _is_one_student(inside, depth, is_everything):
            _add_folder(folder, inside, owners)
            continue
        found = owners_by_plain_names(inside, is_everything, depth + 1)
        if words_in(folder) and (not is_everything or len(found) == 1):
            for owner in found:
                owner.doubt = f"This may be {folder}'s own file."
        owners += found
    return owners
