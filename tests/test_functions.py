"""A function may be written for many points or for one, and is never misread."""

import math

import numpy as np
import pytest
from scipy import stats

import mcutils as mc
from mcutils import _calls
from mcutils._functions import as_function
from tests.test_estimate import agrees

DATA = np.linspace(-1, 2, 32)
A = np.array([[2.0, 1], [1, 2]])


# For a function of one point that also takes a block, and gives it wrong values.
may_doubt = pytest.mark.filterwarnings("ignore:.*other points")


def undeclared(f):
    return as_function(f, "f", None)


def ramp(x):
    return x if x > 0.5 else 0


def on_the_line(f, **options):
    """The value from every method that takes a function of one number."""
    law, options = stats.uniform(), {"rng": 1, **options}
    return [
        mc.expectation(f, law, 200, **options).value,
        mc.integrate(f, 0, 1, 200, **options).value,
        mc.integrate(f, 0, 1, 256, method="sobol", **options).value,
        mc.antithetic(f, 200, **options).value,
        mc.stratified(f, 200, **options).value,
        mc.control_variate(f, np.sin, 1 - math.cos(1), law, 200, **options).value,
        mc.control_variate(np.sin, f, 0.375, law, 200, **options).value,
        mc.importance(f, law.logpdf, law, 200, **options).value,
        mc.importance(np.sin, f, stats.norm(), 200, **options).value,
        mc.log_evidence(f, law, 200, **options).value,
        mc.log_evidence(f, law, 200, proposal=stats.norm(0.5), **options).value,
        mc.inversion(f, 200, **options).mean(),
        mc.rejection(f, law, 3, 200, **options).samples.mean(),
    ]


@pytest.mark.filterwarnings("ignore::mcutils.DoubtfulResultWarning")
@pytest.mark.parametrize(
    "for_one, for_many",
    [
        (math.exp, np.exp),
        (ramp, lambda x: np.where(x > 0.5, x, 0)),
        (np.vectorize(ramp), lambda x: np.where(x > 0.5, x, 0)),
        (lambda x: np.abs(x * DATA).sum() / 32, lambda x: abs(x) * abs(DATA).mean()),
    ],
)
def test_every_method_takes_a_function_of_one_point(for_one, for_many):
    assert on_the_line(for_one) == pytest.approx(on_the_line(for_many))


@pytest.mark.filterwarnings("ignore::mcutils.DoubtfulResultWarning")
@pytest.mark.parametrize("vectorized", [True, False])
def test_every_method_obeys_vectorized_with_no_trial(vectorized):
    shapes = set()
    values = on_the_line(
        lambda x: shapes.add(np.shape(x)) or np.exp(x), vectorized=vectorized
    )
    assert values == pytest.approx(on_the_line(np.exp))
    assert {len(shape) for shape in shapes} == {1 if vectorized else 0}
    assert (3,) not in shapes


def test_vectorized_is_obeyed_in_silence_where_the_trial_would_doubt():
    points = np.array([1.0, 2, 3, 4])
    together = as_function(lambda x: x / np.sum(x), "f", True)
    singly = as_function(lambda x: x / np.sum(x), "f", np.False_)
    assert together(points).tolist() == [0.1, 0.2, 0.3, 0.4]
    assert singly(points).tolist() == [1, 1, 1, 1]


def test_a_wrong_declaration_is_not_corrected():
    with pytest.raises(ValueError, match="f returned shape.*vectorized=False"):
        mc.integrate(lambda x: x[0] * x[1], [0, 0], 1, 100, vectorized=True)
    with pytest.raises(IndexError):
        mc.integrate(lambda x: x[:, 0], [0, 0], 1, 100, vectorized=False)


@pytest.mark.parametrize("vectorized", ["no", 1])
def test_vectorized_must_be_true_false_or_none(vectorized):
    with pytest.raises(TypeError, match=f"vectorized must be .*{vectorized}"):
        mc.integrate(np.exp, 0, 1, 100, vectorized=vectorized)


def test_a_constant_is_a_function():
    with pytest.warns(mc.DoubtfulResultWarning, match="are the same"):
        assert mc.integrate(lambda x: 1, [0, 0], [2, 3], 100).value == 6


def unpacking(point):
    x, y = point
    return x * y


def hidden_vectorize(x):
    return 2 * np.vectorize(ramp)(x) + x


@may_doubt
@pytest.mark.parametrize("k", [1, 2, 3, 4, 32])
@pytest.mark.parametrize(
    "f, shape",
    [
        (lambda x: x[0] * x[1], (2,)),
        (lambda x: x[0] * x[1], (3,)),
        (lambda x: x[0] * x[1], (32,)),
        (unpacking, (2,)),
        (lambda x: x @ A @ x.T, (2,)),
        (lambda x: x @ [1, 2] - np.sum(x**2), (2,)),
        (lambda x: x * np.linalg.norm(x), ()),
        (lambda t: -(t**2) - np.sum([(x - t) ** 2 for x in DATA]), ()),
        (lambda t: -(t**2) - ((DATA - t) ** 2).sum(), ()),
        (lambda t: -(t**2) - ((DATA[:3] - t) ** 2).sum(), ()),
    ],
)
def test_a_shape_that_fits_by_coincidence_is_not_misread(f, shape, k):
    checked = undeclared(f)
    for points in np.random.default_rng(1).random((3, k, *shape)):
        assert checked(points) == pytest.approx([float(f(x)) for x in points])


@pytest.mark.parametrize("d", [1, 2, 3])
def test_a_function_of_one_point_in_any_dimension(d):
    assert agrees(mc.integrate(math.prod, [0] * d, 1, 1000, rng=1), 0.5**d)


