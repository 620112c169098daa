"""Error bars for Markov chains, against chains whose answers are known."""

import numpy as np
import pytest
from scipy import stats

import mcutils as mc
from mcutils._estimators.chain import _normal_scores
from tools.quality.calibrate import (
    alarm_rate,
    autoregression,
    chain_alarms,
    hamiltonian,
    over_relaxed,
)


def chains(phi, shape, seed=1):
    return autoregression(phi, shape, np.random.default_rng(seed))


def swinging(shape, seed=1):
    return over_relaxed(0.95, -0.9, shape, np.random.default_rng(seed))


@pytest.mark.parametrize("shape", [(400_001,), (8, 50_000)])
@pytest.mark.parametrize("phi", [-0.5, 0, 0.5, 0.9])
def test_the_reference_effective_sample_size(phi, shape):
    x = 3 + 2 * chains(phi, shape)
    result, size = mc.estimate_chain(x), x.size * (1 - phi) / (1 + phi)
    assert (result.value, result.n) == (pytest.approx(x.mean()), x.size)
    assert result.effective_sample_size == pytest.approx(size, rel=0.12)
    assert result.standard_error == pytest.approx(2 / size**0.5, rel=0.06)


@pytest.mark.filterwarnings("ignore::mcutils.DoubtfulResultWarning")
@pytest.mark.parametrize("seed", range(8))
def test_agrees_with_geyers_rule_as_a_loop(seed):
    x = chains(0.8, 128, seed)
    d = x - x.mean()
    tau, last, lags = -1, np.inf, 0
    for k in range(0, 127, 2):
        last = min(last, (d[k:] @ d[: 128 - k] + d[k + 1 :] @ d[: 127 - k]) / (d @ d))
        if last <= 0:
            break
        tau, lags = tau + 2 * last, lags + 2
    result = mc.estimate_chain(x)
    assert result.standard_error == pytest.approx(stats.sem(x) * tau**0.5)
    assert result.degrees_of_freedom == pytest.approx(128 / (2 * lags - 1))


@pytest.mark.parametrize("shift, unit", [(1e10, 1), (0, 1e-200), (0, 1e200)])
def test_the_units_do_not_matter(shift, unit):
    x = chains(0.5, 5000)
    plain, moved = mc.estimate_chain(x), mc.estimate_chain(shift + unit * x)
    assert moved.standard_error / unit == pytest.approx(plain.standard_error, rel=1e-4)


@pytest.mark.parametrize(
    "values, words",
    [
        (chains(0.5, (4, 5000)) + [[0], [0], [0], [1]], "chains disagree.*R-hat"),
        (chains(0.5, (4, 5000)) * [[1], [1], [1], [3]], "chains disagree"),
        (chains(0.5, 5000) + np.linspace(0, 2, 5000), "halves of the chain disagree"),
        (np.repeat([[0], [1]], 500, axis=1), "chains disagree"),
        (chains(0.99, 2000), "too short.*effective sample size"),
        (chains(0, 30), "too short"),
        (chains(0.5, (500, 12)), "too short"),
        (chains(0.9, (40, 5000)).T, r"values\.T"),
        (chains(0.3, (4, 5000)).T, r"values\.T"),
        (chains(0.95, (250, 200)).T, r"values\.T"),
        (chains(0.95, (32, 2000)).T.ravel(), "interleaved"),
        (chains(0.7, (4, 2000)).T.ravel(), "interleaved"),
        ((chains(0, (4, 2000)) + [[0], [0], [5], [5]]).T.ravel(), "interleaved"),
        (swinging((4, 5000)).T.ravel(), "interleaved"),
        (np.tile(swinging((1, 5000)), (2, 1)), "own stream"),
        (np.tile(chains(0.9, 2000), (4, 1)), "own stream"),
        (np.tile(chains(0.5, (2, 2000)), (2, 1)), "own stream"),
        # One chain stays low, which a long tail hides from the R-hat of the values.
        (np.exp(2 * chains(0, (4, 5000)) - [[0], [0], [0], [2]]), "chains disagree"),
        (np.ones(50), "same"),
    ],
)
def test_doubtful_chains_warn(values, words):
    with pytest.warns(mc.DoubtfulResultWarning, match=words) as caught:
        mc.estimate_chain(values)
    assert [warning.filename for warning in caught] == [__file__]


