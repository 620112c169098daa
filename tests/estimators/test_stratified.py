"""Strata."""

import numpy as np
import pytest
from scipy import stats

import mcutils as mc
from tests.estimators.test_variance_reduction import (
    assert_cost,
    neyman,
    variance,
)
from tests.test_estimate import agrees


@pytest.mark.parametrize("n", [101, 150_000])
def test_n_counts_evaluations(n):
    assert_cost(mc.stratified, n, n)
    assert_cost(neyman, n, n)


@pytest.mark.parametrize("strata", [4, [0, 0.6, 0.9, 1], np.cumsum([0] + [0.1] * 10)])
def test_each_allocation_has_the_variance_that_theory_gives(strata):
    edges = np.linspace(0, 1, 5) if np.ndim(strata) == 0 else strata
    widths = np.diff(edges)
    first, second = (np.diff(np.power(edges, p)) / (p * widths) for p in (7, 13))
    sigma = np.sqrt(second - first**2)  # of u^6 in each stratum

    plain = mc.stratified(lambda u: u**6, 4e5, strata=strata, rng=1)
    tuned = neyman(lambda u: u**6, 4e5, strata=strata, rng=1)
    assert agrees(plain, 1 / 7) and agrees(tuned, 1 / 7)
    assert variance(plain) == pytest.approx(widths @ sigma**2, rel=0.03)
    # The pilot costs a tenth, and the draws that go by width at most another.
    assert 0.98 / 0.9 < variance(tuned) / (widths @ sigma) ** 2 < 1.02 / 0.9**2


def test_two_strata_are_welchs_two_samples():
    seen = []
    result = mc.stratified(
        lambda u: seen.append(u**3) or u**3, 12, strata=2, vectorized=True, rng=1
    )
    low, high = np.sort(seen[-1]).reshape(2, 6)
    welch = stats.ttest_ind(low / 2, -high / 2, equal_var=False)
    assert result.interval() == pytest.approx(tuple(welch.confidence_interval()))


def test_only_the_first_coordinate_is_stratified():
    result = mc.stratified(lambda u: 10 * u[:, 0] + u[:, 1], 2e5, dimension=2, rng=1)
    assert agrees(result, 5.5)
    assert variance(result) == pytest.approx(2 / 12, rel=0.02)


def test_neyman_does_not_starve_a_stratum_that_looked_flat():
    seen = []
    neyman(
        lambda u: seen.append(u) or np.maximum(u, 0.5),
        10_000,
        strata=2,
        vectorized=True,
        rng=1,
    )
    assert np.sum(seen[-1] < 0.5) == pytest.approx(450, abs=3)


def test_strata_that_are_each_flat_warn():
    with pytest.warns(mc.DoubtfulResultWarning, match="within each stratum"):
        assert mc.stratified(lambda u: u < 0.5, 100, strata=2).value == 0.5


def test_a_thin_stratum_still_gets_its_draws():
    def spike(u):
        return u + 1e9 * (u < 1e-9)

    assert agrees(mc.stratified(spike, 1000, strata=[0, 1e-9, 1], rng=1), 1.5)


@pytest.mark.parametrize(
    "options, words",
    [
        ({"strata": 51}, "too few draws for 51 strata.*raise n to 102"),
        ({"strata": 10**12}, "too few draws"),
        ({"strata": 26, "allocation": "neyman"}, "raise n to 104"),
        ({"strata": 0}, "strata must be at least 1"),
        ({"strata": [0, 0.5]}, "rise from 0 to 1"),
        ({"strata": [0.5, 1]}, "rise from 0 to 1"),
        ({"strata": [0, 0.5, 0.5, 1]}, "rise from 0 to 1"),
        ({"strata": []}, "rise from 0 to 1"),
        ({"allocation": "best"}, "allocation .*best"),
        ({"dimension": 0}, "dimension"),
    ],
)
def test_bad_strata(options, words):
    with pytest.raises(ValueError, match=words):
        mc.stratified(np.exp, 100, **options)
