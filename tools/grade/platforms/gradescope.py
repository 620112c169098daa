"""Gradescope: a file is submission_901/hw.ipynb, and the names are listed apart."""

import re

import yaml

from ..formats.files import File
from ..stopping import Refused
from .base import Claim, Download, Platform, fields_in, named_by

_FOLDER = re.compile(r"(?P<folder>submission_(?P<number>\d+))")
_METADATA = "submission_metadata.yml"


def _submitters(metadata: File) -> dict[str, list[tuple[str, str]]]:
    """The names and ids for each folder. A group has several."""
    text = re.sub(r"(?m)^([ -]*):(\w+:)", r"\1\2", metadata.text())  # Ruby's :name:
    found = {}
    try:
        for folder, about in yaml.load(text, yaml.BaseLoader).items():
            found[folder] = [
                (person["name"], person.get("sid") or person.get("email", ""))
                for person in about["submitters"]
            ]
    except (yaml.YAMLError, AttributeError, KeyError, TypeError):
        raise Refused(f"{metadata.name} is damaged. Download it again.") from None
    return found


class Gradescope(Platform):
    name = "Gradescope"

    def claim(self, download: Download) -> list[Claim]:
        claims, submitters = [], {}
        for file in download.files:
            if file.parts[-1] == _METADATA:
                submitters.update(_submitters(file))
                claims.append(Claim(file))
        for each in named_by(_FOLDER, download.files):
            folder = each.fields["folder"]
            for name, student_id in submitters.get(folder, []):
                claims.append(Claim(each.file, name, student_id))
            if not submitters.get(folder):
                doubt = f"No {_METADATA} says whose this is."
                claims.append(Claim(each.file, folder, folder, doubt=doubt))
        return claims

    def order(self, file_name: str) -> int | None:
        number = fields_in(file_name, _FOLDER).get("number")
        return int(number) if number else None
