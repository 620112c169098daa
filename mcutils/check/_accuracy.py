"""Test an estimator's runs for a bias, for too much scatter, and for a false error bar.

Each test has three results. It raises `Wrong` at a fault, returns True once the fault
is ruled out, and returns False while more runs are needed.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from scipy import stats

from .._estimate import Estimate
from .._inputs import Floats
from ._code import has_95_percent_multiplier, note_on_code
from ._fit import FALSE_ALARM
from ._mistakes import mistake_in_error_bar, mistake_in_numbers
from ._runs import Runner, Runs
from ._verdict import Wrong, apart, sentences

NEEDED = 200  # the fewest runs behind a tick
LOOKS = (24, 50, 100, NEEDED, 300, 400, 600, 1000, 2000, 4000)
_TAIL = FALSE_ALARM / (6 * len(LOOKS))  # three tests, each with two sides
_CLEARLY = 2.5  # standard errors by which a tick must clear each tolerance
_TOLERANCE = 0.25

_EXPECTATION = "Write down the expectation that your code averages, and compare."
_TOO_SMALL = "Are the values behind it independent, and scaled as the estimate is?"
_WILD = "A few runs are wild. If there are weights, are they target over proposal?"
_LESS_NOISE = "No bias shows, so look at the method and at how it is tuned."


@dataclass(frozen=True)
class Requirements:
    """What an exercise asks of an estimator, and its hints: see `estimator`."""

    truth: Estimate
    max_sd: float | None
    mistakes: Mapping[str, float]
    error_hint: str
    bias_hint: str
    noise_hint: str


class _TooNoisy(Wrong):
    def __init__(self, sd: float, max_sd: float) -> None:
        said, limit = apart(sd, max_sd, 3)
        scatter = f"its scatter is {said}/√n, the limit {limit}/√n"
        super().__init__(f"The estimate is too noisy: {scatter}.")


def all_are_met(required: Requirements, runs: Runs, runner: Runner) -> bool:
    """Make the three tests, and return whether every fault is ruled out."""
    on_target = _is_on_target(required, runs.values, runner)
    honest = _is_honest(required, runs, runner)
    try:
        precise = _is_precise(required, runs, runner.n, honest)
    except _TooNoisy as noisy:
        noisy.cause = note_on_code(runner.fn)
        noisy.advice = required.noise_hint or _LESS_NOISE
        raise
    return on_target and honest and precise


def _is_on_target(required: Requirements, values: Floats, runner: Runner) -> bool:
    exact = required.truth.value
    mean = values.mean()
    sd = values.std(ddof=1)
    error = sd / math.sqrt(len(values))
    allowance = 5 * required.truth.standard_error
    slack = 0.05 * sd  # admits the O(1/n) bias of ratios and of fitted coefficients
    gap = abs(mean - exact) - allowance
    if gap > stats.t.isf(_TAIL, len(values) - 1) * error + slack:
        said, meant = apart(mean, exact, 5)
        raise Wrong(
            f"The estimate is biased: it averages {said}, not {meant}.",
            _cause_of_bias(required, runner, mean, 4 * error + slack + allowance),
            advice=required.bias_hint or _EXPECTATION,
        )
    _refuse_one_sided(values, exact, allowance)
    distances = [abs(mistaken - exact) for mistaken in required.mistakes.values()]
    tolerance = min(_TOLERANCE * sd, 0.7 * min(distances, default=math.inf))
    return gap + _CLEARLY * error < tolerance


def _cause_of_bias(
    required: Requirements, runner: Runner, mean: float, noise: float
) -> str:
    """The mistake that would give `mean`, which is known to within `noise`."""
    distances = {hint: abs(mean - value) for hint, value in required.mistakes.items()}
    near = [hint for hint in sorted(distances) if distances[hint] <= noise]
    if near:
        return min(near, key=lambda hint: distances[hint])
    got, right = np.array([mean]), np.array([required.truth.value])
    return note_on_code(runner.fn) or mistake_in_numbers(got, right, noise, n=runner.n)


def _refuse_one_sided(values: Floats, exact: float, allowance: float) -> None:
    """Wild runs hide a bias from a test of the mean, but the rest fall on one side."""
    above = np.sum(values > exact + allowance)
    below = np.sum(values < exact - allowance)
    if stats.binom.sf(max(above, below) - 1, len(values), 0.7) < _TAIL:
        said, meant = apart(np.median(values), exact)
        raise Wrong(f"A typical run gives {said}, not {meant}.", advice=_WILD)


class _Scatter:
    """The runs' standard deviation, and how far chance can move it."""

    def __init__(self, values: Floats) -> None:
        self.sd = values.std(ddof=1)
        # Heavy tails leave few degrees of freedom.
        freedom = 2 * (len(values) - 1) / (max(stats.kurtosis(values), 0) + 2)
        self.doubt = _CLEARLY / math.sqrt(2 * freedom)  # a relative margin
        extremes = stats.chi2.ppf([_TAIL, 1 - _TAIL], freedom)
        self.lowest_factor, self.highest_factor = np.sqrt(extremes / freedom)


