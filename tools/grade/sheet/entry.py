"""What the record holds on one student."""

from dataclasses import dataclass, field
from typing import NamedTuple

from ..collect.written import Written
from ..mark.findings import Findings


@dataclass
class Memory:
    """What we knew of a row when we wrote one version of the sheet."""

    wrote: dict[str, str] = field(default_factory=dict)  # by column
    edited: set[str] = field(default_factory=set)  # the instructor's cells, for good
    digest: str = ""  # of the work that it showed
    is_partner: bool = False


class Submission(NamedTuple):
    """Enough to know one again."""

    file: str
    digest: str

    @classmethod
    def of(cls, findings: Findings) -> "Submission":
        return cls(findings.file, findings.digest)


@dataclass(eq=False)
class Entry:
    """It is enough to write their page without their files."""

    name: str
    id: str = ""
    platform: str = ""
    findings: Findings = field(default_factory=Findings)  # those that count
    later: Findings | None = None  # a later submission, which scored less
    replaced: list[Submission] = field(default_factory=list)  # they once counted
    was_marked: bool = False  # by us or by release 1.1
    history: str = ""  # a note on an earlier submission or sheet
    old_page: str = ""  # release 1.1's feedback, until they are marked again
    known_as: dict[str, str] = field(default_factory=dict)  # their row's name, id, file
    # By the version of the sheet in which it last changed.
    memories: dict[int, Memory] = field(default_factory=dict)

    @property
    def shown(self) -> list[Findings]:
        return [self.findings, self.later] if self.later else [self.findings]

    @property
    def written(self) -> list[Written]:
        """The better code and the last words may be in different submissions."""
        pieces = [piece for each in self.shown for piece in each.written]
        return list(dict.fromkeys(pieces))

    @property
    def attachments(self) -> list[str]:
        names = [name for each in self.shown for name in each.attachments]
        return list(dict.fromkeys(names))

    @property
    def files(self) -> list[str]:
        """Each that has counted, at one time or another."""
        names = [self.findings.file, *(each.file for each in self.replaced)]
        return [name for name in names if name]

    def memory_at(self, version: int) -> Memory:
        """It is empty for a version that was written before we knew of them."""
        known = [each for each in self.memories if each <= version]
        return self.memories[max(known)] if known else Memory()
