"""What running a notebook shows about one answer, and the mark that follows."""

import enum
from dataclasses import dataclass
from typing import Any, NamedTuple


class Outcome(enum.StrEnum):
    """From the best for the student to the worst."""

    PASSED = "passed"
    UNJUDGED = "unjudged"  # left to the instructor
    FAILED = "failed"
    UNATTEMPTED = "unattempted"


class Result(NamedTuple):
    outcome: Outcome
    message: str
    ticked: bool = False  # by the check that they see
    lacks_a_name: bool = False  # it raised NameError
    limit: str = ""  # the error that it raised, if that is one of OUR_LIMITS
    skipped: str = ""  # a line that it may need, and that we could not run
    code: str = ""  # the cell that defined the answer

    @property
    def rank(self) -> tuple[int, bool]:
        """The lower, the better."""
        return list(Outcome).index(self.outcome), not self.ticked

    @classmethod
    def from_json(cls, fields: list[Any]) -> "Result":
        return cls(Outcome(fields[0]), *fields[1:])


@dataclass(frozen=True)
class Mark:
    outcome: Outcome
    message: str  # for the student
    code: str = ""
    doubt: str = ""  # for the instructor: why it is left to them
