"""Checks on input."""

import numpy as np
import pytest
from scipy import stats

import mcutils as mc
from mcutils import _inputs


@pytest.mark.parametrize("n", [1000, 1e3, np.int32(1000), np.float32(1000)])
def test_a_count_may_be_any_whole_number(n):
    count = _inputs.as_count(n)
    assert count == 1000 and type(count) is int


@pytest.mark.parametrize(
    "n, error",
    [(2.5, ValueError), (1, ValueError), (np.inf, ValueError), (np.nan, ValueError)]
    + [("10", TypeError), (True, TypeError), (None, TypeError)],
)
def test_a_bad_count_is_named_with_its_value(n, error):
    with pytest.raises(error, match=f"size .*{n}"):
        _inputs.as_count(n, "size", minimum=2)


@pytest.mark.parametrize("value", [0, -1, np.inf, np.nan, "1", True])
def test_as_positive_refuses(value):
    with pytest.raises((TypeError, ValueError), match=f"atol .*positive.*{value}"):
        _inputs.as_positive(value, "atol")


@pytest.mark.parametrize("values", [[1, 0], [True, False], np.float32([1, 0])])
def test_ordinary_values_become_float64(values):
    array = _inputs.as_floats(values, "x")
    assert array.dtype == np.float64 and array.tolist() == [1, 0]


@pytest.mark.parametrize("values", [[1j], ["1"], None, [[1], [1, 2]]])
def test_other_values_are_refused(values):
    with pytest.raises(TypeError, match="x must be real numbers"):
        _inputs.as_floats(values, "x")


def test_require_finite_counts_and_locates():
    with pytest.raises(ValueError, match="2 of 3 .* inf, at index 1"):
        _inputs.require_finite(np.array([0, np.inf, np.nan]), "x")


MASKED = np.ma.masked_greater([0.1, 0.2, 0.3, 0.4, 999], 1)


@pytest.mark.parametrize(
    "name, use",
    [
        ("values", lambda: mc.estimate_chain(MASKED)),
        ("values", lambda: mc.estimate_chain([MASKED, MASKED])),
        ("values", lambda: mc.estimate(list(MASKED))),
        ("weights", lambda: mc.discrete(MASKED, 5)),
        ("values", lambda: mc.discrete([1] * 5, 5, values=MASKED)),
        ("u", lambda: mc.uniformity_test(MASKED)),
        ("mean", lambda: mc.multivariate_normal(MASKED, np.eye(5), 5)),
        ("upper", lambda: mc.integrate(np.sum, 0, MASKED, 100)),
        ("the values of f", lambda: mc.expectation(np.ma.log, stats.norm(), 100)),
        ("the values of target", lambda: mc.rejection(np.ma.sqrt, stats.norm(), 99, 9)),
        (
            "the draws of sampler",
            lambda: mc.expectation(
                abs, lambda n, rng: np.ma.log(rng.normal(size=n)), 99
            ),
        ),
        ("draws", lambda: mc.check.follows(MASKED, stats.norm())),
        ("values", lambda: mc.plot.running_mean(None, MASKED)),
    ],
)
def test_a_mask_that_is_not_honoured_is_refused_by_name(name, use):
    with pytest.raises(ValueError, match=f"^{name} must have no masked entries"):
        use()


def test_a_mask_that_hides_nothing_is_ordinary():
    assert _inputs.as_floats(MASKED[:2], "x").tolist() == [0.1, 0.2]


@pytest.mark.parametrize("unit", [1, 2**-23, 0.3048, -1e100])
@pytest.mark.parametrize(
    "values, is_constant, may_be",
    [
        ([0.0, 0], True, True),
        ([0.1 + 0.2, 0.3], True, True),
        ([1e6 + 0.1 - 1e6, 4e6 + 0.1 - 4e6, 4e6 + 0.3 - (4e6 + 0.2)], False, True),
        ([1e9, 1e9 + 1], False, True),
        ([1e9, 1e9 + 1, 1e9 + 16], False, True),
        ([1e9, 1e9 + 1, 1e9 + 17], False, False),
        ([10_000.5, 10_000.25], False, False),
        ([0, 10, 20, 30], False, False),
        ([1e-200, 3e-200], False, False),
    ],
)
def test_rounding_is_told_from_spread_in_any_unit(values, is_constant, may_be, unit):
    assert _inputs.is_constant(unit * np.array(values)) == is_constant
    assert _inputs.may_be_constant(unit * np.array(values)) == may_be
