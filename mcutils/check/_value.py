"""Judge a number, an array, or a function with no randomness in it."""

from collections.abc import Mapping, Sequence
from typing import Any

from ._cases import Cases, Outcome
from ._code import require_names
from ._habits import blaming_memory
from ._running import never_raises
from ._text import show, show_arguments
from ._value_causes import find_cause, next_step
from ._verdict import Verdict, Wrong, apart


@never_raises
def value(
    answer: Any,
    exact: Any,
    *,
    at: Sequence[Any] | None = None,
    rtol: float = 1e-6,
    mistakes: Mapping[str, Any] | None = None,
    forbid: Sequence[str] = (),
    require: Sequence[str] = (),
) -> Verdict:
    """Judge a number or an array, or a function with no randomness in it.

    Parameters
    ----------
    answer : array_like or callable
        The student's value, or with `at` the student's function.
    exact : array_like
        The right value. With `at`, a list of them, or a function that gives them.
    at : list, optional
        The arguments to try, one entry for each call: a tuple, or a lone argument.
    rtol : float
        The relative tolerance; it is absolute where the right value is 0.
    mistakes : dict, optional
        Maps a hint to what a likely mistake would give, in the form of `exact`.
    forbid, require : list of str
        Limits on the method, as for `sampler`.

    Examples
    --------
    >>> mc.check.value(lambda x: 2 * x, [1, 3], at=[1, 3])  # doctest: +ELLIPSIS
    ✗ For (1) the answer is 2 and should be 1. That is too large by a factor of 2: ...
    """
    cases = Cases(answer, at, rtol)
    rights = cases.results_of(exact)
    with blaming_memory(answer, cases.call_each):
        outcomes = [
            cases.attempt(arguments, right)
            for arguments, right in zip(cases.arguments, rights, strict=True)
        ]
        require_names(answer, forbid, require)
        failed = [outcome for outcome in outcomes if not outcome.is_right]
        if not failed:
            return Verdict(True, "Correct.")
        raise Wrong(
            _fault(failed[0], is_function=at is not None),
            find_cause(cases, outcomes, mistakes or {}),
            advice=next_step(outcomes, failed[0]),
        )


def _fault(outcome: Outcome, is_function: bool) -> str:
    """Say what is off. A bare value's verdict must not give the right one away."""
    if is_function:
        return f"For {show_arguments(outcome.arguments)} {_contrast(outcome)}."
    if outcome.got.ndim > 0:
        return f"{show(outcome.got)} is not right."
    size = "large" if outcome.got > outcome.right else "small"
    return f"{show(outcome.got)} is too {size}."


def _contrast(outcome: Outcome) -> str:
    """Show an answer beside the right one, so that the difference can be seen."""
    got, right = outcome.got, outcome.right
    if got.ndim == 0:
        said, meant = apart(float(got), float(right), 10)
        return f"the answer is {said} and should be {meant}"
    entry = outcome.first_wrong_entry
    looks_the_same = show([got[entry]]) == show([right[entry]])
    if got.size > 9 or looks_the_same:
        said, meant = apart(got[entry], right[entry], 6)
        return f"entry {list(entry)} of the answer is {said} and should be {meant}"
    return f"the answer is {show(got)} and should be {show(right)}"
