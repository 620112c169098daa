"""Judge a function that estimates a number, by running it many times.

A cross needs a fault that chance would show once in a million. A tick needs more than
the lack of one: the runs go on until they show that any bias is under a quarter of one
run's scatter, and that the error bar is right to within a quarter. The estimate must
also improve as n grows.
"""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from .._estimate import Estimate
from .._inputs import Seed
from ._accuracy import LOOKS, NEEDED, Requirements, all_are_met
from ._code import require_names
from ._convergence import require_convergence, require_use_of_n
from ._habits import blaming_memory
from ._method import position, require_few_draws
from ._running import call_with_rng, never_raises, stopwatch
from ._runs import Runner, Runs
from ._verdict import Endless, Verdict, Wrong

_NO_HITS = "Does the result depend on the draws, and do any draws hit?"


@never_raises
def estimator(
    fn: Any,
    exact: float | Estimate,
    *,
    n: int = 2000,
    error_bar: bool = False,
    error_hint: str = "",
    bias_hint: str = "",
    noise_hint: str = "",
    max_sd: float | None = None,
    mistakes: Mapping[str, float] | None = None,
    draw_from: Sequence[str] = (),
    draws_each: float | tuple[float, float] | None = None,
    evaluations: Mapping[str, float] | None = None,
    forbid: Sequence[str] = (),
    require: Sequence[str] = (),
    rng: Seed = 0,
) -> Verdict:
    """Judge a function that should estimate `exact`, by running it many times.

    Parameters
    ----------
    fn : callable
        Called with `n` and a generator. It returns a number, an `Estimate`, or a pair
        ``(value, standard_error)``. Any error bar that it gives must be honest.
    exact : float or Estimate
        The right answer, or a far longer run, whose own error is then allowed for.
    n : int
        The sample size of each run. Choose it so that the estimate is near normal,
        and a likely mistake moves it by half its standard error or more.
    error_bar : bool
        Whether a bare number is refused.
    error_hint, bias_hint, noise_hint : str
        What to say about a wrong error bar, a bias, or a scatter over `max_sd`, if no
        cause is found.
    max_sd : float, optional
        The most that the estimate may scatter, as a standard deviation times √n.
    mistakes : dict, optional
        Maps a hint to the value that a likely mistake would estimate.
    draw_from, draws_each, forbid, require
        Limits on the method, as for `sampler`.
    evaluations : dict, optional
        Maps the name of a notebook's function to the most values of it that may be
        computed, for each of the `n`.
    rng : seed or Generator
        Fixed by default, so that one answer gets one verdict.

    Examples
    --------
    >>> mc.check.estimator(lambda n, rng: mc.estimate(rng.random(n)), 0.5).passed
    True
    """
    rng = np.random.default_rng(rng)
    truth = exact if isinstance(exact, Estimate) else Estimate(float(exact), 0, 0)
    runner = Runner(fn, n, rng, error_bar)
    required = Requirements(
        truth, max_sd, mistakes or {}, error_hint, bias_hint, noise_hint
    )
    with blaming_memory(fn, lambda: call_with_rng(fn, n, np.random.default_rng(0))):
        _refuse_endless_loop(runner)
        uses_rng = _draws_from_rng(runner)
        require_names(fn, forbid, require)
        require_few_draws(fn, n, rng, draw_from, draws_each, evaluations or {})
        if uses_rng:
            require_use_of_n(runner)
        return _judge_runs(runner, required, uses_rng)


def _refuse_endless_loop(runner: Runner) -> None:
    """A small run tells an endless loop from slow code."""
    try:
        runner.run(max(runner.n // 16, 2))
    except Endless:
        raise
    except Wrong:
        pass  # so small an n need not work


def _draws_from_rng(runner: Runner) -> bool:
    before = position(runner.rng)
    runner.run()
    return position(runner.rng) != before


def _judge_runs(runner: Runner, required: Requirements, uses_rng: bool) -> Verdict:
    """Look at more and more runs, until a fault shows or all are ruled out."""
    exact = required.truth.value
    for results in stopwatch.get().gather(runner.run, LOOKS, NEEDED):
        runs = Runs.of(results)
        are_enough = len(results) >= NEEDED
        if uses_rng and np.allclose(runs.values, exact, rtol=1e-9, atol=0):
            return Verdict(True, "Correct, and with no error beyond rounding.")
        if np.ptp(runs.values) == 0:
            if uses_rng and not are_enough:
                continue  # a rare event may yet occur
            fault = f"Every run gave {runs.values[0]:.6g}, but it should vary."
            if uses_rng:
                raise Wrong(fault, advice=_NO_HITS)
            raise Wrong(fault, "Draw from the rng that is passed in.")
        if all_are_met(required, runs, runner) and are_enough:
            break
    require_convergence(runner, runs.values, exact)
    if runs.errors is None:
        return Verdict(True, "Correct: the estimate is on target.")
    return Verdict(
        True, "Correct: the estimate is on target, and its error bar is honest."
    )
