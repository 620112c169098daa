"""A change of units changes the units of a result, and nothing else."""

import warnings

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

import mcutils as mc

UNIFORM, NORMAL = stats.Uniform(a=0, b=1), stats.Normal()
OPTIONS = {"n": 256, "rng": 1}

# Small whole numbers in a binary unit are the likeliest to be taken for rounding.
samples = st.lists(st.integers(0, 30), min_size=4, max_size=8, unique=True)
units = st.integers(-80, 80).map(lambda k: 2.0**k) | st.floats(1e-30, 1e30)


def pick(data):
    """A function on (0, 1) whose values are the data."""
    return lambda u: data[(u * len(data)).astype(int)]


def cube(u):
    return u**3


# Each takes data, and gives a result in their units.
WITH_UNITS = {
    "estimate": mc.estimate,
    "estimate_chain": lambda x: mc.estimate_chain(
        np.random.default_rng(1).choice(x, 400)
    ),
    "expectation": lambda x: mc.expectation(pick(x), UNIFORM, **OPTIONS),
    "atol": lambda x: mc.expectation(pick(x), UNIFORM, atol=x.std() / 25, rng=1),
    "integrate": lambda x: mc.integrate(pick(x), 0, 1, **OPTIONS),
    "sobol": lambda x: mc.integrate(
        lambda u: x.max() * cube(u), 0, 1, method="sobol", **OPTIONS
    ),
    "limits": lambda x: mc.integrate(
        lambda t: cube(t / x.max()), x.min(), x.max(), **OPTIONS
    ),
    "antithetic": lambda x: mc.antithetic(lambda u: u * pick(x)(u), **OPTIONS),
    "stratified": lambda x: mc.stratified(
        lambda u: u * pick(x)(u), allocation="neyman", **OPTIONS
    ),
    "control_variate": lambda x: mc.control_variate(
        pick(x), cube, 0.25, UNIFORM, **OPTIONS
    ),
    "importance": lambda x: mc.importance(pick(x), UNIFORM.logpdf, NORMAL, **OPTIONS),
}
# These give a result that has no units.
WITHOUT_UNITS = {
    "control": lambda x: mc.control_variate(
        cube, pick(x), x.mean(), UNIFORM, **OPTIONS
    ),
    "log_evidence": lambda x: mc.log_evidence(
        lambda t: -((t / x.max()) ** 2), stats.Normal(sigma=x.std()), **OPTIONS
    ),
    "one sample": lambda x: mc.log_bayes_factor(x, **OPTIONS),
    "two samples": lambda x: mc.log_bayes_factor(x[:2], x[2:], **OPTIONS),
}


def outcome(method, data):
    """The value and its standard error, and the number of warnings."""
    with warnings.catch_warnings(record=True, action="always") as caught:
        result = method(data)
    return np.array([result.value, result.standard_error]), len(caught)


@pytest.mark.parametrize("name", WITH_UNITS | WITHOUT_UNITS)
@settings(max_examples=15)
@given(samples, units)
def test_only_the_units_of_the_result_change(name, sample, unit):
    method, data = (WITH_UNITS | WITHOUT_UNITS)[name], np.array(sample, dtype=float)
    plain, plain_warnings = outcome(method, data)
    scaled, scaled_warnings = outcome(method, unit * data)
    factor = unit if name in WITH_UNITS else 1
    assert scaled / factor == pytest.approx(plain, rel=1e-9)
    assert scaled_warnings == plain_warnings
