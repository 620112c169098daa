"""Turn a student's notebook into steps: their cells in order, with our checks."""

import enum
from collections import defaultdict
from typing import NamedTuple

from mcutils._course import work
from mcutils._course.work import Match

from ...course import Exercise
from ..collect.other_files import Module
from .their_checks import find_their_check

_MOST_OTHER_DRAFTS = 3


class Action(enum.Enum):
    RUN = enum.auto()  # a cell
    RUN_OLD_CHECK = enum.auto()  # only for the names that it binds
    CHECK = enum.auto()  # an answer, in the place of their own copy of its check
    RETRY = enum.auto()  # an answer, unless it has passed or is as it was


class Step(NamedTuple):
    action: Action
    code: str  # to run; or else the draft that is judged, for the feedback
    exercise: str = ""


class Program(NamedTuple):
    steps: tuple[Step, ...]
    modules: tuple[Module, ...]


def _is_draft(match: Match, exercise: Exercise) -> bool:
    if match.origin == exercise.stub.id:
        return True
    defined = work.defined_names(match.cell) if match.edited else []
    return any(name in defined for name in exercise.names)


def _is_like_ours(match: Match, exercise: Exercise) -> bool:
    return work.fingerprint(match.cell) == work.fingerprint(exercise.check)


class _Plan:
    """The steps that go before and after each of their code cells."""

    def __init__(self, cells: list[Match]) -> None:
        self.cells = cells
        self.before = defaultdict[int, list[Step]](list)
        self.after = defaultdict[int, list[Step]](list)
        self.old_checks: set[int] = set()
        self.at_the_end: list[Step] = []

    def _step(self, action: Action, exercise: Exercise, draft: int | None) -> Step:
        code = "" if draft is None else self.cells[draft].cell["source"]
        return Step(action, code, exercise.name)

    def add(self, exercise: Exercise) -> None:
        """An answer is judged at its check, after any other draft, and at the end."""
        drafts = [i for i, each in enumerate(self.cells) if _is_draft(each, exercise)]
        last = max(drafts, default=None)
        self.at_the_end.append(self._step(Action.RETRY, exercise, last))

        if check := find_their_check(self.cells, exercise):
            place = next(i for i, each in enumerate(self.cells) if each is check)
            judged = self._add_check(exercise, place, drafts)
            drafts = [draft for draft in drafts if draft != judged]
        for draft in drafts[-_MOST_OTHER_DRAFTS:]:
            self.after[draft].append(self._step(Action.RETRY, exercise, draft))

    def _add_check(self, exercise: Exercise, at: int, drafts: list[int]) -> int | None:
        """Return the draft that is judged there."""
        above = max((draft for draft in drafts if draft < at), default=None)
        if _is_like_ours(self.cells[at], exercise):
            self.after[at].append(self._step(Action.CHECK, exercise, above))
            return above
        # Their check is older, or edited. It runs too, since their cells may use its
        # names. But it may rebind one of theirs, so the answer is tried on both sides.
        if not self.cells[at].edited:
            self.old_checks.add(at)
        within = at if at in drafts else above
        self.before[at].append(self._step(Action.RETRY, exercise, above))
        self.after[at].append(self._step(Action.RETRY, exercise, within))
        return above


def steps(matches: list[Match], exercises: dict[str, Exercise]) -> tuple[Step, ...]:
    plan = _Plan([match for match in matches if match.cell["cell_type"] == "code"])
    for exercise in exercises.values():
        plan.add(exercise)

    our_checks = {work.fingerprint(exercise.check) for exercise in exercises.values()}
    found = []
    for place, (cell, _, _) in enumerate(plan.cells):
        found += plan.before[place]
        if place in plan.old_checks:
            found.append(Step(Action.RUN_OLD_CHECK, cell["source"]))
        elif cell["source"].strip() and work.fingerprint(cell) not in our_checks:
            found.append(Step(Action.RUN, cell["source"]))
        found += plan.after[place]
    return (*found, *plan.at_the_end)
