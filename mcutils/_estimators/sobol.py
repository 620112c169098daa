"""A mean over the unit cube from points that are more even than chance.

Sobol points are not independent, so their spread says nothing about the error. The
cure is to scramble them at random several times: each scrambling gives one unbiased
estimate, and those estimates are independent.
"""

import math
from concurrent.futures import Executor
from functools import partial, reduce

import numpy as np

from .._blocks import block_size
from .._estimate import Estimate, Moments, warn, warn_of_doubts
from .._inputs import Checked, Seed
from .tasks import run_tasks

SCRAMBLINGS = 16  # the fewest that a Sobol error bar rests on
BITS = 30  # binary digits in each coordinate of a Sobol point


def sobol_mean(
    f: Checked, d: int, n: int, rng: np.random.Generator, executor: Executor | None
) -> Estimate:
    # Sobol points are evenly spread only in runs whose length is a power of two.
    power = (n // SCRAMBLINGS).bit_length() - 1
    size = 2 ** min(power, BITS)
    scramblings = n // size
    sizes = [size] * scramblings
    parts = run_tasks(partial(_scrambling, f, d), sizes, rng, executor)
    means = Moments.of(np.array([part.mean for part in parts]))
    values = reduce(Moments.merge, parts)
    warn_of_doubts(values, means.mean)
    if error := means.standard_error:
        # A smooth f can be integrated so well that rounding is the larger error.
        error = max(error, 2 * math.ulp(means.mean))
    elif values.spread:
        warn(
            f"all {means.n} scramblings gave the same answer, so the standard error "
            "of 0 means nothing. The answer may be exact: compare method='random'"
        )
    return Estimate(means.mean, error, values.n, degrees_of_freedom=means.n - 1)


def _scrambling(f: Checked, dimension: int, n: int, seed: Seed) -> Moments:
    from scipy.stats import qmc  # slow to import, and only this method needs it

    sobol = qmc.Sobol(dimension, bits=BITS, rng=np.random.default_rng(seed))
    total, size = Moments(), min(block_size(dimension), n)
    for _ in range(n // size):
        u = sobol.random(size)
        # Move to the middle of each grid cell, or some point would be exactly 0,
        # where a quantile function is infinite.
        u += 0.5 ** (BITS + 1)
        values = f(u[:, 0] if dimension == 1 else u)
        total = total.merge(Moments.of(values, "the values of f"))
    return total
