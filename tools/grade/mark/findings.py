"""All that marking has found in one submission: what the sheet and the pages need."""

from dataclasses import dataclass, field

from ..collect.written import Written
from .results import Mark, Outcome


@dataclass(frozen=True)
class Findings:
    file: str = ""  # the notebook that counted, or else the first file
    last_file: str = ""  # by the platform's order, if it has one
    digest: str = ""  # of the notebook that counted
    late: bool = False
    doubt: str = ""  # why the name may not be theirs
    notes: list[str] = field(default_factory=list)
    marks: dict[str, Mark] = field(default_factory=dict)  # none if it cannot be read
    written: list[Written] = field(default_factory=list)
    attachments: list[str] = field(default_factory=list)

    @property
    def passes(self) -> int:
        return sum(mark.outcome is Outcome.PASSED for mark in self.marks.values())


@dataclass(frozen=True)
class MarkedStudent:
    name: str
    id: str
    platform: str
    findings: Findings
    digests: list[str]  # of all their notebooks in this download
