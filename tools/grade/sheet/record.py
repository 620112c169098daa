"""Read and write the JSON file beside a sheet: its seed, and an entry for each row."""

import dataclasses
import json
import secrets
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from mcutils._course.files import write_atomically

from ..collect.written import Written
from ..formats.table import keep_copy
from ..mark.findings import Findings
from ..mark.results import Mark, Outcome
from ..stopping import Refused
from . import release_1_2
from .entry import Entry, Memory, Submission

Json = dict[str, Any]


@dataclass
class Record:
    seed: int
    version: int = 0  # of the sheet, as it was last written
    entries: list[Entry] = field(default_factory=list)
    old_sheets: dict[str, str] = field(default_factory=dict)  # release 1.1's digests
    is_from_an_earlier_release: bool = False

    def new_entry(self, name: str) -> Entry:
        while any(entry.name == name for entry in self.entries):
            name += "+"
        self.entries.append(Entry(name))
        return self.entries[-1]


def _findings(stored: Json) -> Findings:
    marks = {
        name: Mark(**mark | {"outcome": Outcome(mark["outcome"])})
        for name, mark in stored["marks"].items()
    }
    written = [
        Written(heading, text, code, printed, tuple(pictures))
        for heading, text, code, printed, pictures in stored["written"]
    ]
    return Findings(**stored | {"marks": marks, "written": written})


def _memory(stored: Json) -> Memory:
    return Memory(**stored | {"edited": set(stored["edited"])})


def _entry(stored: Json) -> Entry:
    entry = Entry(**stored)
    entry.findings = _findings(stored["findings"])
    entry.later = _findings(stored["later"]) if stored["later"] else None
    entry.replaced = [Submission(*each) for each in stored["replaced"]]
    entry.memories = {int(k): _memory(each) for k, each in stored["memories"].items()}
    return entry


def _record(stored: Json) -> Record:
    students = stored.get("students", [])
    is_old = "version" not in stored
    if is_old:
        students = [release_1_2.in_todays_form(each) for each in students]
    return Record(
        seed=int(stored.get("seed", secrets.randbits(63))),
        version=int(stored.get("version", 0)),
        entries=[_entry(each) for each in students],
        old_sheets=dict(stored.get("sheets", {})),
        is_from_an_earlier_release=is_old,
    )


def read_record(file: Path) -> Record:
    if not file.exists():
        return Record(seed=secrets.randbits(63))
    try:
        return _record(json.loads(file.read_bytes()))
    except (AttributeError, KeyError, TypeError, ValueError):
        raise Refused(
            f"{file} is damaged. Move it away for a new seed. The sheet's marks will "
            "be kept."
        ) from None


def write_record(record: Record, file: Path) -> None:
    if record.is_from_an_earlier_release:
        keep_copy(file)
    stored = {
        "seed": record.seed,
        "version": record.version,
        "sheets": record.old_sheets,
        "students": [dataclasses.asdict(entry) for entry in record.entries],
    }
    write_atomically(file, json.dumps(stored, default=sorted).encode())  # sorts a set
