"""Remove the luck in how many points land in each region.

Cut the cube into strata of widths w and give each a set number of points, m. The mean
is Σ w·(the stratum's mean), with variance Σ w²σ²/m, so only the spread σ within strata
is left. Neyman's allocation, m in proportion to wσ, makes that sum least.
"""

import math
from functools import partial

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._blocks import block_size, unit_cube
from .._estimate import Estimate, combine_errors, warn_few_draws, warn_no_spread
from .._functions import as_function
from .._inputs import (
    Checked,
    Floats,
    Seed,
    Vectorised,
    as_count,
    as_floats,
    require_choice,
    require_finite,
)


def stratified(
    f: Vectorised,
    n: float,
    *,
    strata: int | ArrayLike = 10,
    dimension: int = 1,
    allocation: str = "proportional",
    vectorized: bool | None = None,
    rng: Seed = None,
) -> Estimate:
    """Estimate E f(U) with a set number of points in each slice of the unit cube.

    Parameters
    ----------
    f : callable
        Takes points of the unit cube, shape (k,) or (k, dimension); gives k values.
    n : int
        The number of evaluations of `f`, the pilot's included.
    strata : int or array_like
        How to slice the first coordinate: a number of equal strata, or their edges,
        rising from 0 to 1. Each needs at least 2 draws.
    dimension : int
        The number of uniforms in each point.
    allocation : {"proportional", "neyman"}
        Share the draws by width, or by width times standard deviation. For "neyman"
        a pilot spends a tenth of `n` on the standard deviations and is then set
        aside, which keeps the result unbiased. A tenth of the rest still goes by
        width, in case the pilot missed something.
    vectorized : bool, optional
        Whether `f` takes an array of points (True) or a single point (False).
        By default a trial finds out, and warns if it leaves a doubt.
    rng : optional
        A seed or a generator: whatever `numpy.random.default_rng` takes.

    Returns
    -------
    Estimate

    Warns
    -----
    DoubtfulResultWarning
        If no stratum shows any spread,
        or if a few draws carry the result (see `estimate`).

    Examples
    --------
    >>> mc.stratified(np.exp, 10_000, rng=1)
    1.71867 ± 0.00052 (standard error, n = 10,000)
    >>> mc.stratified(lambda u: u**20, 10_000, allocation="neyman", rng=1)
    0.04788 ± 0.00031 (standard error, n = 10,000)
    """
    require_choice(allocation, "allocation", "proportional", "neyman")
    n, dimension = as_count(n), as_count(dimension, "dimension", minimum=1)
    edges = _edges(strata) if np.ndim(strata) else None
    k = as_count(strata, "strata", minimum=1) if edges is None else len(edges) - 1
    pilot = max(n // (10 * k), 2) if allocation == "neyman" else 0  # in each stratum
    if n < (2 + pilot) * k:
        raise ValueError(
            f"n = {n} is too few draws for {k} strata, which need {2 + pilot} each: "
            f"raise n to {(2 + pilot) * k} or use fewer strata"
        )
    if edges is None:
        edges = np.linspace(0, 1, k + 1)
    f = as_function(f, "f", vectorized)
    survey = partial(_survey, f, edges, dimension, np.random.default_rng(rng))
    shares = widths = np.diff(edges)
    if pilot:
        _, deviations, _ = survey(np.full(k, pilot))
        if deviations.any():
            shares = 0.9 * widths * deviations / (widths @ deviations) + 0.1 * widths
    counts = _allocate(n - pilot * k, shares)
    means, deviations, farthest = survey(counts)

    value = float(means[0] + widths @ (means - means[0]))
    error, freedom = combine_errors(widths * deviations / np.sqrt(counts), counts - 1)
    if error == 0:
        warn_no_spread(value, n, " within each stratum" if np.ptp(means) else "")
    else:
        pulls = widths * farthest / counts  # how far one draw moves the result
        warn_few_draws((pulls.max() / error) ** 2, counts[pulls.argmax()])
    return Estimate(value, error, n, degrees_of_freedom=freedom)


def _edges(strata: ArrayLike) -> Floats:
    edges = as_floats(strata, "strata")
    rising = edges.ndim == 1 and len(edges) > 1 and (np.diff(edges) > 0).all()
    # Edges made by adding up probabilities may miss 1 by a rounding error.
    if not rising or edges[0] != 0 or abs(edges[-1] - 1) > 1e-12:
        raise ValueError(
            "strata must be a count, or edges that rise from 0 to 1 such as "
            f"[0, 0.9, 1], not {strata!s:.60}"
        )
    return edges / edges[-1]


def _allocate(n: int, shares: Floats) -> NDArray[np.int64]:
    """Two draws each, which a variance needs, and the rest by share: `n` in all."""
    # Rounding the running total, and not each count, loses no draws.
    totals = np.rint(np.cumsum(shares) * (n - 2 * len(shares))).astype(np.int64)
    return 2 + np.diff(totals, prepend=0)


def _survey(
    f: Checked,
    edges: Floats,
    d: int,
    rng: np.random.Generator,
    counts: NDArray[np.int64],
) -> tuple[Floats, Floats, Floats]:
    """The mean, standard deviation and largest deviation of `f` in each stratum."""
    stratum = np.repeat(np.arange(len(counts)), counts)
    widths, parts = np.diff(edges), []
    for j in np.array_split(stratum, math.ceil(len(stratum) / block_size(d))):
        u = unit_cube(d, len(j), rng=rng)
        first = u if d == 1 else u[:, 0]
        first[:] = edges[j] + widths[j] * first
        parts.append(f(u))
    values = require_finite(np.concatenate(parts), "the values of f")
    # Shift and scale, so that neither a huge mean nor tiny squares lose the spread.
    starts = np.cumsum(counts) - counts
    origins = values[starts]
    values -= origins[stratum]
    means = np.bincount(stratum, values) / counts
    gaps = np.abs(values - means[stratum])
    farthest = np.maximum.reduceat(gaps, starts)
    unit = farthest.max() or 1.0
    squares = np.bincount(stratum, (gaps / unit) ** 2)
    return origins + means, unit * np.sqrt(squares / (counts - 1)), farthest
