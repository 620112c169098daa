"""Give every file in a download to a student. Where in doubt, keep students apart."""

import contextlib
from collections import Counter
from collections.abc import Sequence
from pathlib import Path

from ..formats.files import File, files_in
from ..formats.names import words_in
from ..platforms import PLATFORMS
from ..platforms.base import Claim, Download
from ..platforms.canvas import may_be_from_canvas
from ..stopping import Refused
from .owner import Owner
from .plain_names import owners_by_plain_names


def _owners_of(claims: list[Claim], platform: str) -> list[Owner]:
    owners: dict[str, Owner] = {}
    for claim in claims:
        if not claim.name:
            continue
        new = Owner(claim.name, claim.id, platform, doubt=claim.doubt)
        owner = owners.setdefault(claim.id or claim.name, new)
        if claim.late:
            owner.late = True
        if not claim.file.is_folder:
            owner.files.append(claim.file)
    return list(owners.values())


def _ask_the_platforms(download: Download) -> tuple[list[Owner], list[File]]:
    """The students whom a platform names, and the files that are left."""
    owners, files = [], download.files
    for platform in PLATFORMS:
        left = Download(download.source, files, download.earlier_files)
        claims = platform.claim(left)
        owners += _owners_of(claims, platform.name)
        claimed = {claim.file.parts for claim in claims}
        files = [file for file in files if file.parts not in claimed]
    return owners, files


def _doubt_plain_names(owners: list[Owner]) -> None:
    alike = Counter(words_in(owner.name) for owner in owners)
    for owner in owners:
        if owner.platform:
            continue
        if not words_in(owner.name):
            owner.doubt = "The file's name does not say whose it is."
        elif alike[words_in(owner.name)] > 1 or may_be_from_canvas(owner.name):
            owner.doubt = "Another row may be the same person."


def _first_file(owner: Owner) -> str:
    return owner.files[0].name if owner.files else ""


def _tell_namesakes_apart(owners: list[Owner]) -> None:
    namesakes = Counter(owner.name for owner in owners)
    for owner in owners:
        if namesakes[owner.name] > 1:
            owner.name += f" ({owner.id or _first_file(owner)})"


def _print_reading(owners: list[Owner], unclaimed: list[File]) -> None:
    for platform, count in Counter(owner.platform for owner in owners).items():
        example = next(owner for owner in owners if owner.platform == platform)
        students = "1 student" if count == 1 else f"{count} students"
        person = f"{example.name}, id {example.id}" if example.id else example.name
        print(
            f"Read {students} from {platform or 'plain'} names. "
            f"{_first_file(example) or 'One'} is {person}."
        )
    owned = {file.parts for owner in owners for file in owner.files}
    left = [f.name for f in unclaimed if not f.is_folder and f.parts not in owned]
    if left:
        print(f"Left out, as no student's: {', '.join(left)}")


def read_download(
    source: Path, stack: contextlib.ExitStack, earlier_files: Sequence[str] = ()
) -> list[Owner]:
    """Each student under a name of their own. Print how the download was read."""
    download = Download(source, files_in(source, stack), list(earlier_files))
    owners, unclaimed = _ask_the_platforms(download)
    if owners:  # a platform's own folders are no students
        unclaimed = [file for file in unclaimed if not file.is_folder]
    owners += owners_by_plain_names(unclaimed, is_everything=not owners)
    if not owners:
        raise Refused(f"{source} holds no submissions.")
    _doubt_plain_names(owners)
    _tell_namesakes_apart(owners)
    _print_reading(owners, unclaimed)
    return sorted(owners, key=lambda owner: owner.name)
