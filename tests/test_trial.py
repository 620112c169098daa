"""The trial doubts values that points share, and passes those that are their own."""

import random

import numpy as np
import pytest
from scipy import stats

import mcutils as mc
from mcutils._functions import as_function
from mcutils._trial import SOLVER_ERROR
from tests.test_estimate import agrees
from tools.quality.calibrate import alarm_rate, function_alarms, logistic_growth

OWN = np.random.default_rng()
DOUBT = "other points.*vectorized="


@pytest.fixture(autouse=True)
def seeded_generators():
    OWN.bit_generator.state = np.random.default_rng(2).bit_generator.state
    np.random.seed(2)  # noqa: NPY002
    random.seed(2)


class Simulator:
    """It holds its generator where the trial does not look."""

    def for_each(self, x):
        return x + (OWN.random(x.shape) < 1e-3)

    def shared(self, x):
        return x + 1e-3 * OWN.normal()


def rarely():
    return OWN.random() < 0.05


@pytest.mark.parametrize("alarm", function_alarms(), ids=lambda alarm: alarm.name)
def test_a_warning_comes_when_it_is_due_and_only_then(alarm):
    assert alarm_rate(alarm, 10) == alarm.due


@pytest.mark.parametrize(
    "f",
    [
        lambda x: x + 10 if np.random.rand() < 0.05 else x,  # noqa: NPY002
        lambda x: x + 10 if random.random() < 0.05 else x,
        lambda x: x + 10 * rarely(),
        lambda x, g=OWN: x + 10 * (g.random() < 0.05),
        lambda x: x + OWN.normal(0.5),
    ],
)
def test_a_shared_draw_warns_and_is_made_afresh_for_each_point(f):
    with pytest.warns(mc.DoubtfulResultWarning, match=DOUBT):
        assert agrees(mc.expectation(f, stats.norm(), 1e4, rng=1), 0.5)


@pytest.mark.parametrize(
    "f",
    [
        lambda x: OWN.normal(x),
        lambda x: x + 10 * (OWN.random(len(x)) < 0.05),
        lambda x: x + (OWN.random(np.shape(x)) < 1e-9),
        lambda x: x + np.random.default_rng(OWN.integers(2**63)).normal(size=x.shape),
        Simulator().for_each,
        lambda x: np.where(x > 0, x, -np.inf),
        lambda x: np.exp(x, out=x),
        lambda x, out=np.empty(5000): np.exp(x, out=out[: len(x)]),  # noqa: B008
    ],
)
def test_a_healthy_function_is_quiet_and_keeps_its_blocks(f):
    sizes = []
    checked = as_function(lambda x: sizes.append(np.size(x)) or f(x), "f", None)
    for points in np.random.default_rng(1).normal(size=(2, 5000)):
        checked(points)
    assert sizes[-1] == 5000


def test_a_solver_may_neglect_the_hardest_point_of_a_block():
    points = np.append(np.linspace(-2, 2, 5000), 6)
    in_block = as_function(logistic_growth, "f", None)(points)
    assert (
        abs(in_block[-1] - logistic_growth(points[-1:])[0])
        > SOLVER_ERROR * in_block.std()
    )


def test_noise_too_rare_to_come_again_in_the_trial_is_quiet():
    def f(x):
        return 100 * (OWN.random(x.shape) < 5e-5) + x

    for seed in range(5):
        assert agrees(mc.expectation(f, stats.norm(), 60_000, rng=seed), 0.005)


def test_rare_noise_that_falls_on_the_first_point_is_quiet():
    jumps = iter([100])

    def f(x):
        if len(x) == 500:
            x[0] += next(jumps, 0)
        return x

    assert as_function(f, "f", None)(np.arange(500.0))[:2].tolist() == [100, 1]


@pytest.mark.filterwarnings("ignore:a few draws|all .* are the same")
@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize(
    "f, d",
    [
        (lambda x: x * np.exp(x) / np.exp(x).mean(), ()),
        (lambda x: (x - x.mean()) ** 2 + x, ()),
        (lambda x: (x[:, 0] - x.mean()) / x.std(), 2),
        (lambda x: x / np.max(x), ()),
        (lambda x: np.sum(x**2, axis=-1) / len(x), 5),
        (lambda x: (abs(x[:, 1] - 1) < 0.05) * np.linalg.norm(x), 2),
        (lambda x: x[:, 0] + rarely(), 2),
        (Simulator().shared, ()),
        (lambda z: np.cumsum(z, axis=0).max(axis=1) > 3, 12),
        (lambda z: np.cumsum(z, axis=0)[:, -1], 12),
    ],
)
def test_a_function_that_mixes_up_the_points_warns(f, d, seed):
    with pytest.warns(mc.DoubtfulResultWarning, match=DOUBT):
        mc.expectation(f, stats.norm(np.zeros(d)), 400, rng=seed)


@pytest.mark.parametrize("seed", range(4))
def test_a_missing_axis_in_a_rare_event_warns(seed):
    plane, options = stats.norm([0, 0]), {"n": 1e5, "rng": seed}
    with pytest.warns(mc.DoubtfulResultWarning, match=DOUBT):
        mc.expectation(lambda x: (x[:, 0] > 3) * np.linalg.norm(x), plane, **options)
    right = mc.expectation(
        lambda x: (x[:, 0] > 3) * np.linalg.norm(x, axis=1), plane, **options
    )
    assert agrees(right, 0.0046265)  # by quadrature
