"""Bayes factors, against quadrature and R."""

import math

import numpy as np
import pytest
from scipy import integrate, special, stats

import mcutils as mc
from tests.test_estimate import agrees

SLEEP, LIGHT = mc.datasets.sleep(), mc.datasets.michelson()


def sample(size, mean):
    """A sample with exactly this mean, and standard deviation 1."""
    return mean + stats.zscore(np.arange(size), ddof=1)


@pytest.mark.parametrize(
    "data, options, exact",
    [
        ([SLEEP[1] - SLEEP[0]], {}, 17.25888027),
        ([SLEEP[1] - SLEEP[0]], {"scale": 1}, 18.41520976),
        ([sample(80, 2.03 / math.sqrt(80))], {"scale": 1}, 1 / 1.557446844),
        ([SLEEP[1] - SLEEP[0]], {"alternative": "greater"}, 34.41693597),
        ([SLEEP[1] - SLEEP[0]], {"alternative": "less"}, 0.10082456),
        ([SLEEP[0] - SLEEP[1]], {"alternative": "less"}, 34.41693597),
        (LIGHT[:2], {}, 1.35293831),
    ],
)
def test_agrees_with_the_bayesfactor_package_of_r(data, options, exact):
    result = mc.log_bayes_factor(*data, **options, n=2e5, rng=1)
    assert agrees(result, math.log(exact)) and result.standard_error < 0.002


def test_unequal_samples_agree_with_the_noncentral_t_law():
    x, y = 3 * sample(4, 1), sample(15, 0)
    t, root = stats.ttest_ind(x, y).statistic, math.sqrt(4 * 15 / 19)
    effect = np.linspace(-3, 7, 2001)
    density = stats.nct.pdf(t, 17, effect * root) * stats.cauchy.pdf(effect, 0, 0.5)
    exact = integrate.trapezoid(density, effect) / stats.t.pdf(t, 17)
    assert agrees(mc.log_bayes_factor(x, y, scale=0.5, rng=1), math.log(exact))


@pytest.mark.parametrize("alternative, side", [("greater", 1), ("less", -1)])
def test_one_side_of_two_samples_agrees_with_the_noncentral_t_law(alternative, side):
    x, y = sample(4, 1), sample(15, 0)
    t, root = stats.ttest_ind(x, y).statistic, math.sqrt(4 * 15 / 19)
    effect = np.linspace(0, 5, 2001)
    density = stats.nct.pdf(t, 17, side * effect * root) * stats.halfcauchy.pdf(effect)
    exact = integrate.trapezoid(density, effect) / stats.t.pdf(t, 17)
    result = mc.log_bayes_factor(x, y, scale=1, alternative=alternative, rng=1)
    assert agrees(result, math.log(exact)) and result.standard_error < 0.02


@pytest.mark.parametrize("size, effect", [(10**4, 0.3), (10**4, 1), (10**6, 30)])
def test_the_wrong_side_of_an_overwhelming_effect(size, effect):
    # Only effects near 0 count, and there the log likelihood is a straight line.
    slope = size * effect / math.hypot(1, effect)
    exact = math.log(stats.halfcauchy.pdf(0) / slope)
    result = mc.log_bayes_factor(sample(size, effect), scale=1, alternative="less")
    assert result.value == pytest.approx(exact, abs=0.03)


def by_quadrature(t, size, freedom):
    log_g, step = np.linspace(-8, 80, 4000, retstep=True)
    g = np.exp(log_g)
    terms = stats.t.logpdf(t, freedom, scale=np.sqrt(1 + size * g))
    terms += stats.invgamma.logpdf(g, 0.5, scale=0.25) + log_g
    return special.logsumexp(terms) + math.log(step) - stats.t.logpdf(t, freedom)


