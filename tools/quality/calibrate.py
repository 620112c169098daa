"""Test every error bar: ``python -m tools.quality.calibrate [--seeds N]``.

Each estimator runs once for each seed on a problem with an exact answer. The mean of
its errors must be zero within noise, and its 95% interval must cover the answer 93% to
97% of the time. Sobol intervals may cover more. Then each warning about draws,
functions or chains must come in 4 runs of 5 where due, and under 1 in 1,000 where not.
"""

import argparse
import math
import warnings
from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from scipy import integrate, signal, special, stats

import mcutils as mc
from mcutils._inputs import Floats

SEEDS = 4000  # at which 93% and 97% are each nearly six standard errors from 95%
WARM_UP = 1000  # steps
BIAS_LIMIT = 4.9  # standard errors: an unbiased estimator passes all but 1e-6 of runs


class Case(NamedTuple):
    name: str
    run: Callable[..., mc.Estimate]  # called as run(rng=rng)
    exact: float
    most_coverage: float = 0.97


class Alarm(NamedTuple):
    name: str
    run: Callable[..., mc.Estimate]  # called as run(rng=rng)
    due: bool
    words: str = ""  # only a warning that holds these counts


class Result(NamedTuple):
    bias: float  # the mean error, in standard errors of that mean
    coverage: float


def uniform(n: int, rng: np.random.Generator) -> Floats:
    return rng.random(n)


def cos_squared(x: Floats) -> Floats:
    return np.cos(x) ** 2


def exp_sum(x: Floats) -> Floats:
    return np.exp(x.sum(axis=1))


def keister(u: Floats) -> Floats:
    """Keister's integrand, moved to the unit cube."""
    radius = np.linalg.norm(special.ndtri(u), axis=1) / math.sqrt(2)
    return np.pi ** (u.shape[1] / 2) * np.cos(radius)


def seven_heads_in_ten(p: Floats) -> Floats:
    return math.log(math.comb(10, 7)) + 7 * np.log(p) + 3 * np.log1p(-p)


def normal_times_cauchy(theta: Floats) -> Floats:
    """The log posterior, up to a constant, after seeing x = 2."""
    return -((2 - theta) ** 2) / 2 - np.log1p(theta**2)


def autoregression(phi: float, shape: Any, rng: np.random.Generator) -> Floats:
    """Standard normal chains along the last axis, with correlation phi^k at lag k."""
    noise = rng.standard_normal(shape)
    noise[..., 1:] *= math.sqrt(1 - phi**2)
    return signal.lfilter([1], [1, -phi], noise)


def over_relaxed(
    correlation: float, alpha: float, shape: Any, rng: np.random.Generator
) -> Floats:
    """One of two correlated standard normals, by Adler's over-relaxed Gibbs sampler."""
    # x becomes alpha·x + pull·y + noise, and then y does likewise.
    pull = (1 - alpha) * correlation
    sd = math.sqrt((1 - alpha**2) * (1 - correlation**2))
    step = np.array([[alpha, pull], [alpha * pull, alpha + pull**2]])
    return _first_coordinate(step, sd * np.array([[1, 0], [pull, 1]]), shape, rng)


def hamiltonian(
    angle: float, kept: float, shape: Any, rng: np.random.Generator
) -> Floats:
    """A standard normal by exact dynamics, with a part of the momentum `kept`."""
    cos, sin = math.cos(angle), math.sin(angle)
    turn = np.array([[cos, sin], [-sin, cos]])
    fresh = np.diag([0, math.sqrt(1 - kept**2)])
    return _first_coordinate(turn @ np.diag([1, kept]), turn @ fresh, shape, rng)


