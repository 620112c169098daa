"""Control variates."""

import numpy as np
import pytest
from scipy import stats

import mcutils as mc
from tests.estimators.test_variance_reduction import (
    EXACT,
    VARIANCE,
    assert_cost,
    controlled,
    variance,
)
from tests.test_estimate import agrees


def test_the_reference_gain():
    result = controlled(np.exp, 4e5, rng=1)
    assert agrees(result, EXACT)
    assert VARIANCE / variance(result) == pytest.approx(61.43, rel=0.02)


@pytest.mark.parametrize("n", [101, 150_000])
def test_n_counts_evaluations(n):
    assert_cost(controlled, n, n)


@pytest.mark.parametrize("n", [12, 100_000])
def test_a_control_variate_is_a_regression(n):
    seen = []
    result = controlled(
        lambda u: seen.append(u) or np.exp(u), n, vectorized=True, rng=1
    )
    u = np.concatenate(seen)
    line = stats.linregress(u - 0.5, np.exp(u))
    assert result.value == pytest.approx(line.intercept, rel=1e-10)
    assert result.standard_error == pytest.approx(line.intercept_stderr)
    assert result.degrees_of_freedom == n - 2
    if n > 12:
        assert line.slope == pytest.approx(1.690309, abs=0.005)


def test_a_control_on_a_multivariate_law():
    law = stats.multivariate_normal([1, 2], [[1, -0.8], [-0.8, 1]])
    result = mc.control_variate(
        lambda x: x[:, 0], lambda x: x[:, 1], 2, law, 2e5, rng=1
    )
    assert agrees(result, 1)
    assert variance(result) == pytest.approx(1 - 0.8**2, rel=0.02)


@pytest.mark.parametrize(
    "control, mean, words",
    [
        (np.ones_like, 1, "control was constant"),
        (lambda x: np.sin(x) ** 2 + np.cos(x) ** 2, 1, "control was constant"),
        (lambda x: [x, x], 1, "control returned shape"),
        (lambda x: x * np.nan, 1, "control must be finite"),
        (np.sin, np.nan, "control_mean"),
        (np.sin, [0, 1], "control_mean"),
    ],
)
def test_a_bad_control(control, mean, words):
    with pytest.raises(ValueError, match=words):
        mc.control_variate(np.exp, control, mean, stats.Normal(), 100)


def test_a_control_that_is_constant_in_float32_warns():
    def one(x):
        return np.sin(np.float32(x)) ** 2 + np.cos(np.float32(x)) ** 2

    with pytest.warns(mc.DoubtfulResultWarning, match="constant but for rounding"):
        mc.control_variate(np.exp, one, 1, stats.Normal(), 100, rng=1)


def test_a_wrong_control_mean_warns():
    with pytest.warns(mc.DoubtfulResultWarning, match="control_mean is 0.55"):
        mc.control_variate(np.exp, lambda u: u, 0.55, stats.uniform(), 1e4, rng=1)
