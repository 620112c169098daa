"""The checks of lecture 9. They hold the answers, so try the exercises first."""

import numpy as np
from scipy import integrate, special, stats

import mcutils as mc


def joint(theta, x):
    """A normal likelihood times a Cauchy prior."""
    return np.exp(-((x - theta) ** 2) / 2) / np.sqrt(2 * np.pi) / np.pi / (1 + theta**2)


def check_chance_positive(chance_positive):
    joint_above_0 = integrate.quad(joint, 0, 14, args=(2,))[0]
    return mc.check.estimator(
        chance_positive,
        joint_above_0 / special.voigt_profile(2, 1, 1),
        error_bar=True,
        error_hint="This is a ratio of two averages, so find it as weighted_mean does.",
        mistakes={
            "That is under N(2, 1): weight the draws by the prior.": stats.norm.cdf(2),
            "That is the top of the ratio: divide by the mean weight.": np.pi
            * joint_above_0,
            "Divide that integral by the evidence.": joint_above_0,
            "The likelihood is counted twice: in the draws, and in the weights.": (
                integrate.quad(lambda t: joint(t, 2) * stats.norm.pdf(t, 2), 0, 14)[0]
                / integrate.quad(lambda t: joint(t, 2) * stats.norm.pdf(t, 2), -10, 14)[
                    0
                ]
            ),
            "The prior is counted twice: in the draws, and in the weights.": (
                integrate.quad(lambda t: joint(t, 2) / (1 + t**2), 0, 14)[0]
                / integrate.quad(lambda t: joint(t, 2) / (1 + t**2), -10, 14)[0]
            ),
        },
    )


def check_coin_factor(coin_factor):
    coin_B10 = 1 / 101 / stats.binom.pmf(60, 100, 0.5)
    return mc.check.estimator(
        coin_factor,
        coin_B10,
        error_bar=True,
        draw_from=["random"],
        draws_each=(1, 1),
        mistakes={
            "That is the evidence for H1: divide by that for H0.": 1 / 101,
            "That is B01: take the reciprocal.": 1 / coin_B10,
            "H0's evidence is the chance of exactly 60 heads, not of 60 or more.": 1
            / 101
            / stats.binom.sf(59, 100, 0.5),
            "The binomial coefficient is in H0's evidence, but not in H1's.": (
                coin_B10 / special.comb(100, 60)
            ),
            "The binomial coefficient is in H1's evidence, but not in H0's.": (
                coin_B10 * special.comb(100, 60)
            ),
            "That averages H1's likelihood alone. Divide by the likelihood under H0.": (
                special.beta(61, 41)
            ),
        },
    )


def check_log_mean(log_mean):
    return mc.check.value(
        log_mean,
        lambda logs: special.logsumexp(logs) - np.log(len(logs)),
        at=[
            np.array([0.0, 1, 2]),
            np.array([-1000.0, -1001]),
            np.array([3.0, 1000, 5]),
            np.array([-1000.0, 1000, 999, -1000, -990]),
        ],
        forbid=["special.logsumexp", "np.logaddexp", "softmax", "log_softmax"],
        mistakes={
            "That is the mean of the logs.": np.mean,
            "That is the log of the sum.": special.logsumexp,
            "Add back the largest logarithm, which you took out.": lambda logs: np.log(
                np.mean(np.exp(logs - logs.max()))
            ),
        },
    )


def check_next_value(next_value):
    return mc.check.sampler(
        next_value,
        stats.norm(1, 1.5**0.5),
        mistakes={
            "Theta is uncertain too: draw a fresh theta for each value.": stats.norm(
                1, 1
            ),
            "That is theta itself: add the observation's noise.": stats.norm(
                1, 0.5**0.5
            ),
            "The posterior's variance is 1/2, not its sd.": stats.norm(1, 1.25**0.5),
            "The new value's variance is 3/2, and NumPy takes the sd.": stats.norm(
                1, 1.5
            ),
        },
    )


def check_big_coin_factor(big_coin_factor):
    big_coin_B10 = 1 / 10_001 / stats.binom.pmf(5200, 10_000, 0.5)
    return mc.check.estimator(
        big_coin_factor,
        big_coin_B10,
        error_bar=True,
        max_sd=20,
        draws_each=3,
        mistakes={"That is the evidence for H1: divide by that for H0.": 1 / 10_001}
        | {
            f"That is too large by a factor of about 1/{width}. Does your proposal's "
            "density include its factor of 1 over the scale?": big_coin_B10 / width
            for width in (0.005, 0.006, 0.007, 0.01)
        },
    )


def check_paradox_factor(paradox_factor):
    return mc.check.value(
        paradox_factor,
        [2.0, 1.3873039, 40.601713, 0.1231275],
        at=[(0.0, 3, 1.0), (2.0, 100, 1.0), (2.0, 10_000, 3.0), (-3.0, 5, 0.5)],
        rtol=1e-5,
        mistakes={
            "Under H1 the mean still has its sampling noise, as well as the prior's.": (
                [1.732051, 1.380692, 40.60149, 0.4545587]
            ),
            "The prior's variance is the square of tau.": (
                [2.0, 1.387304, 23.44271, 0.07517743]
            ),
            "Each density has a factor of 1 over its sd, and those do not cancel.": (
                lambda z, k, tau: np.exp(-(z**2) / 2 * k * tau**2 / (1 + k * tau**2))
            ),
            "The density under H1 has its own exponential, which is missing.": (
                lambda z, k, tau: np.sqrt(1 + k * tau**2) * np.exp(-(z**2) / 2)
            ),
        },
    )


def check_count_evidence(count_evidence):
    count_m = special.factorial(13) / 3.2**14 / 5 / (6 * 720 * 24)
    return mc.check.estimator(
        count_evidence,
        count_m,
        n=1000,
        error_bar=True,
        draw_from=["standard_t"],
        draws_each=1,
        mistakes={
            "The prior and the proposal are densities of different variables.": count_m
            * 3.2
            / 13,
            "The correction is upside down.": count_m * 3.2**2 / (13 * 12),
            "Each draw needs its own correction.": count_m * 3.2 / 13 * np.exp(1.2),
        },
    )


def check_laplace_or_normal(laplace_or_normal):
    levels = np.arange(500, 1200, 0.25)
    gaps = (
        mc.datasets.michelson()[2] - levels[:, None]
    )  # sigma can be integrated out by hand
    m_laplace = special.gamma(20) * np.sum((2 * abs(gaps).sum(1)) ** -20.0) / 4
    m_normal = special.gamma(10) / 2 * np.sum((np.pi * (gaps**2).sum(1)) ** -10.0) / 4
    return mc.check.estimator(
        laplace_or_normal,
        np.log(m_laplace / m_normal),
        n=1000,
        error_bar=True,
        error_hint="Both evidences are uncertain, and a log's error is a "
        "relative error.",
        max_sd=2,
        draws_each=10,
        mistakes={
            "That is B10 itself: return its logarithm.": m_laplace / m_normal,
            "That is log B01: the Laplace model is H1.": np.log(m_normal / m_laplace),
            "The normal density has lost its constant, 1/√(2π).": np.log(
                m_laplace / m_normal / (2 * np.pi) ** 10
            ),
            "The Laplace density has lost its constant, 1/2.": np.log(
                m_laplace / m_normal * 2**20
            ),
            "Keep each density's constant: here they do not cancel.": np.log(
                m_laplace / m_normal * (2 / np.pi) ** 10
            ),
        },
    )
