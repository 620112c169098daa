"""Pairs of points whose errors cancel.

If U is uniform then so is 1 − U, so the mean of f at the two is unbiased. Its variance
is (Var f(U) + Cov(f(U), f(1 − U))) / 2, which beats two independent points exactly
when that covariance is negative.
"""

from dataclasses import replace
from functools import partial

import numpy as np

from .._blocks import unit_cube
from .._estimate import Estimate
from .._functions import as_function
from .._inputs import Floats, Seed, Vectorised, as_count
from .tasks import average


def antithetic(
    f: Vectorised,
    n: float,
    *,
    dimension: int = 1,
    vectorized: bool | None = None,
    rng: Seed = None,
) -> Estimate:
    """Estimate E f(U) from pairs u and 1 − u of uniform points.

    It helps when f is monotone in each coordinate, and can double the variance when
    f is symmetric. The two halves of a pair are dependent, so the error bar comes from
    the means of the pairs.

    Parameters
    ----------
    f : callable
        Takes points of the unit cube, shape (k,) or (k, dimension); gives k values.
    n : int
        The number of evaluations of `f`, two for each pair. An odd one is left out.
    dimension : int
        The number of uniforms in each point.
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
        If every pair has the same mean,
        or if a few draws carry the result (see `estimate`).

    Examples
    --------
    >>> mc.antithetic(np.exp, 10_000, rng=1)
    1.71813 ± 0.00089 (standard error, n = 10,000)
    """
    value, pairs = as_function(f, "f", vectorized), as_count(n, minimum=4) // 2
    uniform = partial(unit_cube, as_count(dimension, "dimension", minimum=1))

    def pair_mean(u: Floats) -> Floats:
        return value(1 - u) / 2 + value(u) / 2

    means = average(pair_mean, uniform, pairs, np.random.default_rng(rng), None)
    return replace(means.to_estimate(), n=2 * pairs)
