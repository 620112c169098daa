"""Subtract the error that we can see.

If the mean of a control c(X) is known, the draws show how far they have strayed in it.
Fit a line to f against c, and read its height at the known mean. The variance falls by
the factor 1 − ρ², where ρ is the correlation of the two.
"""

import math

import numpy as np
from scipy import special

from .._blocks import blocks
from .._estimate import Estimate, Moments, warn, warn_of_doubts
from .._functions import as_function
from .._inputs import (
    Distribution,
    Seed,
    Vectorised,
    as_count,
    as_floats,
    is_constant,
    may_be_constant,
)


def control_variate(
    f: Vectorised,
    control: Vectorised,
    control_mean: float,
    sampler: Distribution,
    n: float,
    *,
    vectorized: bool | None = None,
    rng: Seed = None,
) -> Estimate:
    """Estimate E f(X) as the mean of f(X) − b (control(X) − control_mean).

    The coefficient b is the least-squares slope of f on the control, from the same
    draws. That leaves a bias of order 1/n, small beside the error of order 1/√n.

    Parameters
    ----------
    f, control : callable
        Each takes an array of k points and gives k values.
    control_mean : float
        The exact value of E control(X).
    sampler : distribution or callable
        What draws X: a SciPy distribution, or a function ``sampler(k, rng=rng)``.
    n : int
        The number of evaluations of `f`. The control is evaluated as often.
    vectorized : bool, optional
        Whether both functions take an array of points (True) or a single point (False).
        By default a trial finds out, and warns if it leaves a doubt.
    rng : optional
        A seed or a generator: whatever `numpy.random.default_rng` takes.

    Returns
    -------
    Estimate

    Warns
    -----
    DoubtfulResultWarning
        If the draws contradict `control_mean`, if the control may be constant but for
        rounding, if no spread is left, or if a few draws carry the result (see
        `estimate`).

    Examples
    --------
    >>> mc.control_variate(np.exp, lambda u: u, 0.5, stats.uniform(), 10_000, rng=1)
    1.71875 ± 0.00063 (standard error, n = 10,000)
    """
    n = as_count(n, minimum=3)
    known = as_floats(control_mean, "control_mean")
    if known.ndim or not np.isfinite(known):
        raise ValueError(f"control_mean must be one finite number, not {control_mean}")
    f = as_function(f, "f", vectorized)
    control = as_function(control, "control", vectorized)
    points = blocks(sampler, n, np.random.default_rng(rng))
    y, c = np.hstack([np.array([f(x.copy()), control(x)]) for x in points])
    of_y = Moments.of(y, "the values of f")
    of_c = Moments.of(c, "the values of control")
    if is_constant(c):
        raise ValueError(
            f"control was constant, {of_c.mean:g} at all {n:,} draws, so it says "
            "nothing about f: choose a control that varies with f"
        )
    if may_be_constant(c):
        warn(
            f"control may be constant but for rounding, near {of_c.mean:g} at all "
            f"{n:,} draws. If so, choose a control that varies with f"
        )
    # In units of the control's spread, its deviations have squares that sum to 1.
    deviations = (c - of_c.mean) / of_c.spread
    miss = (of_c.mean - float(known)) / of_c.spread
    if abs(miss) * n > -special.stdtrit(n - 1, 1e-15):
        warn(
            f"control_mean is {known:g}, but the control averaged {of_c.mean:.6g} ± "
            f"{of_c.standard_error:.2g}. A wrong mean biases the result: check it"
        )
    slope = float(np.sum(deviations * (y - of_y.mean)))
    value = of_y.mean - slope * miss
    residuals = Moments.of(y - of_y.mean - slope * deviations)
    # After an exact fit only rounding errors are left, and their shape says nothing.
    if not 0 < residuals.spread < 1e-12 * of_y.spread:
        warn_of_doubts(residuals, value)
    # The error of a fitted line's height: miss² is the price of estimating the slope.
    error = residuals.spread * math.sqrt((1 / n + miss * miss) / (n - 2))
    return Estimate(value, error, n, degrees_of_freedom=n - 2)
