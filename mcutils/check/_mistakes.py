"""Recognise the mistakes that are common to all exercises.

These explain a verdict, and never decide one.
"""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from .._inputs import Distribution, Floats
from .._laws import mean_and_sd, quantile_function
from ._fit import has_shape
from ._verdict import Wrong, apart

_OPPOSITE = "is the event turned round, or a chance swapped with its complement?"
_COUNTING = "does the count start at 0 or 1, and which way is it rounded?"
_HALF_WIDTH = (
    "That is the half-width of the 95% interval. Return the standard error itself, "
    "without the factor of 1.96."
)
ONE_IN_AN_ARRAY = "It is an array that holds one number: take that out with .item()."

# What the mistake does to the right value, and how to undo it.
_MISTAKES: dict[str, tuple[Callable[[Any], Any], Callable[[Any], Any]]] = {
    f"1 more than {{}}: {_COUNTING}": (lambda x: x + 1, lambda x: x - 1),
    f"1 less than {{}}: {_COUNTING}": (lambda x: x - 1, lambda x: x + 1),
    f"1 minus {{}}: {_OPPOSITE}": (lambda x: 1 - x, lambda x: 1 - x),
    "minus {}: look for a lost sign.": (np.negative, np.negative),
    "the reciprocal of {}: is a ratio upside down?": (np.reciprocal, np.reciprocal),
    "the square of {}: is a square root missing?": (np.square, np.sqrt),
    "the square root of {}: is a square missing?": (np.sqrt, np.square),
    "the logarithm of {}: is an exp missing?": (np.log, np.exp),
    "the exponential of {}: is a log missing?": (np.exp, np.log),
}
_FACTORS = {str(k): float(k) for k in (2, 3, 4, 5, 6, 8, 10, 12, 20, 100)}
_FACTORS |= {"π": math.pi, "2π": math.tau, "√2": 2**0.5, "√(2π)": math.tau**0.5}

# How an argument may have been misread, as what must be passed to make up for it.
MISREAD: dict[str, Callable[[Any], Any]] = {
    "%s - 1": lambda x: x - 1,
    "%s + 1": lambda x: x + 1,
    "-%s": np.negative,
    "1 - %s": lambda x: 1 - x,
    "1 / %s": lambda x: 1 / x,
    "√%s": np.sqrt,
}


def mistake_in_numbers(
    got: Floats, right: Floats, tolerance: Any, /, **sizes: Any
) -> str:
    """Name what turns `right` into `got`, if it is too close to be a coincidence.

    `sizes` are further factors to try, by name, along with their square roots.
    """
    if np.all(10 * tolerance >= abs(got - right)):
        return ""
    fits = _fitting_transforms(got, right, tolerance)
    if factor := _fitting_factor(got, right, tolerance, sizes):
        fits.append(factor)
    if len(fits) > 1:
        return ""  # 0.5 for 0.25 is a root, and a double too: then name neither
    if fits:
        return fits[0]
    return _common_ratio_or_gap(got, right, tolerance)


def _matches(guess: Floats, got: Floats, tolerance: Any) -> bool:
    return bool(np.all(abs(guess - got) <= tolerance))


def _fitting_transforms(got: Floats, right: Floats, tolerance: Any) -> list[str]:
    is_chance = np.all(abs(right - 0.5) <= 0.5)
    fits = []
    for words, (mistake, _) in _MISTAKES.items():
        if _OPPOSITE in words and not is_chance:
            continue
        if _matches(mistake(right), got, tolerance):
            fits.append(f"That is {words.format('the right value')}")
    return fits


def _fitting_factor(
    got: Floats, right: Floats, tolerance: Any, sizes: dict[str, Any]
) -> str:
    roots = {f"√{name}": np.sqrt(size) for name, size in sizes.items()}
    for name, factor in (sizes | roots | _FACTORS).items():
        # So many factors lie close together that a loose match would be luck.
        loosest = 0.02 if name.isalnum() else 0.007
        if not np.all(tolerance <= loosest * abs(got)):
            continue
        if _matches(right * factor, got, tolerance):
            return f"That is too large by a factor of {name}: find its source."
        if _matches(right / factor, got, tolerance):
            return f"That is too small by a factor of {name}: find its source."
    return ""


