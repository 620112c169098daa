"""Evidence: the likelihood, averaged over the prior.

A Bayes factor is a ratio of two evidences. Both are means, so Monte Carlo applies, but
with much data the likelihood is a narrow spike that draws from the prior miss. The cure
is importance sampling from a proposal that resembles the posterior.

Evidences soon leave the range of a float, so we report logs. The standard error of a
log is the relative error of the number itself.
"""

import numpy as np

from .._blocks import blocks
from .._estimate import Estimate
from .._functions import as_function
from .._inputs import Distribution, Floats, Seed, Vectorised, as_count
from .._laws import density, require_same_space
from .weights import as_logs, log_mean, log_proposal, warn_if_uncovered


def log_evidence(
    log_likelihood: Vectorised,
    prior: Distribution,
    n: float,
    *,
    proposal: Distribution = None,
    vectorized: bool | None = None,
    rng: Seed = None,
) -> Estimate:
    """Estimate the log of the evidence, ∫ likelihood(θ) prior(θ) dθ.

    Parameters
    ----------
    log_likelihood : callable
        Takes k parameter values, shape (k,) or (k, d), and gives the log likelihood
        of all the data at each. It may be ``-inf``, and is not called where the prior
        is zero. One that is written for a single value works too, slowly.
    prior : distribution
        A SciPy distribution. With no proposal, ``prior(k, rng=rng)`` also serves.
    n : int
        The number of draws.
    proposal : distribution, optional
        Draw from this and not from the prior. The best is like the posterior, with
        heavier tails. It must reach wherever prior times likelihood is not zero.
    vectorized : bool, optional
        Whether `log_likelihood` takes an array of values (True) or just one (False).
        By default a trial finds out, and warns if it leaves a doubt.
    rng : optional
        A seed or a generator: whatever `numpy.random.default_rng` takes.

    Returns
    -------
    Estimate
        On the log scale, with the effective sample size. The log of an unbiased mean
        is low by about half its squared standard error.

    Warns
    -----
    DoubtfulResultWarning
        If a few weights carry everything, if all are the same, or if the proposal is
        found to miss a part of the prior that matters, all as in `importance`.

    Examples
    --------
    Seven heads in ten tosses have chance 1/11 under a uniform prior:

    >>> mc.log_evidence(lambda p: stats.binom.logpmf(7, 10, p), stats.uniform(), 1e4,
    ...                 rng=1)
    -2.395 ± 0.011 (standard error, n = 10,000, effective sample size 4,678)
    >>> round(float(np.log(1 / 11)), 4)
    -2.3979
    """
    n, rng = as_count(n, minimum=2), np.random.default_rng(rng)
    log_l = as_function(log_likelihood, "log_likelihood", vectorized)
    if proposal is None:
        logs = [log_l(theta) for theta in blocks(prior, n, rng, "prior")]
        return log_mean(as_logs(np.concatenate(logs), "log_likelihood"))

    log_prior, log_q = density(prior, "prior", log=True), log_proposal(proposal)
    require_same_space(prior, proposal)

    def log_joint(theta: Floats) -> Floats:
        logs = as_logs(log_prior(theta), "prior").copy()
        # A proposal may stray to where the likelihood is not even defined.
        if (inside := logs > -np.inf).any():
            logs[inside] += as_logs(log_l(theta[inside]), "log_likelihood")
        return logs

    logs = [log_joint(x) - log_q(x) for x in blocks(proposal, n, rng, "proposal")]
    result = log_mean(np.concatenate(logs))
    warn_if_uncovered(
        proposal, lambda x: log_joint(x) - result.value, result.standard_error, "prior"
    )
    return result
