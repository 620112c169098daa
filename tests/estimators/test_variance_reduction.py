"""What antithetic pairs, control variates and strata must all do."""

import math

import numpy as np
import pytest
from scipy import special, stats

import mcutils as mc
from tests.test_estimate import agrees

EXACT, VARIANCE = math.e - 1, 0.2420356  # of exp(U)


def variance(result):
    """The variance for one evaluation, by which methods compare."""
    return result.standard_error**2 * result.n


def controlled(f, n, **options):
    return mc.control_variate(f, lambda u: u, 0.5, stats.uniform(), n, **options)


def assert_cost(method, n, cost):
    sizes = []
    result = method(
        lambda u: sizes.append(len(u)) or np.exp(u), n, vectorized=True, rng=1
    )
    assert result.n == sum(sizes) == cost


def neyman(f, n, **options):
    return mc.stratified(f, n, allocation="neyman", **options)


every = pytest.mark.parametrize(
    "method", [mc.antithetic, controlled, mc.stratified, neyman]
)


@every
def test_reference_european_call(method):
    def payoff(u):
        price = 100 * np.exp(0.05 - 0.2**2 / 2 + 0.2 * special.ndtri(u))
        return math.exp(-0.05) * np.maximum(price - 100, 0)

    assert agrees(method(payoff, 1e5, rng=1), 10.450584)


@every
@pytest.mark.parametrize("shift, unit", [(1e10, 1), (0, 1e-200), (0, 1e200)])
def test_extreme_values_keep_their_error(method, shift, unit):
    plain = method(np.exp, 1000, rng=1)
    moved = method(lambda u: shift + unit * np.exp(u), 1000, rng=1)
    assert (moved.value - shift) / unit == pytest.approx(plain.value, abs=1e-5)
    assert moved.standard_error / unit == pytest.approx(plain.standard_error, rel=0.01)


@every
def test_f_may_overwrite_its_points(method):
    assert method(lambda u: np.exp(u, out=u), 100, rng=1) == method(np.exp, 100, rng=1)


@every
@pytest.mark.parametrize("f, words", [(np.isnan, "no hits"), (np.ones_like, "same")])
def test_no_spread_warns(method, f, words):
    with pytest.warns(mc.DoubtfulResultWarning, match=words) as caught:
        assert method(f, 100, rng=1).value == f(0.5)
    assert caught[0].filename == __file__


@every
@pytest.mark.parametrize(
    "f, n, error, words",
    [
        (lambda u: [u, u], 100, ValueError, "^f returned shape"),
        (lambda u: np.where(u < 0.5, np.inf, u), 100, ValueError, "f must be finite"),
        (np.exp, 2, ValueError, "^n "),
    ],
)
def test_bad_input(method, f, n, error, words):
    with pytest.raises(error, match=words):
        method(f, n, rng=1)