def _first_coordinate(
    step: Floats, scale: Floats, shape: Any, rng: np.random.Generator
) -> Floats:
    """Chains z ← step·z + scale·noise in the plane, after a warm-up."""
    count, n = shape
    kicks = rng.standard_normal((count, WARM_UP + n, 2)) @ scale.T
    # Eliminating the second coordinate leaves a filter, which is faster than a loop.
    feedback = [1, -np.trace(step), np.linalg.det(step)]
    x = signal.lfilter([1, -step[1, 1]], feedback, kicks[..., 0])
    x += signal.lfilter([0, step[0, 1]], feedback, kicks[..., 1])
    return x[:, WARM_UP:]


def chain_mean(
    phi: float, shape: Any, f: Any = np.positive, *, rng: np.random.Generator
) -> mc.Estimate:
    return mc.estimate_chain(f(autoregression(phi, shape, rng)))


def cases() -> list[Case]:
    """One problem for each estimator and variant."""

    def case(
        name: str, exact: float, estimator: Any, *args: Any, **options: Any
    ) -> Case:
        most = 1.0 if options.get("method") == "sobol" else 0.97
        return Case(name, partial(estimator, *args, **options), exact, most)

    def posterior_integral(power: int) -> float:
        return integrate.quad(
            lambda t: t**power * np.exp(normal_times_cauchy(t)), -12, 16
        )[0]

    e = math.e - 1
    cosine = 2 + (math.sin(14) - math.sin(6)) / 4
    box = (math.e - 1) * (math.e - 1 / math.e)
    posterior_mean = posterior_integral(1) / posterior_integral(0)
    normal, first_guess = stats.Normal(), stats.t(4, 1.5)
    sleep, light = mc.datasets.sleep(), mc.datasets.michelson()
    # The two Bayes factors are those of R's BayesFactor package.
    # fmt: off
    return [
        case("estimate, 30 normals", 0, lambda rng: mc.estimate(rng.normal(size=30))),
        case("expectation", e, mc.expectation, np.exp, uniform, 1000),
        case("expectation, atol", e, mc.expectation, np.exp, uniform, atol=0.01),
        case("integrate", cosine, mc.integrate, cos_squared, 3, 7, 1000),
        case("integrate, box", box, mc.integrate, exp_sum, [0, -1], [1, 1], 1000),
        case("integrate, Sobol", cosine, mc.integrate, cos_squared, 3, 7, 1024,
             method="sobol"),
        case("integrate, Sobol, Keister", 2.16830910217, mc.integrate, keister,
             [0, 0, 0], [1, 1, 1], 4096, method="sobol"),
        case("antithetic", e, mc.antithetic, np.exp, 1000),
        case("control_variate", e, mc.control_variate, np.exp, lambda u: u, 0.5,
             uniform, 20_000),
        case("stratified", e, mc.stratified, np.exp, 1000),
        case("stratified, 2 draws each", e, mc.stratified, np.exp, 200, strata=100),
        case("stratified, Neyman", 1 / 9, mc.stratified, lambda u: u**8, 1000,
             strata=[0, 0.5, 0.8, 0.9, 1], allocation="neyman"),
        case("importance, P(Z > 5)", special.ndtr(-5), mc.importance, lambda x: x > 5,
             normal.logpdf, stats.Normal(mu=5), 2000),
        case("importance, self-normalised", posterior_mean, mc.importance, lambda t: t,
             normal_times_cauchy, first_guess, 4000, self_normalized=True),
        case("log_evidence", -math.log(11), mc.log_evidence, seven_heads_in_ten,
             uniform, 20_000),
        case("log_evidence, proposal", -math.log(11), mc.log_evidence,
             seven_heads_in_ten, stats.uniform(), 2000, proposal=stats.beta(5, 3)),
        case("log_bayes_factor, paired", math.log(17.25888027), mc.log_bayes_factor,
             sleep[1] - sleep[0], n=4000),
        case("log_bayes_factor, two samples", math.log(1.35293831), mc.log_bayes_factor,
             light[0], light[1], n=4000),
        case("log_bayes_factor, one side", math.log(0.10082456), mc.log_bayes_factor,
             sleep[1] - sleep[0], alternative="less", n=2000),
        case("estimate_chain, phi 0", 0, chain_mean, 0, 1000),
        case("estimate_chain, phi -0.5", 0, chain_mean, -0.5, 1000),
        case("estimate_chain, phi 0.5", 0, chain_mean, 0.5, 2000),
        case("estimate_chain, phi 0.9", 0, chain_mean, 0.9, 8000),
        case("estimate_chain, 4 of phi 0.9", 0, chain_mean, 0.9, (4, 2000)),
        case("estimate_chain, squares", 1, chain_mean, 0.9, (4, 2000), np.square),
    ]
    # fmt: on


