"""An error bar for the dependent draws of a Markov chain.

If values k steps apart have correlation ρ(k), the variance of their mean is τ times
that for independent draws, where τ = 1 + 2ρ(1) + 2ρ(2) + ... So n steps are worth n/τ
independent draws: the effective sample size.

Estimates of ρ at long lags are all noise, so the sum must stop. Geyer's rule uses the
fact that, in a reversible chain, the pairs ρ(2k) + ρ(2k + 1) are positive and falling.
A chain with momentum swings, so its correlation turns negative and comes back. Stopping
at the first swing then makes the error bar too wide, which is safe. We warn only if
what comes back is no swing, or would have added much to τ.

All this assumes that the chain has settled. R-hat tests it: cut each chain in half,
and compare the spread of all the values with the spread within a half. Ranks are
used in place of the values, so that a long tail hides nothing.
"""

import math

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from .._estimate import Estimate, Moments, warn, warn_of_doubts
from .._inputs import Floats, as_floats

MOST_R_HAT = 1.05
MOST_TAU_RATIO = 1.3  # with τ too small by this factor, a 95% interval covers 91%
FEWEST_EFFECTIVE = 100  # draws in all
FEWEST_EFFECTIVE_EACH = 10  # draws in one chain


def estimate_chain(values: ArrayLike) -> Estimate:
    """Estimate a mean from the steps of one Markov chain, or of several.

    Parameters
    ----------
    values : array_like, shape (n,) or (chains, n)
        One number for each step, in order, with the warm-up (burn-in) dropped. Keep the
        repeats where a move was rejected. Several chains must be independent.

    Returns
    -------
    Estimate
        The mean of all the values, with a standard error that allows for their
        autocorrelation, and the effective sample size.

    Warns
    -----
    DoubtfulResultWarning
        If the chains, or their halves, disagree in level or in spread (the
        rank-normalised split R-hat is above 1.05); if the rows are not independent; if
        the autocorrelation comes back and makes the error bar too small, as when one
        row interleaves several chains or repeats itself; if they are too short (an
        effective sample size below 100, or below 10 a chain); if every value is the
        same; or if a few draws carry the result (see `estimate`).

    Notes
    -----
    No test can see a region that no chain has visited. Start several, far apart.

    Examples
    --------
    Each step keeps 0.8 of the last, so nine steps are worth one independent draw:

    >>> from scipy.signal import lfilter
    >>> noise = np.random.default_rng(1).normal(size=(4, 9000))
    >>> mc.estimate_chain(lfilter([1], [1, -0.8], noise))
    -0.057 ± 0.026 (standard error, n = 36,000, effective sample size 4,105)
    """
    array = as_floats(values, "values")
    chains = np.atleast_2d(array)
    if chains.ndim != 2 or chains.shape[1] < 4 or not chains.size:
        raise ValueError(
            f"values has shape {array.shape}, but must have shape (n,) or (chains, n) "
            "with at least 4 steps: pass one coordinate at a time, a row for each chain"
        )
    total = Moments.of(chains.ravel())
    if total.spread == 0:
        return total.to_estimate()
    sd = total.spread / math.sqrt(total.n - 1)
    chains = (chains - total.mean) / sd
    rho = _autocorrelation(chains)
    tau, lags = _autocorrelation_time(rho, total.n)
    size = total.n / tau
    doubt = (
        _rows_move_together(chains, rho, tau)
        or _correlation_returns(chains, rho, tau)
        or _not_settled(chains, size)
    )
    if doubt:
        warn(doubt)
    else:
        warn_of_doubts(total, total.mean)
    return Estimate(
        total.mean,
        sd / math.sqrt(size),
        total.n,
        # A sum over more lags is noisier, like a variance from fewer batches.
        degrees_of_freedom=max(total.n / (2 * lags - 1), 1),
        effective_sample_size=size,
    )


def _autocorrelation(chains: Floats) -> Floats:
    """ρ at the lags 0, 1, 2, ..., for centred values."""
    # Centred on the common mean, a chain that stays apart is correlated at every lag.
    n = chains.shape[1]
    padded = 1 << (2 * n - 1).bit_length()  # or the end would wrap round to the start
    power = np.mean(np.abs(np.fft.rfft(chains, padded)) ** 2, axis=0)
    covariance = np.fft.irfft(power)[:n]
    return covariance / covariance[0]


