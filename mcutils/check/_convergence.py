"""Test that an estimator improves as n grows. One draw is unbiased too."""

import numpy as np

from .._inputs import Floats
from ._method import position
from ._runs import Runner
from ._verdict import Wrong

_FAULT = "The answer does not improve with n."
_FACTOR = 8  # between the sample sizes that are compared


def require_use_of_n(runner: Runner) -> None:
    """From one seed, n and 2n must give different runs, unless no run ever varies."""
    seeds = np.random.SeedSequence(int(runner.rng.integers(2**63))).generate_state(24)
    values = []
    # Many seeds, since two counts can agree by luck. A right answer needs only one.
    for seed in seeds:
        first, second = np.random.default_rng(seed), np.random.default_rng(seed)
        value = runner.run(runner.n, first)[0]
        with_more = runner.run(2 * runner.n, second)[0]
        if value != with_more or position(first) != position(second):
            return
        values.append(value)
    if np.ptp(values) > 1e-9 * abs(values[0]):
        raise Wrong(_FAULT, "Use n, not a fixed number of draws.")


def require_convergence(runner: Runner, values: Floats, exact: float) -> None:
    """`values` are runs of size n. Larger runs must land clearly nearer to `exact`.

    Smaller runs are cheap, and nearly always settle it. They cannot give a cross, since
    the prompt need not hold for so small an n.
    """
    miss = float(np.mean(abs(values - exact)))
    if _smaller_runs_miss_by_more(runner, miss, exact):
        return
    larger = np.array([runner.run(_FACTOR * runner.n)[0] for _ in range(100)])
    # The ratio should be 1/√8 = 0.35, and 0.6 is over five standard errors above it.
    if np.mean(abs(larger - larger.mean())) > 0.6 * miss:
        raise Wrong(_FAULT, advice="Use n draws, and let all count towards the result.")


def _smaller_runs_miss_by_more(runner: Runner, miss: float, exact: float) -> bool:
    smaller_n = max(runner.n // _FACTOR, 2)
    factor = runner.n / smaller_n
    if factor < _FACTOR / 2:
        return False
    misses: list[float] = []
    for count in (24, 50, 100, 200):
        try:
            while len(misses) < count:
                misses.append(abs(runner.run(smaller_n)[0] - exact))
        except Wrong:
            return False
        # The ratio should be the square root of the factor, and is 1 if n is ignored.
        if np.mean(misses) > np.cbrt(factor) * miss:
            return True
    return False
