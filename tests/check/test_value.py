import numpy as np
import pytest
from scipy import stats

import mcutils as mc


def test_values_and_functions():
    assert mc.check.value(0.1 + 0.2, 0.3)
    assert not mc.check.value(2e-30, 1e-30)
    assert "too small" in mc.check.value(2, 3).message
    assert "shape (2,)" in mc.check.value([3, 3], 3).message
    assert mc.check.value(pow, [8, 9], at=[(2, 3), (3, 2)])
    verdict = mc.check.value(
        abs, np.square, at=[1, -2], mistakes={"Square it.": [1, 2]}
    )
    assert verdict.message == "For (-2) the answer is 2 and should be 4. Square it."


def test_an_answer_may_change_its_arguments():
    def doubled(x):
        x *= 2
        return x

    arguments = [np.ones(2)]
    assert mc.check.value(doubled, [[2, 2]], at=arguments)
    assert mc.check.value(doubled, [[2, 2]], at=arguments)


THIRDS = np.array([1 / 2, 1 / 3, 1 / 6])


def judge(answer, exact=THIRDS, **options):
    return mc.check.value(lambda _: answer, [exact], at=[0], **options)


@pytest.mark.parametrize("places", [2, 4, 6])
def test_a_rounded_value_is_told_so(places):
    message = judge(THIRDS.round(places)).message
    assert "right value, rounded" in message and "wrong places" not in message


def test_only_a_reordering_is_in_the_wrong_places():
    assert "wrong places" in judge(THIRDS[::-1]).message
    assert "wrong places" not in judge(THIRDS + [0, 0, 1e-6]).message
    assert "wrong places" not in judge([2e-30, 5e-30], [1e-30, 3e-30]).message


@pytest.mark.parametrize(
    ("got", "right", "says"),
    [
        (THIRDS.round(6), THIRDS, "is 0.166667 and should be 0.1666667."),
        (1 + 1e-12, 1, "is 1.000000000001 and should be 1."),
        (np.arange(99) == 50, np.zeros(99), "entry [50] of the answer is 1 and"),
    ],
)
def test_different_values_never_print_alike(got, right, says):
    assert says in judge(got, right, rtol=1.5e-6 if np.ndim(got) else 0).message


def test_a_zero_imaginary_part_is_no_fault():
    assert judge(THIRDS + 0j) and judge(THIRDS + 1e-17j)
    assert "real numbers" in judge(THIRDS + 0.1j).message


@pytest.mark.parametrize(
    ("answer", "says"),
    [
        (lambda k, rate: stats.poisson.cdf(k + 1, rate), "k - 1 in place of k"),
        (lambda k, rate: stats.poisson.cdf(k, 1 / rate), "1 / rate in place of rate"),
        (lambda k, rate: stats.poisson.cdf(k, rate**2), "√rate in place of rate"),
        (lambda k, rate: stats.poisson.cdf(k, rate) ** 1.3, "Print each step"),
    ],
)
def test_a_misread_argument_is_found_by_trying_it(answer, says):
    at = [(1, 2.0), (3, 0.7), (2, 5.0)]
    assert says in mc.check.value(answer, stats.poisson.cdf, at=at).message


def test_an_unused_argument_is_named():
    def area(width, height):
        return [width * side for side in [3]][0]

    message = mc.check.value(area, [6, 10], at=[(2, 3), (2, 5)]).message
    assert "area never uses its argument height" in message


def test_a_missing_term_is_seen_in_one_case():
    verdict = mc.check.value(lambda s: s * THIRDS, lambda s: s * THIRDS - s, at=[2, 3])
    assert "off by +2" in verdict.message


def test_a_nan_is_traced_to_its_line():
    def log_mean(logs):
        return np.log(np.mean(np.exp(logs)))

    message = mc.check.value(log_mean, [1000], at=[[1000]]).message
    assert "overflow encountered in exp, at line" in message


def test_the_arguments_may_be_an_array():
    at = np.array([1.0, 2, 3])
    assert mc.check.value(lambda x: 2 * x, [2, 4, 6], at=at)
    assert "For (1)" in mc.check.value(lambda x: 3 * x, [2, 4, 6], at=at).message


def test_no_arguments_give_no_tick():
    assert "at is empty" in mc.check.value(abs, [], at=[]).message
