"""Blocks and tasks: every draw counts once, in flat memory, whoever runs them."""

import math
import tracemalloc
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from scipy import stats

import mcutils as mc
from tests.estimators.test_expectation import uniform


@pytest.mark.parametrize(
    "options", [{"n": 2}, {"n": 65_537}, {"n": 500_001}, {"atol": 0.001}]
)
def test_every_draw_is_new_and_counts_once(options):
    seen = []
    result = mc.expectation(
        lambda u: seen.append(u) or u, uniform, vectorized=True, rng=1, **options
    )
    values = np.concatenate(seen)
    assert result.n == len(values) == options.get("n", result.n)
    assert len(np.unique(values)) >= len(values) - 1  # one tie can be chance
    assert result.value == pytest.approx(values.mean(), rel=1e-12)
    assert result.standard_error == pytest.approx(stats.sem(values), rel=1e-9)


def test_a_seed_repeats_and_a_generator_moves_on():
    rng = np.random.default_rng(1)
    a, b, c = (mc.expectation(np.exp, uniform, 100, rng=r) for r in (1, rng, rng))
    assert a == b != c


@pytest.mark.parametrize("threads", [False, True])
@pytest.mark.parametrize("dimension, n", [(1, 1e7), (2000, 5000)])
def test_memory_is_flat(dimension, n, threads):
    def sampler(n, rng):
        return rng.random((n, dimension))

    with ThreadPoolExecutor(2) as pool:
        tracemalloc.start()
        mc.expectation(
            lambda x: x[:, 0], sampler, n, executor=pool if threads else None
        )
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
    assert peak < 8e6  # a tenth of what the draws would take


def results(executor):
    law, options = stats.uniform(), {"rng": 1, "executor": executor}
    return [
        mc.expectation(np.exp, law, 1e6, **options),
        mc.expectation(np.exp, stats.Normal(), atol=0.005, **options),
        mc.expectation(np.positive, stats.Normal(mu=10, sigma=3), 1e4, **options),
        mc.expectation(stats.Normal(mu=1).pdf, 2 * stats.Normal(mu=1), 100, **options),
        mc.expectation(math.exp, stats.poisson_binom([0.1, 0.5]), 100, **options),
        mc.integrate(np.cos, 0, 2, 1e6, **options),
        mc.integrate(np.cos, 0, 2, 1e4, method="sobol", **options),
    ]


@pytest.mark.parametrize("workers", [1, 3])
def test_threads_do_the_work_and_give_the_same_bits(workers):
    started = []
    with ThreadPoolExecutor(workers, initializer=lambda: started.append(1)) as pool:
        assert results(pool) == results(None)
    assert started