def _common_ratio_or_gap(got: Floats, right: Floats, tolerance: Any) -> str:
    if len(np.unique(right[right != 0])) < 2:
        return ""  # some ratio fits any one value
    largest = np.argmax(abs(right))
    ratio = got[largest] / right[largest]
    if ratio and _matches(right * ratio, got, tolerance):
        return f"Each is {apart(ratio, 1)[0]} times the right value: find why."
    gap = got[largest] - right[largest]
    if _matches(right + gap, got, tolerance):
        return f"Each is off by {gap:+.4g}: look for a missing or spare term."
    return ""


def mistake_in_draws(draws: Floats, target: Distribution) -> str:
    """Name what turns draws from `target` into these, if something simple does."""
    if has_shape(draws, target):
        return ""
    for words, (_, undo) in _MISTAKES.items():
        if has_shape(undo(draws), target):
            return f"Each value is {words.format('a right one')}"
    levels = np.array([0.1, 0.5, 0.9])
    seen, exact = np.quantile(draws, levels), quantile_function(target)(levels)
    if np.ptp(exact) == 0:
        return ""  # the target has no width to compare with
    factor, gap = np.ptp(seen) / np.ptp(exact), seen[1] - exact[1]
    scaled, shifted = abs(factor - 1) > 0.015, abs(gap) > 0.01 * np.ptp(exact)
    if shifted and has_shape(draws - gap, target):
        return f"They would fit, but for a shift of {gap:+.3g}: check what is added."
    by_top = draws * target.support()[1] / draws.max()  # exact, where there is a top
    undone = draws / factor, (draws - seen[1]) / factor + exact[1], by_top
    if not scaled or not any(has_shape(each, target) for each in undone):
        return ""
    (mean, sd), cause = mean_and_sd(target), "Find where that factor comes from."
    if abs(factor / sd - 1) < 0.015:
        cause = "Is a variance used where a standard deviation belongs?"
    elif abs(factor * mean**2 - 1) < 0.015 and has_shape(undone[0], target):
        cause = "Is a rate used where a scale belongs, or the reverse?"
    return f"They would fit, but for being {factor:.3g} times as wide. {cause}"


def mistake_in_error_bar(
    claimed: float,
    sd: float,
    n: int,
    spread: float,
    shrinkage: Callable[[], float],
    has_multiplier: bool,
) -> str:
    """Name what turns the scatter `sd`, known to a factor `spread`, into `claimed`.

    Size alone can match by luck, so the error bar must also respond as that mistake's
    would to four times the draws: `shrinkage` gives the factor by which it falls.
    Many mistakes double an error bar, so 1.96 is blamed only if the code has it.
    """
    candidates = [
        ("Divide the standard deviation by √n.", claimed / n**0.5, 1),
        ("Divide the standard deviation by √n, not by n.", claimed * n**0.5, 4),
        ("Divide by √n: do not multiply by it.", claimed / n, 0.5),
        ("That looks like a variance: take its square root.", claimed**0.5, 4),
    ]
    if has_multiplier:
        candidates.append((_HALF_WIDTH, claimed / 1.96, 2))
    for hint, fixed, factor in candidates:
        if 1 / spread < fixed / sd < spread and 0.75 < shrinkage() / factor < 1.33:
            return hint
    return ""


def wrong_shape(got: tuple[int, ...], wanted: tuple[int, ...]) -> Wrong:
    """Say that a shape is wrong, and what would fix it."""
    said, meant = (f"shape {s}" if s else "one number" for s in (got, wanted))
    fault = f"The answer has {said} and should have {meant}."
    if not wanted and math.prod(got) == 1:
        return Wrong(fault, ONE_IN_AN_ARRAY)
    if not wanted:
        advice = "Is a sum or a mean missing, or is more than one thing returned?"
    elif got == wanted[::-1]:
        advice = "Is it transposed?"
    elif got and got[1:] == wanted[1:]:
        advice = f"That is too {'few' if got < wanted else 'many'}."
    else:
        advice = "Check each size, and the axis of each sum, stack and reshape."
    return Wrong(fault, advice=advice)
