"""Remember each exercise's last verdict, and list them at the end of a notebook."""

import re
import sys
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from .._course import checks, outline, work
from ._code import reach
from ._verdict import Verdict, printable


@dataclass(frozen=True)
class _Record:
    verdict: Verdict
    functions: list[Any]  # the verdict holds only for these very objects

    def holds_for(self, answer: Any) -> bool:
        now = _answer_and_helpers(answer)
        return list(map(id, now)) == list(map(id, self.functions))


_records: dict[str, _Record] = {}
exercises_with_checks: set[str] = set()  # in the files of checks that are loaded


def _answer_and_helpers(answer: Any) -> list[Any]:
    return [answer, *reach(answer).functions]


def remember(name: str, verdict: Verdict, namespace: Mapping[str, Any]) -> None:
    _records[name] = _Record(verdict, _answer_and_helpers(namespace.get(name)))


def lacks_a_tick(name: str, answer: Any) -> bool:
    """Whether `name` has a check, and `answer` has not passed it."""
    if name not in _records:
        return name in exercises_with_checks
    last = _records[name]
    return not (last.verdict.passed and last.holds_for(answer))


def record(name: str, verdict: Verdict) -> Verdict:
    """Keep the verdict on the caller's function `name` for `tally`, and return it.

    This is for a check that is written in a cell. `exercise` keeps its own verdicts.
    """
    remember(name, verdict, sys._getframe(1).f_globals)
    return verdict


def tally(exercises: str | Mapping[str, str], *, by_hand: Sequence[str] = ()) -> None:
    """Print where each exercise stands. No check is run.

    A verdict is dropped once its function, or one that it calls, is defined again.

    Parameters
    ----------
    exercises : str or dict
        A notebook's name, as for `exercise`: its exercises are read from its file. Or
        a dict that maps the name of each exercise's function to its title.
    by_hand : list of str
        The titles of further exercises, which have no check.

    Examples
    --------
    >>> def double(x):
    ...     return 2 * x
    >>> mc.check.record("double", mc.check.value(double, [6], at=[3]))
    ✓ Correct.
    >>> mc.check.tally({"double": "1. Twice"}, by_hand=["2. A proof"])
    ✓ passed             1. Twice: double
      marked by hand     2. A proof
    """
    namespace = sys._getframe(1).f_globals
    if isinstance(exercises, str):
        cells = _saved_cells(exercises)
        if not cells:
            advice = checks.how_to_get(exercises)
            print(printable(f"The list of exercises is not here. {advice}"))
        exercises = outline.checked_exercises(cells)
        by_hand = [*outline.marked_by_hand(cells), *by_hand]
    for name, title in exercises.items():
        state, remark = _standing(name, namespace.get(name))
        print(printable(f"{state:20} {_without_level(title)}: {name}{remark}"))
    for title in by_hand:
        print(printable(f"{'  marked by hand':20} {_without_level(title)}"))


def _saved_cells(notebook: str) -> list[work.Json]:
    """The cells of the first copy that can be read, and still has its tags."""
    for file in checks.copies_of(f"{notebook}.ipynb"):
        try:
            cells = work.load(file.read_bytes())["cells"]
        except work.Unreadable:
            continue
        if any(map(work.is_stub, cells)):
            return cells
    return []


def _standing(name: str, answer: Any) -> tuple[str, str]:
    if name not in _records:
        return "- not checked", ""
    if not _records[name].holds_for(answer):
        return "- not checked", " (it, or a function that it calls, has been redefined)"
    verdict = _records[name].verdict
    if not verdict.attempted:
        return "○ not tried", ""
    if not verdict.judged:
        return "? too slow to judge", ""
    return ("✓ passed" if verdict.passed else "✗ failed"), ""


def _without_level(title: str) -> str:
    return re.sub(r" \((warm-up|core|challenge)\)", "", title)
