"""The checks of lecture 7. They hold the answers, so try the exercises first."""

import numpy as np
from scipy import integrate, stats

import mcutils as mc


def check_mirrored(mirrored):
    return mc.check.estimator(
        mirrored,
        np.exp(1 / 8),
        n=4000,
        error_bar=True,
        error_hint="The independent values are the n // 2 pair means.",
        max_sd=0.3,
        mistakes={
            "The mirror image of a normal is -Z, and not 1 - Z.": (
                (np.exp(1 / 8) + np.exp(5 / 8)) / 2
            ),
            "That is the mean of exp(Z), and not of exp(Z/2).": np.exp(1 / 2),
            "That is what uniform draws give. Z is normal.": 2 * np.sinh(1 / 2),
            "That is the mean of exp(Z)/2, and not of exp(Z/2).": np.exp(1 / 2) / 2,
        },
        draws_each=0.5,
        forbid=["mc.antithetic"],
    )


def check_quarter_circle(quarter_circle):
    return mc.check.estimator(
        quarter_circle,
        np.pi / 4,
        n=5000,
        error_bar=True,
        error_hint="Take it from the adjusted values, and adjust them with "
        "the control's "
        "exact mean, not its sample mean.",
        max_sd=0.05,
        mistakes={  # for the control U², whose best coefficient is -15π/64
            hint: np.pi / 4 - 15 * np.pi / 64 * (mean - 1 / 3)
            for hint, mean in [
                ("The control's mean must be exact: do not round it.", 0.33),
                ("The control's mean must be exact: 0.333 is not close enough.", 0.333),
                ("The mean of a square is not the square of the mean.", 1 / 4),
                ("That is the mean of U. What is the mean of your control?", 1 / 2),
            ]
        },
        draws_each=1,
        forbid=["mc.control_variate"],
    )


def check_neyman_gain(neyman_gain):
    return mc.check.value(
        neyman_gain,
        [27.0357143, 2.25],
        at=[
            (
                np.array([0.9, 0.09, 0.01]),
                np.array([1, 10, 100]),
                np.array([1, 10, 100]),
            ),
            (np.array([0.5, 0.5]), np.array([0, 4]), np.array([1, 3])),
        ],
        mistakes={
            "The plain variance includes the part between strata.": [14.0178571, 1.25],
            "That is the gain of proportional allocation.": [1.92866242, 1.8],
            "The overall mean weights each stratum by its chance.": [176.2244898, 2.25],
            "Neyman's variance is the square of the weighted sum.": [75.7142857, 4.5],
            "The variance between strata weights each by its chance.": lambda w, m, s: (
                (w @ s**2 + np.var(m)) / (w @ s) ** 2
            ),
            "The variance within strata uses the squares of the sds.": lambda w, m, s: (
                (w @ s + w @ (m - w @ m) ** 2) / (w @ s) ** 2
            ),
            "In Neyman's variance, add first and square afterwards.": lambda w, m, s: (
                (w @ s**2 + w @ (m - w @ m) ** 2) / (w**2 @ s**2)
            ),
        },
    )


def check_positive_part(positive_part):
    return mc.check.estimator(
        positive_part,
        stats.norm.pdf(0),
        n=4000,
        error_bar=True,
        error_hint="With strata, it is found from the spread within each: add the "
        "variances of their means, with squared weights, as in combine.",
        max_sd=0.11,
        mistakes={
            "That is the mean of Z. Replace the negative values by 0.": 0,
            "That is the mean of the uniforms. Turn them into normals.": 1 / 2,
            "That is the mean of |Z|, or of the positive draws alone. A negative draw "
            "counts as 0.": 2 * stats.norm.pdf(0),
        },
        draws_each=1,
        forbid=["mc.stratified"],
    )


def check_long_day(long_day):
    long_day_chance = stats.gamma(10).sf(40)
    return mc.check.estimator(
        long_day,
        long_day_chance,
        error_bar=True,
        max_sd=2e-8,
        draws_each=10,
        mistakes={
            "Each of the ten jobs puts a factor M(θ) in the weight.": long_day_chance
            / 4**9,
            "The weight lacks its constant, a power of M(θ).": long_day_chance / 4**10,
            "That is the share of hits among jobs with mean 4. "
            "Give each hit its weight.": (stats.gamma(10, scale=4).sf(40)),
            "That is the mean over the hits alone. A miss counts as 0.": (
                long_day_chance / stats.gamma(10, scale=4).sf(40)
            ),
            "The weight's exponent is -θ times the total, and θ is 1 minus "
            "the new rate.": (2**10 * stats.gamma(10, scale=2).sf(40)),
        },
    )


def mean_profit(loaves):
    z = (loaves - 100) / 20
    return 2 * loaves - 3 * 20 * (z * stats.norm.cdf(z) + stats.norm.pdf(z))


def check_extra_profit(extra_profit):
    return mc.check.estimator(
        extra_profit,
        mean_profit(110) - mean_profit(105),
        error_bar=True,
        error_hint="The independent values are the days, and each gives "
        "one difference.",
        max_sd=8,
        draws_each=1,
    )


def check_beam_fails(beam_fails):
    beam_chance = integrate.quad(
        lambda load: (
            stats.expon.pdf(load) * stats.lognorm.cdf(load, 1 / 4, scale=np.e**2)
        ),
        0,
        60,
    )[0]
    return mc.check.estimator(
        beam_fails,
        beam_chance,
        error_bar=True,
        max_sd=0.005,
        draws_each=1,
        mistakes={
            "That is the chance that the beam holds.": 1 - beam_chance,
            "The log of the strength has standard deviation 1/4, and not "
            "variance 1/4.": (
                stats.lognorm(1 / 2, scale=np.e**2).expect(lambda s: np.exp(-s))
            ),
            "The strength is exp(2 + Z/4), and not 2 + Z/4.": np.exp(-2 + 1 / 32),
            "The strength is exp(2 + Z/4), and not exp(2) + Z/4.": np.exp(
                1 / 32 - np.e**2
            ),
        },
    )


def check_long_shot(long_shot):
    long_shot_value = 0.006060446413  # the lecture's asian_by_quadrature(150)
    return mc.check.estimator(
        long_shot,
        long_shot_value,
        error_bar=True,
        max_sd=0.0055,
        draws_each=13,
        mistakes={
            "Discount the payment, and the control's exact value too.": (
                long_shot_value * np.exp(0.05)
            ),
            "Discount the control's exact value, as well as the payment.": (
                long_shot_value * 1.045  # the control explains most of the value
            ),
            "That is the value of the option that pays over 100.": 6.156,
            "Prices divided by 1.5 give payments divided by 1.5. Scale them back.": (
                long_shot_value / 1.5
            ),
        },
    )
