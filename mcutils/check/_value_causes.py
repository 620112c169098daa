"""Explain why a function with no randomness in it gives the wrong numbers."""

import contextlib
import inspect
from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from .._inputs import Floats
from ._cases import Cases, Outcome
from ._code import note_on_code
from ._mistakes import MISREAD, mistake_in_numbers
from ._running import stopwatch
from ._text import show, show_arguments


def find_cause(
    cases: Cases, outcomes: list[Outcome], mistakes: Mapping[str, Any]
) -> str:
    """Name a mistake that explains every case, beginning with the surest signs."""
    got, right = _all_numbers(outcomes)
    return (
        _listed_mistake(cases, outcomes, mistakes)
        or _rounded(got, right)
        or _misplaced(outcomes)
        or note_on_code(cases.answer)
        or _in_numbers(got, right, cases.rtol)
        or _in_an_argument(cases, outcomes)
    )


def next_step(outcomes: list[Outcome], failed: Outcome) -> str:
    """With no cause in sight, say what is known."""
    if failed.got.size > 2:
        pattern = _in_numbers(failed.got.ravel(), failed.right.ravel(), failed.rtol)
        if pattern:
            return pattern
    got, right = _all_numbers(outcomes)
    if right.max() > 5 and np.all(right % 1 == 0) and np.all(abs(got - right) <= 1):
        return "It is never out by more than 1: is it rounding, or the end of a range?"
    if np.allclose(got, right, rtol=1e-3, atol=0):
        return "It is always within 0.1%: is a step rounded, or only approximate?"
    if nearest := _most_similar_success(outcomes, failed):
        return f"It is right for {show_arguments(nearest.arguments)}: what differs?"
    if matching := failed.matching_entries.sum():
        entries = f"{matching} of the {failed.got.size} entries"
        return f"{entries} match: begin with the others."
    return "Print each step for this case, and compare it with the prompt's."


def _all_numbers(outcomes: list[Outcome]) -> tuple[Floats, Floats]:
    got = np.concatenate([outcome.got.ravel() for outcome in outcomes])
    right = np.concatenate([outcome.right.ravel() for outcome in outcomes])
    return got, right


def _listed_mistake(
    cases: Cases, outcomes: list[Outcome], mistakes: Mapping[str, Any]
) -> str:
    for hint, mistaken in mistakes.items():
        # A mistake may list only the first few cases, if those are enough to tell.
        pairs = zip(outcomes, cases.results_of(mistaken))
        if all(replace(outcome, right=result).is_right for outcome, result in pairs):
            return hint
    return ""


def _rounded(got: Floats, right: Floats) -> str:
    for places in range(1, 11):
        if got.any() and np.allclose(got, right.round(places), rtol=1e-14, atol=0):
            return "That is the right value, rounded. Leave out the rounding."
    return ""


def _misplaced(outcomes: list[Outcome]) -> str:
    for outcome in outcomes:
        got = np.sort(outcome.got, axis=None)
        right = np.sort(outcome.right, axis=None)
        if not replace(outcome, got=got, right=right).is_right:
            return ""
    return "The numbers are right, but in the wrong places."


def _in_numbers(got: Floats, right: Floats, rtol: float, /, **sizes: Any) -> str:
    return mistake_in_numbers(got, right, max(rtol, 1e-9) * abs(got), **sizes)


def _in_an_argument(cases: Cases, outcomes: list[Outcome]) -> str:
    """Look for a change to one argument, or a factor of it, that explains all."""
    _, right = _all_numbers(outcomes)
    if cases.rtol > 1e-3 or len(np.unique(right)) <= 2:
        return ""  # a match could be luck
    stopwatch.get().patience = 0.05  # an odd argument may start an endless loop
    for place in range(max(map(len, cases.arguments))):
        # An argument need not be a number, and the answer need not have a signature.
        with contextlib.suppress(Exception):
            name = list(inspect.signature(cases.answer).parameters)[place]
            for words, change in MISREAD.items():
                if _is_right_after(change, place, cases, outcomes):
                    return f"It is right with {words % name} in place of {name}."
            if cause := _factor_of_argument(name, place, outcomes):
                return cause
    return ""


def _is_right_after(
    change: Callable[[Any], Any], place: int, cases: Cases, outcomes: list[Outcome]
) -> bool:
    for outcome in outcomes:
        arguments = list(outcome.arguments)
        try:
            arguments[place] = change(arguments[place])
            if not cases.attempt(tuple(arguments), outcome.right).is_right:
                return False
        except Exception:
            return False
    return True


def _factor_of_argument(name: str, place: int, outcomes: list[Outcome]) -> str:
    """Try the argument as a factor, or its length if it is an array."""
    arguments = [outcome.arguments[place] for outcome in outcomes]
    sizes = [len(argument) if np.ndim(argument) else argument for argument in arguments]
    if any(np.ndim(argument) for argument in arguments):
        name = f"len({name})"
    factors = np.repeat(sizes, [outcome.right.size for outcome in outcomes])
    got, right = _all_numbers(outcomes)
    return _in_numbers(got, right, outcomes[0].rtol, **{name: factors})


def _most_similar_success(outcomes: list[Outcome], failed: Outcome) -> Outcome | None:
    """The passed case that has the fewest other arguments, as a verdict shows them."""
    shown = [show(argument) for argument in failed.arguments]
    nearest, fewest = None, np.inf
    for outcome in outcomes:
        other = [show(argument) for argument in outcome.arguments]
        differences = len(set(other) - set(shown))
        if outcome.is_right and other != shown and differences < fewest:
            nearest, fewest = outcome, differences
    return nearest