def draw_alarms() -> list[Alarm]:
    """Problems on which the warning of a few draws is due, and healthy ones."""

    def normal(n: int, rng: np.random.Generator) -> Floats:
        return rng.standard_normal(n)

    mean, integral = partial(partial, mc.expectation), partial(partial, mc.integrate)
    problems = [
        Alarm("narrow bump", integral(lambda x: np.exp(-x * x), -1e5, 1e5, 1e4), True),
        Alarm("x^-0.9", integral(lambda x: x**-0.9, 0, 1, 1e5), True),
        Alarm("exp(U)", mean(np.exp, uniform, 1000), False),
        Alarm("Z², 30 draws", mean(np.square, normal, 30), False),
        Alarm("Z², 300 draws", mean(np.square, normal, 300), False),
        Alarm("Z², 3,000 draws", mean(np.square, normal, 3000), False),
        Alarm("30 hits", mean(lambda u: u < 0.003, uniform, 10_000), False),
    ]
    return [alarm._replace(words="few draws") for alarm in problems]


def logistic_growth(x: Floats) -> Floats:
    """A differential equation for each point, all solved with the same time steps."""
    rate, start = np.exp(x / 4), np.full(len(x), 0.1)
    return integrate.solve_ivp(lambda _, y: rate * y * (1 - y), (0, 3), start).y[:, -1]


def function_alarms() -> list[Alarm]:
    """Healthy functions of normal points, and some that mix up the points."""

    def alarm(name: str, f: Any, shape: Any = (), due: bool = False) -> Alarm:
        """`f` is called as f(x, g), where g is a generator of its own."""

        def run(rng: np.random.Generator) -> mc.Estimate:
            own = rng.spawn(1)[0]

            def normal(n: int, rng: np.random.Generator) -> Floats:
                return rng.standard_normal((n, *shape))

            return mc.expectation(lambda x: f(x, own), normal, 5000, rng=rng)

        return Alarm(name, run, due, "vectorized=")

    def seeded(x: Floats, _: Any) -> Floats:
        return x + np.random.default_rng(0).normal(size=len(x))

    def rare_norm(x: Floats, _: Any) -> Floats:
        return (x[:, 0] > 3) * np.linalg.norm(x)

    weights = np.linspace(-1, 1, 50, dtype=np.float32)
    return [
        alarm("f: rare event", lambda x, _: x > 3),
        alarm("f: float32 product", lambda x, _: np.float32(x) @ weights, [50]),
        alarm("f: batched solve_ivp", lambda x, _: logistic_growth(x)),
        alarm("f: noise for each point", lambda x, g: g.normal(x)),
        alarm("f: noisy rare event", lambda x, g: g.normal(x) > 4),
        alarm("f: noise 1 time in 2,000", lambda x, g: x + (g.random(x.shape) < 5e-4)),
        alarm("f: noise from a fixed seed", seeded),
        alarm("f: rare event, norm of all", rare_norm, [2], due=True),
        alarm("f: shared noise", lambda x, g: x + g.normal(), due=True),
        alarm("f: shared rare event", lambda x, g: x + (g.random() < 0.01), due=True),
    ]