def _is_honest(required: Requirements, runs: Runs, runner: Runner) -> bool:
    if runs.errors is None:
        return True
    if runs.errors.min() < 0:
        raise Wrong("The error bar is negative. Is the pair (value, standard error)?")
    claimed = math.sqrt(np.mean(runs.errors**2))
    scatter = _Scatter(runs.values)
    lowest = scatter.lowest_factor / 1.03 * claimed
    highest = scatter.highest_factor * 1.03 * claimed
    if lowest <= scatter.sd <= highest:
        misfit = abs(math.log(scatter.sd / claimed))
        return misfit + scatter.doubt < math.log(1 + _TOLERANCE)

    is_small = claimed < scatter.sd
    fault = (
        f"The error bar is too {'small' if is_small else 'large'}: it says "
        f"{claimed:.3g}, but repeated runs scatter by {scatter.sd:.3g}."
    )
    try:
        _is_precise(required, runs, runner.n, trust_errors=False)
    except _TooNoisy as noisy:
        fault = sentences(fault, noisy.fault)
    advice = required.error_hint
    if is_small and not advice:
        advice = _TOO_SMALL
    cause = _cause_of_false_error_bar(runs.errors, claimed, scatter, runner)
    raise Wrong(fault, cause, advice=advice)


def _cause_of_false_error_bar(
    errors: Floats, claimed: float, scatter: _Scatter, runner: Runner
) -> str:
    def shrinkage() -> float:
        later = [runner.run(4 * runner.n)[1] for _ in range(5)]
        return np.median(errors) / np.median(later)

    spread = math.exp(1.4 * scatter.doubt)
    has_multiplier = has_95_percent_multiplier(runner.fn)
    return mistake_in_error_bar(
        claimed, scatter.sd, runner.n, spread, shrinkage, has_multiplier
    )


def _is_precise(required: Requirements, runs: Runs, n: int, trust_errors: bool) -> bool:
    max_sd = required.max_sd
    if max_sd is None:
        return True
    scatter = _Scatter(runs.values * math.sqrt(n))
    if scatter.sd > max_sd * scatter.highest_factor:
        raise _TooNoisy(scatter.sd, max_sd)
    if runs.errors is None or not trust_errors:
        return scatter.sd * (1 + scatter.doubt) < 1.1 * max_sd

    # An honest error bar tells the scatter far more exactly than the runs do.
    variances = n * runs.errors**2
    variance = variances.mean()
    error = stats.sem(variances)
    if variance - stats.t.isf(_TAIL, len(variances) - 1) * error > (1.02 * max_sd) ** 2:
        raise _TooNoisy(math.sqrt(variance), max_sd)
    return variance + _CLEARLY * error < (1.05 * max_sd) ** 2
