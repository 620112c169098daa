"""The Bayesian t test: how much better does "an effect" predict the data than "none"?

The means and the variance integrate out in closed form, and leave the data only through
Student's t. One integral remains, over the width of the prior on the effect, and we
take it by importance sampling on the log scale.
"""

import math

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from .._estimate import Estimate, Moments, warn
from .._inputs import (
    Floats,
    Seed,
    as_count,
    as_positive,
    as_sample,
    is_constant,
    may_be_constant,
    require_choice,
)
from .weights import log_mean, rescale

_SIDES = {"two-sided": 0, "greater": 1, "less": -1}


def log_bayes_factor(
    x: ArrayLike,
    y: ArrayLike | None = None,
    *,
    scale: float = 2**-0.5,
    alternative: str = "two-sided",
    n: float = 20_000,
    rng: Seed = None,
) -> Estimate:
    """Estimate log B10 for the Jeffreys–Zellner–Siow (JZS) t test.

    The data are normal with an unknown variance σ², the same in both samples. The
    effect δ is the mean of `x`, or the difference of the two means, over σ. Under H0
    it is 0, and under H1 it is Cauchy. A positive result favours H1.

    Parameters
    ----------
    x : array_like
        A sample of at least 2 numbers. For paired data, pass the differences. Masked
        entries are left out.
    y : array_like, optional
        A second sample, independent of the first.
    scale : float
        The scale of the Cauchy prior on δ.
    alternative : {"two-sided", "greater", "less"}
        As in SciPy: under "greater", H1 keeps only the positive half of the prior, so
        it says that the mean of `x` is above 0, or above the mean of `y`.
    n : int
        The number of draws. The default keeps the standard error under 0.02.
    rng : optional
        A seed or a generator: whatever `numpy.random.default_rng` takes.

    Returns
    -------
    Estimate
        Of the natural log of the Bayes factor, with the effective sample size.

    Warns
    -----
    DoubtfulResultWarning
        If the spread may be only rounding: in each sample, the values agree to 5
        digits and span at most 16 of their smallest step. If they agree to 12 digits,
        they are refused.

    Notes
    -----
    A Cauchy δ is normal with a random variance g. Given g, the Bayes factor has a
    closed form, so one integral is left. We take it over log g, with draws from a
    Student t distribution that has the centre and width of the posterior. A one-sided
    factor is the two-sided one times twice the posterior chance of that side.

    Examples
    --------
    >>> first, second = mc.datasets.sleep()
    >>> result = mc.log_bayes_factor(second - first, rng=1)
    >>> result
    2.8485 ± 0.0024 (standard error, n = 20,000, effective sample size 17,937)
    >>> print(f"{np.exp(result.value):.0f} to 1")
    17 to 1
    """
    from scipy import stats  # slow to import, and only this function needs it

    require_choice(alternative, "alternative", *_SIDES)
    n, log_scale = as_count(n, minimum=2), math.log(as_positive(scale, "scale"))
    sign, log_signal, log_size, freedom = _t_summary(x, y)

    def log_integrand(log_g: Floats) -> Floats:
        """The Bayes factor given g, times the prior density of log g."""
        widening = np.logaddexp(0, log_size + log_g)  # log(1 + size g)
        misfit = np.logaddexp(0, log_signal - widening)
        log_factor = (freedom + 1) / 2 * (np.logaddexp(0, log_signal) - misfit)
        if side := _SIDES[alternative]:
            # Given g, the mean's posterior is Student's t, shrunk towards 0.
            shrunk = log_signal + log_size + log_g - widening - misfit
            log_factor += math.log(2) + _log_t_cdf(side * sign, shrunk, freedom + 1)
        z = 2 * log_scale - log_g  # scale²/g is chi-square with 1 degree of freedom
        with np.errstate(over="ignore"):
            log_prior = (z - np.exp(z) - math.log(2 * math.pi)) / 2
        return log_factor - widening / 2 + log_prior

    # Find the posterior roughly: it lies between the prior's scale and the effect's.
    highest = max(2 * log_scale, log_signal + math.log(freedom) - log_size, 0)
    grid = np.arange(2 * log_scale - 5, highest + 15, 0.25)
    posterior, _ = rescale(log_integrand(grid))
    centre = np.average(grid, weights=posterior)
    width = math.sqrt(np.average((grid - centre) ** 2, weights=posterior))

    # Its tails fall exponentially and Student's do not, so the weights are bounded.
    log_g = centre + width * np.random.default_rng(rng).standard_t(4, n)
    return log_mean(log_integrand(log_g) - stats.t.logpdf(log_g, 4, centre, width))


def _log_t_cdf(sign: float, log_signal: Floats, freedom: int) -> Floats:
    """Student's log cdf at the t with this sign and this log(t²/ν), however far out."""
    with np.errstate(all="ignore"):
        cdf = special.stdtr(freedom, sign * np.exp(log_signal / 2) * freedom**0.5)
        # Where that underflows, two terms of the tail's series are good to 2e-6.
        far = np.logaddexp(0, -log_signal) - freedom * np.logaddexp(0, log_signal)
        far = far / 2 - math.log(freedom) - special.betaln(freedom / 2, 0.5)
        far += np.log1p(-np.exp(-log_signal) / (freedom + 2))
        return np.where(cdf > 1e-300, np.log(cdf), far)


def _t_summary(x: ArrayLike, y: ArrayLike | None) -> tuple[float, float, float, int]:
    """The sign of t, log(t²/ν), the log of the sample size that t rests on, and ν."""
    first, is_doubtful = _summarise(x, "x")
    if y is None:
        gap, spread = first.mean, first.spread
        size, freedom = float(first.n), first.n - 1
    else:
        second, is_also_doubtful = _summarise(y, "y")
        is_doubtful = is_doubtful and is_also_doubtful
        gap, spread = first.mean - second.mean, math.hypot(first.spread, second.spread)
        size, freedom = 1 / (1 / first.n + 1 / second.n), first.n + second.n - 2
    if spread == 0:
        raise ValueError(
            f"the data have no spread beyond rounding (every x is {first.mean:g}), so "
            "the t statistic is undefined: pass the measurements themselves, unrounded"
        )
    if is_doubtful:
        warn(
            "the data may have no spread beyond rounding (every x is near "
            f"{first.mean:g}), and then the Bayes factor means nothing. Check that "
            "their last digits were measured"
        )
    log_ratio = math.log(abs(gap)) - math.log(spread) if gap else -math.inf
    return np.sign(gap), math.log(size) + 2 * log_ratio, math.log(size), freedom


def _summarise(data: ArrayLike, name: str) -> tuple[Moments, bool]:
    """The moments of a sample, and whether its spread may be only rounding."""
    sample = as_sample(data, name, "pass one sample as x, and any second one as y")
    moments = Moments.of(sample, name)
    if is_constant(sample):
        moments = moments._replace(spread=0.0)
    return moments, may_be_constant(sample)