@pytest.mark.parametrize("shape", [(5000,), (2, 3000), (4, 1500), (40, 800)])
@pytest.mark.parametrize("phi", [-0.9, 0, 0.5, 0.8])
def test_healthy_chains_are_quiet(phi, shape, recwarn):
    for seed in range(5):
        mc.estimate_chain(chains(phi, shape, seed))
        mc.estimate_chain(chains(phi, shape, seed) > 1.5)
    assert not recwarn.list


@pytest.mark.parametrize("alarm", chain_alarms(), ids=lambda alarm: alarm.name)
def test_a_warning_comes_when_it_is_due_and_only_then(alarm):
    assert alarm_rate(alarm, 5) == alarm.due


@pytest.mark.parametrize("period", [2.4, 3, 4, 6, 20])
def test_a_swing_of_any_period_is_quiet_and_its_error_bar_is_wide_enough(period):
    angle, kept = 2 * np.pi / period, 0.95
    x = hamiltonian(angle, kept, (4, 5000), np.random.default_rng(1))
    tau = (1 - kept) / (1 + kept) / np.tan(angle / 2) ** 2
    assert mc.estimate_chain(x).standard_error > (tau / x.size) ** 0.5


@pytest.mark.parametrize(
    "values",
    [
        np.tile(chains(0.9, 5000), 2),
        np.tile(chains(0, 2000), 4),
        np.tile(chains(0.5, 200), 50),
        np.tile(swinging((1, 5000)), 2),
        swinging((4, 5000)) + chains(0.995, (4, 5000)) / 2,
    ],
)
def test_repeats_and_drifts_are_not_blamed_on_interleaving(values):
    with pytest.warns(mc.DoubtfulResultWarning, match="comes back.*too small") as said:
        mc.estimate_chain(values)
    assert "interleaved" not in str(said[0].message)


@pytest.mark.parametrize("r_hat, disagree", [(1.045, False), (1.055, True)])
def test_the_limit_of_r_hat(r_hat, disagree):
    # Four halves at ±shift, with variance 1 in each: R-hat² is 1 + 4 shift² / 3.
    shift = np.sqrt(3 * (r_hat**2 - 1) / 4)
    halves = stats.zscore(chains(0, (4, 10_000)), axis=1).reshape(2, -1)
    with pytest.warns(mc.DoubtfulResultWarning, match="too short") as said:
        mc.estimate_chain(halves + [[-shift], [shift]])
    assert ("disagree" in str(said[0].message)) == disagree


def test_equal_values_share_their_mean_rank():
    values = np.random.default_rng(1).poisson(3, (4, 50)).astype(float)
    ranks = stats.rankdata(values).reshape(values.shape)
    expected = stats.norm.ppf((ranks - 3 / 8) / 200.25)
    assert _normal_scores(values) == pytest.approx(expected)


def test_chains_that_stay_apart_widen_the_error_bar():
    with pytest.warns(mc.DoubtfulResultWarning):
        result = mc.estimate_chain(chains(0, (4, 5000)) + [[-5], [-5], [5], [5]])
    assert result.standard_error == pytest.approx(2.5, rel=0.1)


def test_many_chains_indicators_and_alternation_are_ordinary():
    assert mc.estimate_chain(chains(0.2, (500, 100))).effective_sample_size > 25_000
    assert mc.estimate_chain(chains(0.5, 5000) > 0).value == pytest.approx(0.5, abs=0.1)
    assert 0 < mc.estimate_chain([0, 1] * 500).standard_error < 0.5 / 1000**0.5


@pytest.mark.parametrize(
    "values", [3, [1, 2, 3], np.ones((99, 2)), np.ones((0, 9)), np.ones((4, 9, 5))]
)
def test_a_bad_shape(values):
    with pytest.raises(ValueError, match="values has shape"):
        mc.estimate_chain(values)


def test_values_must_be_finite():
    with pytest.raises(ValueError, match="values must be finite"):
        mc.estimate_chain([1, 2, np.nan, 4])