# Two or three values that agree to 10 digits look like a rounded constant.
@pytest.mark.filterwarnings("ignore:the data may have no spread")
@pytest.mark.parametrize("samples", [1, 2])
@pytest.mark.parametrize("effect", [0, 0.01, 1, -30, 1e10])
@pytest.mark.parametrize("size", [2, 3, 30, 10**6])
def test_the_default_is_accurate_for_any_size_and_effect(size, effect, samples):
    data = [sample(size, effect), sample(size, 0)][:samples]
    t = effect * math.sqrt(size / samples) / math.sqrt(np.var(data, 1, ddof=1).mean())
    result = mc.log_bayes_factor(*data, rng=1)
    assert result.standard_error < 0.02
    assert agrees(result, by_quadrature(t, size / samples, samples * (size - 1)))


@pytest.mark.parametrize("shift, unit", [(1e12, 1), (0, 1e-200), (0, -1e200)])
def test_the_units_do_not_matter(shift, unit):
    moved = mc.log_bayes_factor(*(shift + unit * LIGHT[:2]), rng=1)
    plain = mc.log_bayes_factor(*LIGHT[:2], rng=1)
    assert moved.value == pytest.approx(plain.value, abs=1e-4)


def test_one_flat_sample_of_two_is_fine():
    t = stats.ttest_ind_from_stats(5, 0, 3, 2, 1, 3).statistic
    result = mc.log_bayes_factor([5, 5, 5], [1, 2, 3], rng=1)
    assert agrees(result, by_quadrature(t, 1.5, 4))


@pytest.mark.parametrize(
    "arguments, words",
    [
        ({"x": [0.1, 0.1, 0.1]}, "no spread"),
        ({"x": [1, 1], "y": [2, 2]}, "no spread"),
        ({"x": [1, 2, np.nan]}, "x must be finite"),
        ({"x": [1, 2], "y": [1, np.inf]}, "y must be finite"),
        ({"x": [1, 2], "alternative": "more"}, "alternative must be .*'more'"),
        ({"x": [1]}, "x has shape"),
        ({"x": SLEEP}, "second one as y"),
        ({"x": [1, 2], "scale": 0}, "scale must be positive"),
    ],
)
def test_bad_data(arguments, words):
    with pytest.raises(ValueError, match=words):
        mc.log_bayes_factor(**arguments)


def tenths(level, dtype):
    """Five differences that are all 0.1, but for rounding."""
    after = dtype([1.2, 2.3, 3.4, 4.5, 5.6]) + dtype(level)
    before = dtype([1.1, 2.2, 3.3, 4.4, 5.5]) + dtype(level)
    return after - before


@pytest.mark.parametrize("unit", [1, 2**40, 2.54e-9])
def test_a_spread_that_is_rounding_noise_is_refused(unit):
    x = unit * tenths(0, np.float64)
    for data in [x], [x, -x]:
        with pytest.raises(ValueError, match="no spread beyond rounding"):
            mc.log_bayes_factor(*data)


@pytest.mark.parametrize("unit", [1, 2**40, 2.54e-9])
@pytest.mark.parametrize(
    "level, dtype", [(1020, np.float64), (2**20 - 3, np.float64), (0, np.float32)]
)
def test_a_spread_that_may_be_rounding_noise_warns(level, dtype, unit):
    x = unit * tenths(level, dtype)
    for data in [x], [x, -x], [x, [0, 0]]:
        with pytest.warns(mc.DoubtfulResultWarning, match="no spread beyond rounding"):
            mc.log_bayes_factor(*data, n=100, rng=1)


@pytest.mark.parametrize("unit", [1, 2**-23])
def test_small_whole_numbers_are_not_taken_for_rounding(unit):
    x, y = np.array([[0, 10, 20, 30], [19.1, 19.9, 20.3, 20.7]])
    result = mc.log_bayes_factor(unit * x, unit * y, rng=1)
    assert agrees(result, by_quadrature(stats.ttest_ind(x, y).statistic, 2, 6))


def test_masked_data_are_left_out():
    data = [1.2, 0.8, 1.1, 0.9, 1.3]
    masked = np.ma.masked_equal([*data, -999], -999)
    assert mc.log_bayes_factor(masked, rng=1) == mc.log_bayes_factor(data, rng=1)
