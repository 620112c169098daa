"""Judge a function that draws from a distribution."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np

from .._inputs import Distribution, Floats, Seed
from .._laws import is_discrete
from ._code import note_on_code, require_names
from ._fit import FALSE_ALARM, find_fault
from ._habits import blaming_memory
from ._method import require_few_draws
from ._mistakes import mistake_in_draws, wrong_shape
from ._running import call_with_rng, never_raises, numbers_from, stopwatch
from ._text import form_of_shape
from ._verdict import TooSlow, Verdict, Wrong

# Maps a label to a statistic of the points, and the distribution that it follows.
Views = Mapping[str, tuple[Callable[[Floats], Any], Distribution]]

_NEEDED = 40  # batches behind a tick
_LOOKS = (2, 8, _NEEDED, 5 * _NEEDED)
_CORRECT = "Correct: the draws fit the distribution and look independent."
_SUSPICION = 0.3  # a fault at this rate of false alarms earns the last look


@never_raises
def sampler(
    fn: Any,
    target: Distribution,
    *,
    dimension: int = 1,
    mistakes: Mapping[str, Distribution] | None = None,
    evidence: int = 200_000,
    draw_from: Sequence[str] = (),
    draws_each: float | tuple[float, float] | None = None,
    forbid: Sequence[str] = (),
    require: Sequence[str] = (),
    rng: Seed = 0,
) -> Verdict:
    """Judge a function that should return `n` independent draws from `target`.

    Parameters
    ----------
    fn : callable
        Called with `n` and a generator.
    target : distribution or dict
        A SciPy distribution. For points in several dimensions, a dict that maps a
        label to ``(statistic, distribution)``: what ``statistic(points)`` follows.
    dimension : int
        The points should have shape ``(n,)`` if this is 1, else ``(n, dimension)``.
    mistakes : dict, optional
        Maps a hint to the distribution that a likely mistake would give.
    evidence : int
        The fewest draws behind a tick. A close call takes five times as many.
    draw_from : list of str
        The only methods of the generator that may be used. ``"random"`` admits
        ``uniform`` too, and ``"standard_normal"`` admits ``normal``.
    draws_each : number or pair, optional
        The most random numbers for each of the `n`, or ``(least, most)``.
    forbid, require : list of str
        Calls such as ``"np.linalg"`` that `fn` and its helpers must not, or must, use.
        A name with no dot also matches a function of the notebook.
    rng : seed or Generator
        Fixed by default, so that one answer gets one verdict.

    Examples
    --------
    >>> mc.check.sampler(lambda n, rng: rng.random(n), stats.uniform()).passed
    True
    """
    rng = np.random.default_rng(rng)
    views = target if isinstance(target, Mapping) else {"": (lambda x: x, target)}
    size = 2 * max(evidence // (2 * _NEEDED), 50)

    def points(n: int) -> Floats:
        shape = (n,) if dimension == 1 else (n, dimension)
        drawn = numbers_from(lambda: call_with_rng(fn, n, rng), form_of_shape(shape))
        if drawn.shape != shape:
            wrong = wrong_shape(drawn.shape, shape)
            wrong.fault = f"With n = {n}: {wrong.fault}"
            raise wrong
        return drawn

    with blaming_memory(fn, lambda: call_with_rng(fn, 10, np.random.default_rng(0))):
        points(10)
        require_names(fn, forbid, require)
        points(min(size + 1, 501))  # odd, since some methods make draws in pairs
        require_few_draws(fn, min(size, 500), rng, draw_from, draws_each, {})
        wrong = _first_misfit(lambda: points(size), views, mistakes or {})
        if wrong is None:
            return Verdict(True, _CORRECT)
        wrong.cause = wrong.cause or note_on_code(fn) or _scale_depends_on_n(points)
        raise wrong


def _first_misfit(
    draw: Callable[[], Floats], views: Views, mistakes: Mapping[str, Distribution]
) -> Wrong | None:
    """Draw batches until a view shows a fault, or there are enough for a tick."""

    def batch() -> Floats:
        drawn = draw()
        return np.array([statistic(drawn) for statistic, _ in views.values()], float)

    false_alarm = FALSE_ALARM / (len(_LOOKS) * len(views))
    for batches in stopwatch.get().gather(batch, _LOOKS, _NEEDED):
        in_doubt = len(batches) < _NEEDED
        for (label, (_, exact)), draws in zip(views.items(), np.stack(batches, axis=1)):
            fault = _tied(draws, exact)
            if not fault and find_fault(draws, exact, _SUSPICION / len(views)):
                in_doubt = True
                fault = find_fault(draws, exact, false_alarm)
            if fault:
                return Wrong(
                    f"Looking at {label}: {fault}" if label else fault,
                    _listed_mistake(draws, mistakes),
                    advice=mistake_in_draws(draws.ravel(), exact),
                    misfit=(draws.ravel()[:50_000], exact),
                )
        if not in_doubt:
            break
    return None


def _tied(draws: Floats, exact: Distribution) -> str | None:
    """Look for what separate calls share, when they should share nothing."""
    if len(draws) < 2 or np.ptp(draws[0]) <= 1e-9 * abs(draws[0]).max():
        return None
    if (draws == draws[0]).all():
        return "Two calls repeated the same draws. Use the rng that is passed in."
    for name, each in ("mean", draws.mean(axis=1)), ("spread", draws.std(axis=1)):
        if np.ptp(each) < 1e-9 * draws[0].std() and not is_discrete(exact):
            return (
                f"Every call gives exactly the same {name}, so its draws are not "
                "independent. Use the exact mean and spread, not the sample's own."
            )
    return None


def _listed_mistake(draws: Floats, mistakes: Mapping[str, Distribution]) -> str:
    for hint, mistaken in mistakes.items():
        if not find_fault(draws, mistaken):
            return hint
    return ""


def _scale_depends_on_n(points: Callable[[int], Floats]) -> str:
    """A sum over the whole sample makes each draw depend on how many there are."""
    try:
        in_small_samples = np.concatenate([points(10) for _ in range(20)])
        in_a_large_sample = points(500)
    except (Wrong, TooSlow):
        return ""
    small = np.quantile(abs(in_small_samples), 0.75)
    large = np.quantile(abs(in_a_large_sample), 0.75)
    # A norm changes them by √50 = 7, and a sum by 50.
    if min(small, large) > 0 and max(small, large) > 4 * min(small, large):
        return (
            f"The draws get {'smaller' if large < small else 'larger'} as n grows, and "
            "should not. Is n in a formula, or does a sum or a norm run over all the "
            "points? For one point at a time, give it axis=1, keepdims=True."
        )
    return ""
