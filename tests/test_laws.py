"""One table of the kinds of law, against every function that takes a law."""

import math
import pickle
from typing import NamedTuple

import numpy as np
import pytest
from scipy import stats

import mcutils as mc
from mcutils import _laws
from mcutils._blocks import blocks
from mcutils._estimators.workers import _pack
from tests.test_estimate import agrees

NORMAL = stats.Normal()
HALF = stats.truncnorm(0, 2)


class Kind(NamedTuple):
    law: object
    mean: float  # of the first coordinate
    log_density: object  # by another route than the law's own, where there is one
    shape: tuple = ()


def product(law):
    return lambda x: law.logpdf(x).sum(axis=1)


def mixed(x):
    return np.log(stats.norm.pdf(x, -1) / 4 + stats.norm.pdf(x, 3) * 3 / 4)


def table(masses):
    return stats.rv_discrete(values=(range(len(masses)), masses))


COINS = table([0.135, 0.465, 0.365, 0.035])
ON_THE_LINE = {
    "frozen": Kind(stats.gamma(3, scale=2), 6, stats.chi2(6).logpdf),
    "unfrozen": Kind(stats.expon, 1, stats.gamma(1).logpdf),
    "uniform": Kind(stats.uniform(2, 4), 4, stats.Uniform(a=2, b=6).logpdf),
    "histogram": Kind(
        stats.rv_histogram(([1, 1], [0, 1, 2])), 1, stats.uniform(0, 2).logpdf
    ),
    "discrete": Kind(stats.poisson(3), 3, stats.poisson(3).logpmf),
    "table": Kind(COINS, 1.3, COINS.logpmf),
    "poisson_binom": Kind(stats.poisson_binom([0.1, 0.5, 0.7]), 1.3, COINS.logpmf),
    "new": Kind(stats.Normal(mu=10, sigma=3), 10, stats.norm(10, 3).logpdf),
    "shifted": Kind(2 * NORMAL + 1, 1, stats.norm(1, 2).logpdf),
    "truncated": Kind(stats.truncate(NORMAL, 0, 2), HALF.mean(), HALF.logpdf),
    "exp": Kind(stats.exp(NORMAL / 2), math.exp(1 / 8), stats.lognorm(0.5).logpdf),
    "abs": Kind(abs(NORMAL), math.sqrt(2 / math.pi), stats.halfnorm.logpdf),
    "order": Kind(
        stats.order_statistic(stats.Uniform(a=0, b=1), r=2, n=4),
        0.4,
        stats.beta(2, 3).logpdf,
    ),
    "mixture": Kind(
        stats.Mixture([NORMAL - 1, NORMAL + 3], weights=[0.25, 0.75]), 2, mixed
    ),
    "made": Kind(stats.make_distribution(stats.gamma)(a=3), 3, stats.gamma(3).logpdf),
}
if hasattr(stats, "Binomial"):  # from SciPy 1.16
    ON_THE_LINE["new discrete"] = Kind(
        stats.Binomial(n=9, p=1 / 3), 3, stats.binom(9, 1 / 3).logpmf
    )
PLANE, URN = stats.multivariate_normal([1, 2]), stats.multinomial(6, [0.5, 0.3, 0.2])
SCATTER = stats.wishart(5, np.eye(2))
INDEPENDENT = {
    "frozen list": Kind(stats.norm([1, 2], 1), 1, PLANE.logpdf, (2,)),
    "new list": Kind(stats.Normal(mu=[1, 2]), 1, PLANE.logpdf, (2,)),
    "box": Kind(stats.uniform([0, 0], 2), 1, product(stats.uniform(0, 2)), (2,)),
    "discrete list": Kind(
        stats.poisson([3, 3]), 3, lambda x: stats.poisson.logpmf(x, 3).sum(1), (2,)
    ),
}
JOINT = {
    "normal": Kind(PLANE, 1, product(stats.norm([1, 2])), (2,)),
    "multinomial": Kind(URN, 3, URN.logpmf, (3,)),
    "dirichlet": Kind(
        stats.dirichlet([2, 1, 1]), 0.5, lambda x: np.log(6 * x[:, 0]), (3,)
    ),
    "wishart": Kind(SCATTER, 5, lambda x: SCATTER.logpdf(x.T), (2, 2)),
}
N = 1000


def each(kinds):
    return pytest.mark.parametrize("kind", kinds.values(), ids=kinds)


every = each(ON_THE_LINE | INDEPENDENT | JOINT)


def first(x):
    return x.reshape(len(x), -1)[:, 0]


def is_right(result, exact):
    return agrees(result, exact) and result.standard_error < 0.15


@every
def test_expectation_and_control_variate(kind):
    assert is_right(mc.expectation(first, kind.law, N, rng=1), kind.mean)
    fitted = mc.control_variate(
        lambda x: first(x) + np.sin(first(x)) / 1000,
        first,
        kind.mean,
        kind.law,
        N,
        rng=1,
    )
    assert fitted.value == pytest.approx(kind.mean, abs=0.001)