def test_the_reference_coincidence():
    result = mc.integrate(lambda x: x[0] * x[1], [0, 0], 1, 32, method="sobol", rng=1)
    same = mc.integrate(lambda x: x.prod(axis=1), [0, 0], 1, 32, method="sobol", rng=1)
    assert result == same


def test_vectorize_cuts_no_block_to_integers():
    result = mc.expectation(np.vectorize(lambda x: max(x, 0)), stats.norm(), 1e6, rng=1)
    assert agrees(result, 0.3989423) and result.standard_error < 0.001


@may_doubt
@pytest.mark.parametrize("first", [0.1, 0.9])
def test_nor_does_it_from_inside_another_function(first):
    checked = undeclared(hidden_vectorize)
    for points in np.array([[first, 0.3, 0.7], [1 - first, 0.3, 0.7]]):
        assert checked(points) == pytest.approx([2 * ramp(x) + x for x in points])


@may_doubt
def test_a_later_block_that_turns_to_integers_is_tried_afresh():
    checked = undeclared(lambda x: np.vectorize(ramp)(x))
    assert checked(np.array([0.6, 0.7])).tolist() == [0.6, 0.7]
    assert checked(np.array([0.1, 0.7])).tolist() == [0, 0.7]


def test_a_block_that_succeeds_and_is_not_used_warns_once():
    checked = undeclared(lambda t: t - np.sum([(x - t) ** 2 for x in DATA]))
    with pytest.warns(mc.DoubtfulResultWarning, match="at a time.*vectorized=") as said:
        checked(np.arange(5.0))
        assert checked(np.zeros(5)) == pytest.approx(-DATA @ DATA)
    assert [warning.filename for warning in said] == [__file__]


@pytest.mark.parametrize("size", [len, np.shape])
def test_noise_from_a_fixed_seed_is_right_for_one_block_and_warns_for_more(size):
    def f(x):
        return (x + np.random.default_rng(0).normal(size=size(x))) ** 2

    assert agrees(mc.expectation(f, stats.norm(), 20_000, rng=1), 2)
    with pytest.warns(mc.DoubtfulResultWarning, match="same noise.*vectorized=True"):
        mc.expectation(f, stats.norm(), 200_000, rng=1)


def test_a_block_of_zeros_does_not_end_the_trial():
    checked = undeclared(lambda x: (x[:, 0] > 3) * np.linalg.norm(x))
    assert not checked(np.ones((9, 2))).any()
    with pytest.warns(mc.DoubtfulResultWarning, match="other points"):
        checked(np.arange(18.0).reshape(9, 2))


def test_a_count_is_never_taken_for_a_shape():
    shapes, own = [], np.random.default_rng(2)

    def total(k):
        shapes.append(np.size(k))
        return own.exponential(size=k).sum()

    assert agrees(mc.expectation(total, stats.poisson(50), 200, rng=1), 50)
    assert set(shapes) == {1}


def test_a_vectorised_function_gets_whole_blocks_after_a_small_trial():
    sizes = []
    checked = undeclared(
        lambda x: sizes.append(len(x)) or np.float32(x) @ np.float32(A[0])
    )
    for points in np.random.default_rng(1).random((2, 500, 2)):
        checked(points)
    assert sizes == [3, 500, 3, 3, 3, 3, 3, 500]


def test_a_missing_axis_in_a_vectorised_function_warns():
    with pytest.warns(mc.DoubtfulResultWarning, match="other points.*axis=1"):
        mc.integrate(lambda x: x[:, 0] * np.sum(x), [0, 0], 1, 100, rng=1)


@pytest.mark.parametrize(
    "f, shape, error, words",
    [
        (lambda x: x[:, 0] + {}["rate"], (2,), KeyError, "rate"),
        (lambda x: math.exp(x) + {}["rate"], (), KeyError, "rate"),
        (lambda x: x[7] + {}["rate"], (9,), KeyError, "rate"),
        (lambda x: x[:, 2], (2,), IndexError, "index 2 is out of bounds for axis 1"),
        (lambda x: x[5] if x[0] > 0 else 0, (2,), IndexError, "index 5"),
        (lambda x: x[:, 0] * np.ones(7), (2,), ValueError, "broadcast"),
        (lambda x: np.exp(x) + "1", (), TypeError, "add"),
        (lambda x: math.log(x - 0.5), (), ValueError, "domain|positive"),
        (lambda x, y: x * y, (2,), TypeError, "missing 1 required"),
        (lambda x: x**2, (2,), ValueError, "^g returned shape.*axis=1"),
        (lambda x: [x, x], (), ValueError, "^g returned shape"),
        (lambda x: None, (), TypeError, "values of g must be real"),
        (lambda x: 1j * x, (), TypeError, "values of g must be real"),
    ],
)
def test_a_real_bug_shows_as_itself(f, shape, error, words):
    with pytest.raises(error, match=words) as caught:
        as_function(f, "g", None)(np.random.default_rng(1).random((50, *shape)))
    assert "np.exp" not in str(caught.value)


@pytest.mark.parametrize("limit, value", [("LONG_CALLS", 150), ("LONG_SECONDS", -1)])
def test_a_long_run_point_by_point_gets_advice_once(limit, value, monkeypatch):
    monkeypatch.setattr(_calls, limit, value)
    with pytest.warns(UserWarning, match="one point at a time.*np.exp") as caught:
        mc.antithetic(math.exp, 200, rng=1)
    assert [warning.filename for warning in caught] == [__file__]
    mc.antithetic(lambda u: np.exp(u), 200, rng=1)
    mc.antithetic(math.exp, 200, vectorized=False, rng=1)