def _pairs(rho: Floats) -> tuple[Floats, Floats]:
    """The pairs ρ(2k) + ρ(2k + 1), and the part of each that Geyer's rule keeps."""
    pairs = rho[: len(rho) // 2 * 2].reshape(-1, 2).sum(axis=1)
    return pairs, np.minimum.accumulate(pairs).clip(0)


def _autocorrelation_time(rho: Floats, draws: int) -> tuple[float, int]:
    """τ by Geyer's rule, and the number of lags that it summed."""
    _, falling = _pairs(rho)
    # A chain that alternates can make the sum 0 or less, which no variance is.
    tau = max(2 * float(falling.sum()) - 1, 1 / math.log10(max(draws, 10)))
    return tau, 2 * int(np.count_nonzero(falling))


def _normal_scores(values: Floats) -> Floats:
    """The normal quantile of each value's rank. Equal values share their mean rank."""
    _, places, counts = np.unique(values, return_inverse=True, return_counts=True)
    ranks = counts.cumsum() - (counts - 1) / 2
    scores = special.ndtri((ranks - 3 / 8) / (values.size + 1 / 4))
    return scores[places].reshape(values.shape)


def _r_hat(chains: Floats) -> float:
    """The spread of all the values, over the spread within half a chain."""
    n = chains.shape[1] // 2
    halves = _normal_scores(np.vstack([chains[:, :n], chains[:, -n:]]))
    within, between = halves.var(axis=1, ddof=1).mean(), halves.mean(axis=1).var(ddof=1)
    # Halves that never move have no spread, and must not divide by it.
    return math.sqrt((n - 1) / n + between / max(within, 1e-12))


def _rows_move_together(chains: Floats, rho: Floats, tau: float) -> str:
    """A warning, if the rows depend on each other well beyond noise."""
    count, n = chains.shape
    means = chains.mean(axis=1)
    # Independent rows average to a variance of 1 / count, and none resembles the next.
    inflation = count * np.mean(chains.mean(axis=0) ** 2)
    in_a_row = means[1:] @ means[:-1] > 6 * (means @ means) / math.sqrt(count)
    # Swings cancel in τ, but not in the noise of a variance.
    memory = max(tau, 2 * float(np.sum(rho**2)) - 1)
    if in_a_row or inflation > 1.2 + 5 * math.sqrt((memory + 1) / n):
        return (
            f"the {count:,} rows of values move together, so the error bar is too "
            "small. Give each chain its own stream. If rows are steps, pass values.T"
        )
    return ""


def _correlation_returns(chains: Floats, rho: Floats, tau: float) -> str:
    """A warning, if the correlation comes back in a way that τ does not allow for."""
    pairs, falling = _pairs(rho)
    if np.max(pairs - falling) <= 0.2 + 10 * math.sqrt((tau + 1) / chains.size):
        return ""
    if _is_interleaved(chains, rho):
        return (
            "the autocorrelation falls and then comes back, so the error bar cannot be "
            "trusted. If several chains are interleaved, pass a row for each"
        )
    if _is_echo(rho) or _tau_of_all_lags(rho, chains.size) > MOST_TAU_RATIO * tau:
        return (
            "the autocorrelation falls and then comes back, so the error bar is too "
            "small. Plot the steps, and look for a stretch that repeats. If there is "
            "none, pass the means of long batches of steps"
        )
    return ""


def _is_interleaved(chains: Floats, rho: Floats) -> bool:
    """Whether a row is m independent chains that take turns."""
    # The first lag near the peak, since noise may put a multiple of m higher still.
    m = 2 + int(np.argmax(rho[2:] > 0.9 * rho[2:].max()))
    count, steps = len(chains), chains.shape[1] // m
    turns = chains[:, : steps * m].reshape(count, steps, m)
    if steps < 10 or not np.ptp(turns, axis=1).any():  # these would show nothing
        return False
    # About their own means, separate chains are uncorrelated. A swing's phases are not.
    centred = turns - turns.mean(axis=1, keepdims=True)
    within = _autocorrelation(centred.reshape(count, -1))
    noise = math.sqrt(2 * np.sum(within[::m] ** 2) / centred.size)  # Bartlett's formula
    return bool(np.abs(within[1:m]).max() < 5 * noise)


def _is_echo(rho: Floats) -> bool:
    """Whether the correlation dies out before it comes back, which no swing does."""
    pairs, falling = _pairs(rho)
    peak = int(np.argmax(pairs - falling))
    lag = 2 * peak
    before = rho[lag // 4 : 3 * lag // 4 + 1]
    return bool(np.abs(before).max() < pairs[peak] / 5)


def _tau_of_all_lags(rho: Floats, draws: int) -> float:
    """τ with the lags that Geyer's rule dropped, as far as they stand above noise."""
    pairs, falling = _pairs(rho)
    # The rule stops a quarter of the way through a swing, so a whole one averages out.
    width = 4 * int(np.count_nonzero(falling))
    left_out = _moving_average(pairs - falling, width)
    noise = 3 * math.sqrt(np.sum(_moving_average(pairs, width) ** 2) / draws)
    above_noise = left_out - left_out.clip(-noise, noise)
    return 2 * float(falling.sum() + above_noise.sum()) - 1


def _moving_average(values: Floats, width: int) -> Floats:
    """With zeros beyond both ends, so that the sum stays the same."""
    totals = np.pad(values, width).cumsum()
    return (totals[width:] - totals[:-width]) / width


def _not_settled(chains: Floats, size: float) -> str:
    """Why the chains may not have settled, if there is a reason."""
    count, doubts = len(chains), []
    r_hat = max(_r_hat(chains), _r_hat(np.abs(chains - np.median(chains))))
    if r_hat > MOST_R_HAT:
        who = "the chains" if count > 1 else "the two halves of the chain"
        doubts.append(f"{who} disagree (R-hat is {r_hat:.4g}, above {MOST_R_HAT})")
    if size < (needed := max(FEWEST_EFFECTIVE, FEWEST_EFFECTIVE_EACH * count)):
        doubts.append(
            f"the run is too short (the effective sample size is {size:.0f} out of "
            f"{chains.size:,}, below {needed:,})"
        )
    advice = (
        ", so neither the estimate nor its error bar can be trusted. Plot the steps, "
        "then run for longer, drop more warm-up or choose better moves"
    )
    return " and ".join(doubts) + advice if doubts else ""