@every
def test_importance(kind):
    result = mc.importance(first, kind.log_density, kind.law, N, rng=1)
    assert is_right(result, kind.mean)
    # Every weight is 1, so this is the plain mean of the same draws.
    drawn = next(blocks(kind.law, N, np.random.default_rng(1)))
    assert result.value == pytest.approx(first(drawn).mean())


@every
@pytest.mark.parametrize("propose", [False, True])
def test_log_evidence(kind, propose):
    proposal = kind.law if propose else None
    result = mc.log_evidence(
        lambda x: np.log(9 + first(x)), kind.law, N, proposal=proposal, rng=1
    )
    assert is_right(result, math.log(9 + kind.mean))


@every
@pytest.mark.parametrize("log", [False, True])
def test_rejection(kind, log):
    target = kind.log_density if log else lambda x: np.exp(kind.log_density(x))
    result = mc.rejection(target, kind.law, 0 if log else 1, N, log=log, rng=1)
    assert result.samples.shape == (N, *kind.shape) and result.proposals == N
    assert is_right(mc.estimate(first(result.samples)), kind.mean)


@each(ON_THE_LINE | INDEPENDENT)
def test_inversion(kind):
    x = mc.inversion(kind.law, N, rng=1)
    assert x.shape == (N, *kind.shape) and is_right(mc.estimate(first(x)), kind.mean)


@each(ON_THE_LINE)
def test_the_checks_and_the_histogram(kind):
    draw = _laws.drawer(kind.law, "law")
    x = draw(2000, np.random.default_rng(1))
    mc.check.follows(x, kind.law)
    with pytest.raises(AssertionError):
        mc.check.follows(x + 2, kind.law)
    assert mc.check.sampler(draw, kind.law, evidence=4000).passed
    _, ax = mc.plot.figure()
    mc.plot.histogram(ax, x, kind.law, limits=np.quantile(x, [0.1, 0.9]))
    at, exact = ax.lines[0].get_data()
    assert exact == pytest.approx(np.exp(kind.log_density(at)))


@each(INDEPENDENT | JOINT)
def test_what_needs_a_law_on_the_line_says_so(kind):
    x = np.random.default_rng(1).random(100)
    with pytest.raises(TypeError, match="on the line"):
        mc.check.follows(x, kind.law)
    with pytest.raises(TypeError, match="on the line"):
        mc.plot.histogram(None, x, kind.law)
    verdict = mc.check.sampler(lambda n, rng: rng.random(n), kind.law)
    assert not verdict.passed and "on the line" in verdict.message


@each(JOINT)
def test_a_joint_law_has_no_quantiles(kind):
    with pytest.raises(TypeError, match="on the line"):
        mc.inversion(kind.law, 5)


@every
def test_a_law_reaches_another_process_unchanged(kind):
    laws = kind.law, pickle.loads(_pack(kind.law))
    here, there = (
        _laws.drawer(law, "law")(5, np.random.default_rng(1)) for law in laws
    )
    assert np.array_equal(here, there)


def test_parameters_that_scipy_turns_to_nan_pass_no_check():
    with pytest.raises(ValueError, match="parameters"):
        mc.check.follows(np.random.default_rng(1).random(100), stats.norm(0, -1))


def test_a_list_of_one_parameter_is_a_number():
    listed, plain = (
        mc.importance(np.square, NORMAL.logpdf, stats.t(4, centre), N, rng=1)
        for centre in ([0.5], 0.5)
    )
    assert listed == plain


@pytest.mark.parametrize("n", [1, 5])
@pytest.mark.parametrize(
    "source, shape",
    [
        (stats.norm(), ()),
        (stats.Normal(), ()),
        (stats.multivariate_normal([0, 0, 0]), (3,)),
        (lambda n, rng: rng.random((n, 2)), (2,)),
    ],
)
def test_every_kind_of_source_draws_from_the_given_generator(source, shape, n):
    a, b, c = (
        _laws.drawer(source, "prior")(n, np.random.default_rng(s)) for s in (1, 1, 2)
    )
    assert a.shape == (n, *shape)
    assert (a == b).all() and (a != c).all()


@pytest.mark.parametrize("source", [3, stats.Normal, lambda n, rng: rng.random()])
def test_a_bad_source_is_named(source):
    with pytest.raises((TypeError, ValueError), match="prior|Normal is a class"):
        _laws.drawer(source, "prior")(5, np.random.default_rng(1))


@pytest.mark.parametrize(
    "law", [stats.uniform(), stats.uniform(2), stats.uniform(scale=3)]
)
def test_uniform_draws_are_those_of_scipy(law):
    ours = _laws.drawer(law, "prior")(5, np.random.default_rng(0))
    np.testing.assert_array_equal(ours, law.rvs(5, np.random.default_rng(0)))
