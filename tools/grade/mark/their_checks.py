"""Find a student's own copy of a check, and read what it tells us."""

import re
from dataclasses import dataclass

from mcutils._course import work
from mcutils._course.work import Match

from ...course import Exercise
from ..collect.assignment import Assignment
from ..collect.outputs import saved_sign
from ..collect.student import Copy


@dataclass(frozen=True)
class TheirCheck:
    showed_a_tick: bool  # in their saved output
    showed_a_cross: bool
    has_changed: bool  # in the course, since they got their copy
    is_too_new: bool  # the course has added it since


def find_their_check(matches: list[Match], exercise: Exercise) -> Match | None:
    """By its origin, or else by what it calls."""
    calls_the_checker = re.compile(
        rf"(?s)check\.(exercise|sampler|estimator|value)\(.*\b{exercise.name}\b"
    )
    code = [match for match in matches if match.cell["cell_type"] == "code"]
    for match in code:
        if match.origin == exercise.check.id:
            return match
    for match in code:
        if match.origin is None and calls_the_checker.search(match.cell["source"]):
            return match
    return None


def their_check(copy: Copy, assignment: Assignment, name: str) -> TheirCheck:
    exercise = assignment.exercises[name]
    handed_out = work.handed_out(copy.notebook, assignment.path.stem)
    versions, sign = set(), ""
    if exercise.check.id in handed_out:
        versions.add(handed_out[exercise.check.id])
    if found := find_their_check(copy.matches, exercise):
        versions.add(work.fingerprint(found.cell))
        sign = saved_sign(found.cell)

    cell_has_changed = work.fingerprint(exercise.check) not in versions
    changed_functions = work.changed_checks(copy.notebook, assignment.notebook)
    # A notebook of their own making tells nothing of what they got.
    is_a_copy = any(match.origin and not match.edited for match in copy.matches)
    return TheirCheck(
        showed_a_tick=sign == "✓",
        showed_a_cross=sign == "✗",
        has_changed=cell_has_changed or name in changed_functions,
        is_too_new=is_a_copy and not versions,
    )
