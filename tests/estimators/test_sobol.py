"""Scrambled Sobol points, and their error bar."""

import math

import numpy as np
import pytest
from scipy import stats

import mcutils as mc
from tests.estimators.test_integration import keister


def test_sobol_beats_random_points():
    plain, sobol = (
        mc.integrate(keister, 0, [1] * 3, 2**16, method=method, rng=1)
        for method in ("random", "sobol")
    )
    assert sobol.standard_error < plain.standard_error / 4


@pytest.mark.parametrize(
    "n, scramblings, size",
    [(16, 16, 1), (1000, 31, 32), (1024, 16, 64), (1e4, 19, 512)],
)
def test_sobol_uses_whole_sets_and_says_so(n, scramblings, size):
    seen = []
    result = mc.integrate(
        lambda x: seen.append(np.exp(x)) or np.exp(x),
        0,
        1,
        n,
        method="sobol",
        vectorized=True,
        rng=1,
    )
    assert np.shape(seen) == (scramblings, size)
    assert (result.n, result.degrees_of_freedom) == (np.size(seen), scramblings - 1)
    assert result.value == pytest.approx(np.mean(seen))
    assert result.standard_error == pytest.approx(stats.sem(np.mean(seen, axis=1)))


def test_sobol_blocks_continue_the_sequence_and_avoid_zero():
    seen = []
    mc.integrate(
        lambda x: seen.append(x[:, 0]) or np.exp(x[:, 0]),
        0,
        [1] * 300,
        16 * 1024,
        method="sobol",
        vectorized=True,
        rng=1,
    )
    assert len(seen) > 16
    for points in np.concatenate(seen).reshape(16, 1024):
        assert (np.sort(points * 1024).astype(int) == np.arange(1024)).all()
        assert (points * 2**30 % 1 == 0.5).all()


def test_sobol_claims_no_more_digits_than_a_float_has():
    result = mc.integrate(lambda x: 1e15 + x, 0, 1, 16, method="sobol", rng=1)
    assert result.standard_error >= math.ulp(1e15)


def test_scramblings_that_all_agree_warn():
    with pytest.warns(mc.DoubtfulResultWarning, match="16 scramblings"):
        assert mc.integrate(lambda x: x < 1, 0, 2, 256, method="sobol").value == 1