def chain_alarms() -> list[Alarm]:
    """Healthy chains, which must get no warning at all, and rows that are no chain."""

    def alarm(name: str, steps: Any, words: str = "") -> Alarm:
        return Alarm(
            name, lambda rng: mc.estimate_chain(steps(rng)), bool(words), words
        )

    def interleaved(rng: np.random.Generator) -> Floats:
        return autoregression(0.7, (4, 2000), rng).T.ravel()

    def repeated(rng: np.random.Generator) -> Floats:
        return np.tile(autoregression(0.5, 2000, rng), 2)

    def hidden_drift(rng: np.random.Generator) -> Floats:
        return hamiltonian(1, 0.9, four, rng) + autoregression(0.98, four, rng) / 2

    four = (4, 5000)
    return [
        alarm("chain: phi 0.9", partial(autoregression, 0.9, (4, 2000))),
        alarm("chain: phi -0.9", partial(autoregression, -0.9, (4, 800))),
        alarm("chain: over-relaxed Gibbs", partial(over_relaxed, 0.95, -0.9, four)),
        alarm("chain: Hamiltonian, short steps", partial(hamiltonian, 0.3, 0.95, four)),
        alarm("chain: Hamiltonian, long steps", partial(hamiltonian, 1.5, 0.9, four)),
        alarm("chain: 4 interleaved", interleaved, "interleaved"),
        alarm("chain: run twice", repeated, "too small"),
        alarm("chain: a swing hides a drift", hidden_drift, "too small"),
    ]


def alarms() -> list[Alarm]:
    return draw_alarms() + function_alarms() + chain_alarms()


def alarm_rate(alarm: Alarm, seeds: int) -> float:
    """The share of the seeds 0, 1, ... that give the warning."""
    warned = 0
    for seed in range(seeds):
        with warnings.catch_warnings(record=True, action="always") as caught:
            alarm.run(rng=np.random.default_rng(seed))
        warned += any(alarm.words in str(warning.message) for warning in caught)
    return warned / seeds


def measure(case: Case, seeds: int) -> Result:
    """Run a case once for each of the seeds 0, 1, ..."""
    runs = [case.run(rng=np.random.default_rng(seed)) for seed in range(seeds)]
    errors = np.array([run.value for run in runs]) - case.exact
    low, high = np.transpose([run.interval(0.95) for run in runs])
    covered = (low <= case.exact) & (case.exact <= high)
    return Result(float(errors.mean() / stats.sem(errors)), float(covered.mean()))


def passes(case: Case, result: Result) -> bool:
    unbiased = abs(result.bias) <= BIAS_LIMIT
    return unbiased and 0.93 <= result.coverage <= case.most_coverage


def main(arguments: list[str] | None = None) -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--seeds",
        type=int,
        default=SEEDS,
        help=f"runs of each estimator (default {SEEDS}); below 2000, chance alone "
        "can put a coverage outside the limits",
    )
    seeds = parser.parse_args(arguments).seeds
    if seeds < 2:
        parser.error(f"--seeds must be at least 2, not {seeds}")
    print(f"{f'Estimator ({seeds:,} seeds)':32}{'Bias / s.e.':>12}{'Coverage':>10}")
    failures = 0
    for case in cases():
        result = measure(case, seeds)
        verdict = "" if passes(case, result) else "  FAIL"
        failures += bool(verdict)
        row = f"{case.name:32}{result.bias:+12.2f}{result.coverage:10.1%}{verdict}"
        print(row, flush=True)
    print(f"\n{'Warning':32}{'Due':>12}{'Rate':>10}")
    for alarm in alarms():
        rate = alarm_rate(alarm, seeds)
        verdict = "" if (rate >= 0.8 if alarm.due else rate < 0.001) else "  FAIL"
        failures += bool(verdict)
        due = "yes" if alarm.due else "no"
        print(f"{alarm.name:32}{due:>12}{rate:10.2%}{verdict}", flush=True)
    return 1 if failures else 0


if __name__ == "__main__":
    raise SystemExit(main())
