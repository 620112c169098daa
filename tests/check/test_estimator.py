import numpy as np
import pytest
from scipy import stats

import mcutils as mc


def mean_of_uniforms(shift=0.0, error_factor=1.0):
    def fn(n, rng):
        u = rng.random(n)
        return u.mean() + shift, error_factor * u.std(ddof=1) / np.sqrt(n)

    return fn


@pytest.mark.parametrize(
    "fn",
    [
        mean_of_uniforms(),
        lambda n, rng: rng.random(n).mean(),
        lambda n, rng: 0.5 + 1e-12 + 1e-15 * rng.random(),  # an ideal proposal
        lambda n, rng: mc.estimate(rng.random(n) < 0.5),
        lambda n, rng: sum(rng.random() for _ in range(n)) / n,
    ],
)
def test_right_estimators_pass(fn):
    verdict = mc.check.estimator(fn, 0.5)
    assert verdict.passed, verdict.message


@pytest.mark.parametrize(
    ("fn", "options", "says"),
    [
        (mean_of_uniforms(shift=0.004), {}, "biased"),
        (mean_of_uniforms(shift=0.5), {"mistakes": {"Volume?": 1}}, "Volume?"),
        (mean_of_uniforms(error_factor=0.7), {}, "too small"),
        (mean_of_uniforms(error_factor=0), {}, "too small"),
        (mean_of_uniforms(error_factor=-1), {}, "negative"),
        (mean_of_uniforms(error_factor=1.4), {}, "too large"),
        (lambda n, rng: ((u := rng.random(n)).mean(), u.std()), {}, "by √n."),
        (lambda n, rng: ((u := rng.random(n)).mean(), u.std() / n), {}, "not by n"),
        (lambda n, rng: ((u := rng.random(n)).mean(), u.var() / n), {}, "a variance"),
        (
            lambda n, rng: ((u := rng.random(n)).mean(), u.std() * n**0.5),
            {},
            "multiply",
        ),
        (mean_of_uniforms(error_factor=2), {"error_hint": "Pairs?"}, "Pairs?"),
        (mean_of_uniforms(), {"max_sd": 0.2}, "too noisy"),
        (lambda n, rng: rng.random(n).mean(), {"error_bar": True}, "an Estimate"),
        (lambda n, rng: 0.5, {}, "the rng that is passed in"),
        (lambda n, rng: np.mean(rng.random(n) > 1), {}, "do any draws hit"),
    ],
)
def test_wrong_estimators_are_diagnosed(fn, options, says):
    verdict = mc.check.estimator(fn, 0.5, **options)
    assert not verdict
    assert says in verdict.message


OWN = np.random.default_rng(5)


@pytest.mark.parametrize(
    "fn",
    [
        lambda n, rng: rng.random(10_000).mean(),
        lambda n, rng: rng.spawn(1)[0].random(1000).mean(),
        lambda n, rng: rng.binomial(2, 0.5) / 2,  # often exact, by luck
        lambda n, rng: np.random.default_rng(OWN.integers(2**63)).random(900).mean(),
    ],
)
def test_a_fixed_number_of_draws_is_refused(fn):
    assert "Use n" in mc.check.estimator(fn, 0.5).message


@pytest.mark.parametrize(
    "fn",
    [
        lambda n, rng: rng.random(n // 2 * 2).mean(),
        lambda n, rng: rng.random(2 ** int(np.log2(n))).mean(),
        lambda n, rng: rng.random((10, -(-n // 10))).mean(),
        lambda n, rng: np.mean(rng.spawn(1)[0].random(n) < 0.5),
        lambda n, rng: OWN.random(n).mean(),
    ],
)
def test_n_may_be_rounded_and_the_estimate_discrete(fn):
    assert mc.check.estimator(fn, 0.5, n=20)


def test_an_error_bar_that_is_off_by_root_n_by_luck_is_not_blamed_on_it():
    message = mc.check.estimator(mean_of_uniforms(error_factor=2000**-0.5), 0.5).message
    assert "too small" in message and "Divide" not in message


def test_an_exercise_s_hint_gives_way_to_a_cause_that_is_seen():
    def fn(n, rng):
        return (u := rng.random(n)).mean(), u.std()

    assert "Pairs?" not in mc.check.estimator(fn, 0.5, error_hint="Pairs?").message


def test_noise_does_not_hide_a_dishonest_error_bar():
    fn = mean_of_uniforms(error_factor=0.3)
    message = mc.check.estimator(fn, 0.5, max_sd=0.1).message
    assert message.startswith("The error bar is too small") and "too noisy" in message


def test_noise_is_not_blamed_on_far_out_draws():
    message = mc.check.estimator(mean_of_uniforms(), 0.5, max_sd=0.2).message
    assert "too noisy" in message and "far" not in message


def test_an_upside_down_weight_is_not_called_unbiased():
    def fn(n, rng):
        x = rng.normal(4, 1, n)
        return mc.estimate((x > 4) * np.exp(4 * x - 8))

    message = mc.check.estimator(fn, stats.norm.sf(4), max_sd=1e-4).message
    assert "target over proposal" in message


def test_the_error_of_a_reference_run_is_allowed_for():
    assert not mc.check.estimator(mean_of_uniforms(), 0.504)
    assert mc.check.estimator(mean_of_uniforms(), mc.Estimate(0.504, 0.001, 10**5))


@pytest.mark.parametrize("n", [4, 12, 2000])
@pytest.mark.parametrize(
    "fn", [lambda n, rng: rng.random(n)[0], lambda n, rng: rng.random(n)[-2:].mean()]
)
def test_an_estimator_must_converge(fn, n):
    assert "does not improve with n" in mc.check.estimator(fn, 0.5, n=n).message


@pytest.mark.parametrize(
    "fn",
    [
        lambda n, rng: rng.random(max(n, 2000)).mean(),
        lambda n, rng: rng.random(n // 1000 * 1000).reshape(-1, 1000).mean(),
    ],
)
def test_it_need_not_converge_below_the_size_that_is_asked_for(fn):
    assert mc.check.estimator(fn, 0.5)
