"""An integral over a box is the box's volume times a mean.

Random points give that mean with an error of order 1/√n, in any dimension. Sobol
points often do better.
"""

import math
from concurrent.futures import Executor
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from .._blocks import unit_cube
from .._estimate import Estimate
from .._functions import as_function
from .._inputs import (
    Checked,
    Floats,
    Seed,
    Vectorised,
    as_count,
    as_floats,
    require_choice,
)
from .sobol import SCRAMBLINGS, sobol_mean
from .tasks import average


def integrate(
    f: Vectorised,
    lower: ArrayLike,
    upper: ArrayLike,
    n: float,
    *,
    method: str = "random",
    vectorized: bool | None = None,
    rng: Seed = None,
    executor: Executor | None = None,
) -> Estimate:
    """Estimate the integral of `f` over an interval or a box.

    Parameters
    ----------
    f : callable
        Takes points of shape (k,) in one dimension, else (k, d), and gives k values.
    lower, upper : float or array_like, shape (d,)
        Finite limits, with ``lower < upper``. One may be a single number that
        serves for every coordinate.
    n : int
        The number of evaluations of `f`.
    method : {"random", "sobol"}
        Sobol points come in sets of 2^m, so "sobol" takes 16 to 31 scramblings of
        the largest set that fits. That uses all of `n` if it is a power of two and
        over 94% of it otherwise; the result's ``.n`` says how much.
    vectorized : bool, optional
        Whether `f` takes an array of points (True) or a single point (False).
        By default a trial finds out, and warns if it leaves a doubt.
    rng : optional
        A seed or a generator: whatever `numpy.random.default_rng` takes.
    executor : concurrent.futures.Executor, optional
        Shares the work without changing the result, as in `expectation`.

    Returns
    -------
    Estimate
        For "sobol", its degrees of freedom are one fewer than the scramblings.

    Warns
    -----
    DoubtfulResultWarning
        If every value, or every scrambling, gives the same answer, or if a few draws
        carry the result (see `estimate`).

    Examples
    --------
    >>> mc.integrate(lambda x: np.cos(x) ** 2, 3, 7, 100_000, rng=1)
    2.3161 ± 0.0045 (standard error, n = 100,000)
    >>> def bump(x):
    ...     return np.exp(-np.sum(x**2, axis=1))
    >>> mc.integrate(bump, [0, 0, 0], [1, 1, 1], 10_000, method="sobol", rng=1)
    0.416520 ± 0.000013 (standard error, n = 9,728)
    """
    require_choice(method, "method", "random", "sobol")
    n = as_count(n, minimum=SCRAMBLINGS if method == "sobol" else 2)
    corner, widths, volume = _box(lower, upper)
    rng = np.random.default_rng(rng)
    on_cube = partial(_stretched, as_function(f, "f", vectorized), corner, widths)
    if method == "sobol":
        mean = sobol_mean(on_cube, len(widths), n, rng, executor)
    else:
        uniform = partial(unit_cube, len(widths))
        mean = average(on_cube, uniform, n, rng, executor).to_estimate()
    return volume * mean


def _box(lower: ArrayLike, upper: ArrayLike) -> tuple[Floats, Floats, float]:
    """The lowest corner, the widths and the volume."""
    a, b = as_floats(lower, "lower"), as_floats(upper, "upper")
    given = f"lower = {lower!s:.60} and upper = {upper!s:.60}"
    shapes = {a.shape, b.shape} - {()}
    if len(shapes) > 1 or max(a.ndim, b.ndim) > 1 or (0,) in shapes:
        raise ValueError(
            f"{given} have shapes {a.shape} and {b.shape}: give each as a flat list "
            "with one limit for each coordinate"
        )
    if not (np.isfinite(a).all() and np.isfinite(b).all()):
        raise ValueError(
            f"{given} must be finite. Over an unbounded region, choose a density p "
            "and pass f/p to expectation"
        )
    if not (a < b).all():
        raise ValueError(f"{given} make no box: put each lower limit below its upper")
    widths = np.atleast_1d(b - a)
    volume = math.prod(widths.tolist())
    if not 0 < volume < math.inf:
        raise ValueError(
            f"{given} give a volume beyond the range of a float: rescale the variables"
        )
    return a, widths, volume


def _stretched(f: Checked, corner: Floats, widths: Floats, u: Floats) -> Floats:
    """`f` at the points of the box that correspond to `u`, which is overwritten."""
    u *= widths
    u += corner
    return f(u)
