"""Draws from a density f that we can compute but not invert.

Find a distribution g that is easy to draw from, and a bound M with f ≤ M·g. Draw Y from
g and keep it with chance f(Y) / (M·g(Y)). The points kept have a density in proportion
to g · f / (M·g), that is, to f. If f integrates to 1, one proposal in M is kept.

A bound that is too low gives the wrong distribution and no other sign of trouble, so it
is checked at every proposed point.
"""

import math
import numbers
from dataclasses import dataclass
from typing import Any

import numpy as np

from .._blocks import BLOCK, allocate
from .._functions import as_function
from .._inputs import (
    Distribution,
    Floats,
    Points,
    Seed,
    Vectorised,
    as_count,
    as_positive,
)
from .._laws import density, drawer, own_density

# An exact bound, rounded to 7 digits, passes. Seeing the bias would take 1e12 draws.
_SLACK = 1e-6
_SMALLEST_BATCH = 1024
# Once _TRIAL random coordinates have been proposed, give up if the acceptance rate is
# below _POOR_RATE and finishing would take over _BUDGET more: some seconds' work.
_TRIAL, _POOR_RATE, _BUDGET = 1e7, 1e-3, 1e8


@dataclass(frozen=True, eq=False)
class RejectionResult:
    """The draws that `rejection` kept, and what they cost.

    Attributes
    ----------
    samples : ndarray, shape (n,) or (n, d)
        Independent draws from the target.
    proposals : int
        The points proposed up to the last one kept, as a plain loop would count them.

    Examples
    --------
    >>> result = mc.rejection(np.cos, stats.uniform(0, np.pi / 2), np.pi / 2, 50, rng=1)
    >>> len(result.samples), result.proposals, round(result.acceptance_rate, 2)
    (50, 88, 0.57)
    """

    samples: Points
    proposals: int

    @property
    def acceptance_rate(self) -> float:
        """The share of `proposals` that were kept; NaN if none was needed."""
        return len(self.samples) / self.proposals if self.proposals else math.nan


def rejection(
    target: Vectorised,
    proposal: Distribution,
    bound: float,
    n: int,
    *,
    log: bool = False,
    vectorized: bool | None = None,
    rng: Seed = None,
) -> RejectionResult:
    """Draw from a density by rejection.

    Parameters
    ----------
    target : callable
        The density. It need not integrate to 1.
    proposal : SciPy distribution
        Frozen or new-style, in one dimension or more. The draws follow `target` cut to
        the range of this distribution, so it must cover all that you want. A
        distribution with a list for a parameter, like ``stats.uniform([0, 0])``, has
        independent coordinates. For a discrete distribution, read mass for density.
    bound : float
        A number with ``target(x) <= bound * proposal.pdf(x)`` for every x.
    n : int
        The number of draws to keep.
    log : bool
        If true, `target` is a log density and `bound` is the log of the bound.
    vectorized : bool, optional
        Whether `target` takes an array of points (True) or a single point (False).
        By default a trial finds out, and warns if it leaves a doubt.
    rng : optional
        A seed or generator: whatever `numpy.random.default_rng` takes.

    Returns
    -------
    RejectionResult
        With `samples`, `acceptance_rate` and `proposals`.

    Raises
    ------
    ValueError
        If the target is above the envelope at a proposed point, or if under one
        proposal in 1,000 is kept and the rest would take more than some seconds.

    Examples
    --------
    >>> beta = mc.rejection(stats.beta(4, 3).pdf, stats.uniform(), 2.0736, 1e5, rng=1)
    >>> print(f"{beta.samples.mean():.2f} {beta.acceptance_rate:.2f}")
    0.57 0.48
    """
    n = as_count(n)
    bound = _as_log_bound(bound) if log else as_positive(bound, "bound")
    target = as_function(target, "target", vectorized)
    proposed = own_density(proposal, "proposal", log=log)
    propose, rng = drawer(proposal, "proposal", flat=False), np.random.default_rng(rng)
    points = propose(_SMALLEST_BATCH, rng)
    samples = allocate(n, points.shape[1:], points.dtype)
    d = points[0].size
    kept = proposals = 0
    while True:  # _require_progress ends a hopeless run
        # A copy, in case target overwrites its argument.
        f, g = target(points.copy()), proposed(points)
        with np.errstate(all="ignore"):
            chance = np.exp(f - g - bound) if log else f / (bound * g)
        if not (chance.min() >= 0 and chance.max() <= 1 + _SLACK):
            _explain(chance, points, f, proposal, bound, log)
        accepted = np.flatnonzero(rng.random(len(points)) < chance)[: n - kept]
        samples[kept : kept + len(accepted)] = points.take(accepted, axis=0)
        kept += len(accepted)
        if kept == n:
            # The points after the last one kept were never needed, so do not count.
            needed = int(accepted[-1]) + 1 if n else 0
            return RejectionResult(samples, proposals + needed)
        proposals += len(points)
        _require_progress(kept, proposals, n, d)
        enough = math.ceil(1.1 * (n - kept) * proposals / max(kept, 1))
        points = propose(max(min(enough, BLOCK // d), _SMALLEST_BATCH), rng)


def _as_log_bound(bound: Any) -> float:
    if isinstance(bound, bool) or not isinstance(bound, numbers.Real):
        raise TypeError(f"bound must be a number, not {bound!r}")
    if not math.isfinite(bound):
        raise ValueError(f"bound must be a finite logarithm, not {bound}")
    return float(bound)


def _explain(
    chance: Floats,
    points: Points,
    f: Floats,
    law: Distribution,
    bound: float,
    log: bool,
) -> None:
    """Say why some chances are not between 0 and 1, or fix them if harmless."""
    # A uniform of exactly 0 can put a proposal at infinity, or at an end of its range
    # where the density is 0. In theory that never happens, so drop the point.
    chance[np.isinf(points).reshape(len(points), -1).any(axis=1)] = 0
    with np.errstate(all="ignore"):
        g = density(law, "proposal", log=log)(points)
        if (doubtful := g == (-np.inf if log else 0)).any():  # 0, or only underflow?
            log_g = g if log else density(law, "proposal", log=True)(points)
            chance[doubtful & np.isneginf(log_g)] = 0
        needed = f - g if log else f / g
    invalid = ~(chance >= 0)
    if not invalid.any() and chance.max() <= 1 + _SLACK:
        return
    i = invalid.argmax() if invalid.any() else needed.argmax()
    if invalid.any() or not np.isfinite(needed[i]):
        raise ValueError(
            f"at x = {points[i]}, target is {f[i]} and proposal gives {g[i]}, which "
            "have no usable ratio. Outside its support, target must be "
            + ("-inf" if log else "0; for logarithms or tiny densities, use log=True")
        )
    raise ValueError(
        f"bound = {bound:.12g} is too low: target is above the envelope at "
        f"x = {points[i]}, which needs a bound of at least {needed[i]:.12g}. If that "
        "grows each time you raise it, choose a proposal with heavier tails"
    )


def _require_progress(kept: int, proposals: int, n: int, d: int) -> None:
    rate = kept / proposals
    if (
        proposals * d >= _TRIAL
        and rate < _POOR_RATE
        and (n - kept) * d > rate * _BUDGET
    ):
        raise ValueError(
            f"the acceptance rate is {rate:.2g} ({kept:,} of {proposals:,} proposals), "
            f"too low to reach n = {n:,}: lower bound if it is loose, or choose a "
            "proposal closer to target"
        )
