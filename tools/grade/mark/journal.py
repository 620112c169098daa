"""Get past code that crashes Python or never ends.

Each statement and each try at a check is reported before it starts. If it ends the
process, the server runs the notebook again, and that one is left out.
"""

import enum
from dataclasses import dataclass, field
from typing import Any

from ...forks import Report, allow
from .results import Result


class _Event(enum.StrEnum):
    BEGUN = enum.auto()
    TRIED = enum.auto()
    FINISHED = enum.auto()


@dataclass
class Progress:
    """What the runs of one notebook have shown so far. A key names a place in it."""

    mishaps: dict[str, str] = field(default_factory=dict)  # how each ended the process
    tries: dict[str, Result] = field(default_factory=dict)
    last_begun: str | None = None
    results: dict[str, Result] | None = None  # by exercise, once a run has finished

    def read(self, reports: list[Any]) -> None:
        """Take in what a run wrote in its `Journal`."""
        self.last_begun = None
        for event, *values in reports:
            if event == _Event.BEGUN:
                (self.last_begun,) = values
            elif event == _Event.TRIED:
                key, result = values
                self.tries[key] = Result.from_json(result)
            else:
                (results,) = values
                self.results = {k: Result.from_json(v) for k, v in results.items()}


@dataclass
class Journal:
    """One run's reports, which outlive its process."""

    earlier: Progress
    report: Report

    def begin(self, key: str, seconds: float) -> None:
        self.report([_Event.BEGUN, key])
        allow(seconds)

    def tried(self, key: str, result: Result) -> None:
        self.report([_Event.TRIED, key, result])

    def finish(self, results: dict[str, Result]) -> None:
        self.report([_Event.FINISHED, results])
