"""Draw from the wrong distribution, and correct for it with weights.

If X has density q and w = p/q, then f(X) w(X) has the mean that f has under p. A
proposal q shaped like |f| p makes those terms nearly equal and the error tiny. A poor
one lets a few terms carry the whole sum, and then the error bar fails too.
"""

import math

import numpy as np

from .._blocks import blocks
from .._estimate import Estimate, Moments, warn
from .._functions import as_function
from .._inputs import Distribution, Floats, Seed, Vectorised, as_count, require_finite
from .weights import as_logs, log_proposal, rescale, warn_if_uncovered, weighted


def importance(
    f: Vectorised,
    log_target: Vectorised,
    proposal: Distribution,
    n: float,
    *,
    self_normalized: bool = False,
    vectorized: bool | None = None,
    rng: Seed = None,
) -> Estimate:
    """Estimate the mean of `f` under a target law, with draws from a proposal.

    Parameters
    ----------
    f : callable
        Takes an array of k points and gives k values. It is not called where the
        target is zero.
    log_target : callable
        The log of the target's density, such as ``stats.norm().logpdf``; ``-inf``
        outside its support.
    proposal : distribution
        A SciPy distribution that reaches wherever f times the target is not zero.
        If self-normalised, it must reach wherever the target is not zero, whatever f.
    n : int
        The number of draws.
    self_normalized : bool
        Divide by the sum of the weights and not by `n`. The target then need not
        integrate to 1, at the price of a bias of order 1/n.
    vectorized : bool, optional
        Whether both functions take an array of points (True) or a single point (False).
        By default a trial finds out, and warns if it leaves a doubt.
    rng : optional
        A seed or a generator: whatever `numpy.random.default_rng` takes.

    Returns
    -------
    Estimate
        Its ``effective_sample_size`` is (Σw)² / Σw² if self-normalised. Otherwise
        ``|f| w`` takes the place of w, as a weight does no harm where f is zero.

    Warns
    -----
    DoubtfulResultWarning
        If the effective sample size is below both 100 and a tenth of `n`, if there
        is no spread, if a few draws carry the result (see `estimate`), if the answer is
        too small for a float, or if the proposal is found to miss a part of the target
        that matters. To look for one, `log_target` is tried beyond its reach.

    Examples
    --------
    >>> normal, shifted = stats.norm(), stats.norm(5)
    >>> mc.importance(lambda x: x > 5, normal.logpdf, shifted, 10_000, rng=1)
    (2.812 ± 0.068)e-7 (standard error, n = 10,000, effective sample size 1,476)
    """
    n, rng = as_count(n, minimum=2), np.random.default_rng(rng)
    f = as_function(f, "f", vectorized)
    log_p = as_function(log_target, "log_target", vectorized)
    log_q = log_proposal(proposal)

    def weigh(x: Floats) -> Floats:
        log_weights = as_logs(log_p(x.copy()), "log_target") - log_q(x)
        # Where the target is zero, f need not even be defined.
        values, inside = np.zeros(len(x)), log_weights > -np.inf
        if inside.any():
            values[inside] = f(x[inside])
        return np.array([require_finite(values, "the values of f"), log_weights])

    drawn = np.hstack([weigh(x) for x in blocks(proposal, n, rng, "proposal")])
    result, log_mass = _ratio(*drawn) if self_normalized else (_plain(*drawn), 0.0)

    def log_stake(x: Floats) -> Floats:
        """How much each point, had it been drawn, would pull on the result."""
        logs = log_p(x.copy()) - log_mass
        if (inside := logs > -np.inf).any():
            logs[inside] += np.log(abs(f(x[inside]) - self_normalized * result.value))
        return logs

    warn_if_uncovered(proposal, log_stake, result.standard_error, "target")
    return result


def _plain(values: Floats, log_weights: Floats) -> Estimate:
    """The mean of f·w."""
    # A huge weight that f cancels must not set the scale for those that count.
    weights, log_unit = rescale(np.where(values == 0, -np.inf, log_weights))
    terms = Moments.of(values * weights)
    return weighted(*_restore(terms, log_unit), terms, np.abs(values) * weights)


def _ratio(values: Floats, log_weights: Floats) -> tuple[Estimate, float]:
    """Σ f·w / Σ w, and the log of the target's total mass."""
    weights, log_unit = rescale(log_weights)
    if not (mass := weights.mean()):
        raise ValueError(
            f"log_target is -inf at all {len(values):,} draws, so there are no weights "
            "to normalise: choose a proposal that covers the target"
        )
    weights /= mass
    origin = values[weights.argmax()]  # a huge mean must not drown the spread
    value = float(origin + np.mean(weights * (values - origin)))
    # The delta method for a ratio of two means.
    terms = Moments.of(weights * (values - value))
    result = weighted(value, terms.standard_error, terms, weights)
    return result, log_unit + math.log(mass)


def _restore(terms: Moments, log_unit: float) -> tuple[float, float]:
    """The mean and standard error of `terms`, times exp(log_unit)."""
    with np.errstate(all="ignore"):
        root = np.exp(log_unit / 2)  # the unit may be out of range and the answer in it
        value, error = np.array([terms.mean, terms.standard_error]) * root * root
    problem = (
        f"the largest weight is exp({log_unit:.6g}), which puts the answer beyond the "
        "range of a float. If log_target is not normalised, pass self_normalized=True; "
        "for an answer on the log scale, use log_evidence"
    )
    if not np.isfinite([value, error]).all():
        raise ValueError(problem)
    if terms.spread and not error:
        warn(problem)
    return float(value), float(error)
