"""E f(X) from a set number of draws, or from as many as a tolerance needs.

The error falls as 1/√n, so a first stage that shows the spread also says how many
draws are needed. That guess is rough, so we draw them and look again.
"""

import math
from concurrent.futures import Executor

import numpy as np

from .._estimate import Estimate, Moments, warn
from .._functions import as_function
from .._inputs import Distribution, Seed, Vectorised, as_count, as_positive
from .tasks import average

PILOT = 1024  # draws in the first stage of a run to a tolerance, unless min_n is set
BUDGET = 10**8  # the most draws in such a run, unless n says otherwise


def expectation(
    f: Vectorised,
    sampler: Distribution,
    n: float | None = None,
    *,
    atol: float | None = None,
    min_n: float | None = None,
    vectorized: bool | None = None,
    rng: Seed = None,
    executor: Executor | None = None,
) -> Estimate:
    """Estimate E f(X) from `n` draws, or from as many as a tolerance needs.

    Parameters
    ----------
    f : callable
        Takes an array of points, shape (k,) or (k, d), and gives k values. One that
        is written for a single point works too, slowly.
    sampler : distribution or callable
        What draws X: a SciPy distribution, or a function ``sampler(k, rng=rng)``.
    n : int, optional
        The number of draws. With `atol` it is the budget, by default 10^8.
    atol : float, optional
        Draw in stages until the 95% interval is the estimate ± `atol` or narrower.
    min_n : int, optional
        The draws in the first stage, by default 1,024. No rule can see an event that
        it never drew, so a run to `atol` may stop early, sure and wrong. If an event
        of chance p could matter, ask for at least 30/p.
    vectorized : bool, optional
        Whether `f` takes an array of points (True) or a single point (False).
        By default a trial finds out, and warns if it leaves a doubt.
    rng : optional
        A seed or a generator: whatever `numpy.random.default_rng` takes.
    executor : concurrent.futures.Executor, optional
        Threads, processes or Dask's ``Client.get_executor()`` to share the work.
        For a given seed the result is the same to the bit, with any or none.

    Returns
    -------
    Estimate

    Warns
    -----
    DoubtfulResultWarning
        If every value is the same, if a few draws carry the result (see `estimate`),
        or if the budget ends before `atol` is met.

    Notes
    -----
    A run that lasts over 5 seconds shows a progress bar if tqdm is installed.
    Set the environment variable ``MCUTILS_PROGRESS=0`` to turn it off.

    Examples
    --------
    >>> mc.expectation(np.exp, stats.uniform(), 100_000, rng=1)
    1.7179 ± 0.0016 (standard error, n = 100,000)
    >>> mc.expectation(np.square, stats.Normal(), atol=0.01, rng=1)
    1.0001 ± 0.0050 (standard error, n = 79,593)
    """
    if n is None and atol is None:
        raise TypeError("say when to stop: pass n=100_000, say, or atol=0.01")
    least = PILOT if min_n is None else as_count(min_n, "min_n", minimum=2)
    n = max(BUDGET, least) if n is None else as_count(n, minimum=2)
    if min_n is not None and least > n:
        raise ValueError(f"min_n = {least:,} is more than n = {n:,} allows: raise n")
    f, rng = as_function(f, "f", vectorized), np.random.default_rng(rng)
    if atol is None:
        return average(f, sampler, n, rng, executor).to_estimate()

    atol = as_positive(atol, "atol")
    total, goal = Moments(), min(least, n)
    while goal > total.n:
        total = total.merge(average(f, sampler, goal - total.n, rng, executor))
        goal = min(_next_goal(total, atol), n)
    if (half_width := _half_width(total)) > atol:
        warn(
            f"the budget of n = {n:,} draws ended with the 95% interval at "
            f"± {half_width:.3g}, short of atol = {atol:g}. Raise n or atol, "
            "or reduce the variance"
        )
    return total.to_estimate()


def _half_width(total: Moments) -> float:
    error = Estimate(0, total.standard_error, total.n, degrees_of_freedom=total.n - 1)
    return error.interval(0.95)[1]


def _next_goal(total: Moments, atol: float) -> int:
    """How many draws to have in all before looking again."""
    # No spread is no information, and never a reason to stop.
    excess = _half_width(total) / atol if total.spread else math.inf
    if excess <= 1:
        return total.n
    # The width falls as 1/√n. Early spreads are rough, so grow at most 16-fold,
    # and aim 2% beyond the target so as not to creep up on it.
    return math.ceil(total.n * min(1.02 * excess * excess, 16))
