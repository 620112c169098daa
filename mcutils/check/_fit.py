"""Do these numbers look like independent draws from that distribution?

Every test counts how often an event occurs and asks how likely such a count is. The
tail chances are exact and are multiplied by the number of events looked at, so right
draws are accused less than once in a million, whatever the distribution or the size.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import stats

from .._inputs import Distribution, Floats
from .._laws import is_discrete, mean_and_sd, quantile_function, require_on_the_line
from ._verdict import apart

FALSE_ALARM = 1e-6

_TAILS = np.logspace(-6, -2, 9)
_LEVELS = np.concatenate([_TAILS, np.arange(1, 40) / 40, 1 - _TAILS[::-1]])

# Events, as sets of eighths of the sample: each eighth, a half, the outer quarters.
_WIDER = [0, 1, 2, 3], [0, 1], [6, 7], [0, 1, 6, 7]
_EVENTS = np.array([np.isin(range(8), each) for each in (*range(8), *_WIDER)], float)


def find_fault(
    batches: Floats, target: Distribution, false_alarm: float = FALSE_ALARM
) -> str | None:
    """Say what is off, if anything. Each row holds the draws of one call."""
    require_on_the_line(target)
    ordered = np.sort(batches, axis=None)
    share = false_alarm / 3  # one each for dependence, shape and evenness
    return (
        _impossible(ordered, target)
        or _repeated(ordered, target)
        or _dependent(batches, ordered, share)
        or _misshapen(ordered, target, share)
        or _too_even(ordered, target, share)
    )


def has_shape(draws: Floats, target: Distribution) -> bool:
    """Whether the draws are spread as `target` is, independent or not."""
    ordered = np.sort(draws)
    if not np.isfinite(ordered).all():
        return False
    if is_discrete(target) and _impossible(ordered, target):
        return False
    return not _test_stretches(ordered, target, FALSE_ALARM).failed.any()


def _impossible(ordered: Floats, target: Distribution) -> str | None:
    if np.isclose(ordered[0], ordered[-1], 1e-9, 0) and not is_discrete(target):
        return f"It is {ordered[0]:.4g} every time, and should vary."
    rounding = 1e-12 * max(abs(ordered[0]), abs(ordered[-1]))
    for end, side, word in (0, -1, "below"), (-1, 1, "above"):
        if side * (ordered[end] - (edge := target.support()[end])) > rounding:
            # A table's support ends where its maker stopped, so quote what is real.
            far, median = quantile_function(target)([0.5 + side * 0.499999, 0.5])
            real = abs(edge - far) <= 0.05 * abs(far - median)
            said, limit = apart(ordered[end], edge if real else far)
            few = "none" if real else "hardly one in a million"
            return f"The values reach {said}, but {few} should be {word} {limit}."
    if is_discrete(target):
        seen = np.unique(ordered)
        seen = seen[:: len(seen) // 5000 + 1]
        if (strays := seen[target.pmf(seen) == 0]).size:
            return f"The value {strays[0]} was drawn, but its probability is 0."
    return None


def _repeated(ordered: Floats, target: Distribution) -> str | None:
    distinct = 1 + np.count_nonzero(np.diff(ordered))
    # Draws made in single precision tie now and then, by about n / 2**25.
    if distinct >= len(ordered) * (0.98 - len(ordered) / 2**24) or is_discrete(target):
        return None
    values, counts = np.unique(ordered, return_counts=True)
    return (
        f"Only {distinct:,} of {len(ordered):,} values are different, and "
        f"{counts.max():,} are exactly {values[counts.argmax()]:.4g}. Continuous draws "
        "do not repeat: is one reused, clipped, rounded, or left as it started?"
    )


def _dependent(batches: Floats, ordered: Floats, share: float) -> str | None:
    cuts = ordered[len(ordered) * np.arange(1, 8) // 8]
    above = np.greater_equal if cuts[-1] == ordered[-1] else np.greater
    eighth = np.zeros(batches.shape, np.uint8)
    for cut in cuts:
        eighth += above(batches, cut)
    half = batches.shape[1] // 2
    # No draw is in two pairs of one list, which makes each count hypergeometric.
    pairings = [
        ("Neighbouring draws", eighth[:, :-1:2], eighth[:, 1::2]),
        ("Neighbouring draws", eighth[:, 1:-1:2], eighth[:, 2::2]),
        ("Draws two places apart", eighth[:, :-2:3], eighth[:, 2::3]),
        ("Draws three places apart", eighth[:, :-3:2], eighth[:, 3::2]),
        ("The two halves of the sample", eighth[:, :half], eighth[:, -half:]),
        ("The two ends of the sample", eighth[:, :half], eighth[:, ::-1][:, :half]),
    ]
    threshold = share / (2 * len(pairings) * len(_EVENTS) ** 2)
    for who, first, second in pairings:
        table = np.bincount((8 * first + second).ravel(), minlength=64).reshape(8, 8)
        both = _EVENTS @ table @ _EVENTS.T
        rows, columns = _EVENTS @ table.sum(axis=1), _EVENTS @ table.sum(axis=0)
        pairs = first.size
        expected = np.outer(rows, columns) / pairs
        variance = expected * np.outer(1 - rows / pairs, 1 - columns / pairs)
        surprise = (both - expected) ** 2 / (variance + 1)
        i, j = np.unravel_index(surprise.argmax(), surprise.shape)
        count, margins = both[i, j], (pairs, rows[i], columns[j])
        if count > expected[i, j]:
            chance = stats.hypergeom.sf(count - 1, *margins)
        else:
            chance = stats.hypergeom.cdf(count, *margins)
        if chance < threshold:
            return (
                f"{who} are not independent: one tells something about the other. "
                "Are they sorted, or patterned, or do they share a random number?"
            )
    return None


def _cumulative(
    ordered: Floats, target: Distribution, levels: Floats
) -> tuple[Floats, Floats, Floats]:
    """Cut the line at quantiles: the cuts, and the counts and chances up to each."""
    cuts = np.unique(quantile_function(target)(levels))
    counts = np.r_[0, np.searchsorted(ordered, cuts, side="right"), len(ordered)]
    return np.r_[-np.inf, cuts, np.inf], counts, np.r_[0, target.cdf(cuts), 1]


class _Stretches(NamedTuple):
    """Each array has an entry for every stretch of the line between two cuts."""

    low: Floats
    high: Floats
    hits: Floats  # the number of draws in it
    chance: Floats  # that a right draw falls in it
    is_tail: NDArray[np.bool_]
    failed: NDArray[np.bool_]  # its count is too unlikely


def _test_stretches(ordered: Floats, target: Distribution, share: float) -> _Stretches:
    cuts, counts, chances = _cumulative(ordered, target, _LEVELS)
    start, end = np.triu_indices(len(cuts), 1)
    hits = counts[end] - counts[start]
    chance = np.clip(chances[end] - chances[start], 0, 1)
    at_an_end = (chances[start] == 0) | (chances[end] > 1 - 1e-12)
    is_tail = at_an_end & (chance < 0.02)
    as_few = stats.binom.cdf(hits, len(ordered), chance)
    as_many = stats.binom.sf(hits - 1, len(ordered), chance)
    failed = np.minimum(as_few, as_many) < share / (2 * len(hits))
    return _Stretches(cuts[start], cuts[end], hits, chance, is_tail, failed)


def _misshapen(ordered: Floats, target: Distribution, share: float) -> str | None:
    low, high, hits, chance, is_tail, failed = _test_stretches(ordered, target, share)
    if not failed.any():
        return None
    if is_discrete(target) and tuple(target.support()) == (0, 1):
        said, meant = apart(100 * ordered.mean(), 100 * target.pmf(1), 3)
        return f"It is true, or 1, in {said}% of the draws, and should be in {meant}%."

    n = len(ordered)
    expected = n * chance
    starved = failed & is_tail & (hits < expected / 2)
    # A lost tail moves the moments a little, but is the better diagnosis.
    lead = _wrong_moments(ordered, target, 0.05 if starved.any() else 0.01)
    if lead is None and starved.any():
        lead, failed = "A tail is missing or too thin.", starved
    surprise = (hits - expected) ** 2 / (expected * (1 - chance) + hits + 1)
    worst = np.where(failed, surprise, -1).argmax()
    is_whole = is_discrete(target) and not np.any(ordered % 1)
    where = _stretch_in_words(low[worst], high[worst], is_whole)
    return (
        f"{lead or 'The histogram has the wrong shape.'} Of {n:,} values, about "
        f"{expected[worst]:,.0f} should be {where}, and you have {hits[worst]:,}."
    )


def _stretch_in_words(low: float, high: float, is_whole: bool) -> str:
    low_text, high_text = apart(low, high)
    if is_whole and high - low == 1:
        return f"exactly {high_text}"
    sides = []
    if np.isfinite(low):
        sides.append(f"above {low_text}")
    if np.isfinite(high):
        sides.append(f"at most {high_text}")
    return " and ".join(sides)


def _wrong_moments(ordered: Floats, target: Distribution, least: float) -> str | None:
    """Name the moment that is most surely off, if one is by `least` deviations.

    This explains a verdict and never decides it.
    """
    (mean, sd), seen = mean_and_sd(target), (ordered.mean(), ordered.std())
    noise = max(sd, seen[1]) / np.sqrt(len(ordered))
    # With heavy tails, a right sample's standard deviation is often far too small.
    heavy = np.ptp(quantile_function(target)([1e-6, 1 - 1e-6])) > 40 * sd
    kurtosis = np.inf if heavy else np.fmax(stats.kurtosis(ordered), 0)
    gaps = abs(np.subtract(seen, (mean, sd)))
    scores = (gaps > least * sd) * gaps / noise / [1, np.sqrt(kurtosis + 2) / 2]
    if scores[k := scores.argmax()] < 6 or not 0 < sd < np.inf:
        return None
    said, meant = apart(seen[k], (mean, sd)[k])
    return f"The {('mean', 'standard deviation')[k]} is {said} and should be {meant}."


def _too_even(ordered: Floats, target: Distribution, share: float) -> str | None:
    if is_discrete(target) or len(ordered) < 2000:
        return None
    _, counts, chances = _cumulative(ordered, target, np.arange(1, 100) / 100)
    expected = len(ordered) * np.diff(chances)
    scatter = np.sum((np.diff(counts) - expected) ** 2 / expected)
    # The one tail chance that is approximate, so it gets a wide margin.
    if stats.chi2.cdf(scatter, len(expected) - 1) > share / 100:
        return None
    return "The draws are spread too evenly to be independent. Are they on a grid?"
