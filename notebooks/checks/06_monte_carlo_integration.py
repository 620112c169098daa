"""The checks of lecture 6. They hold the answers, so try the exercises first."""

import numpy as np
from scipy import integrate, special, stats

import mcutils as mc


def check_root_log(root_log):
    root_log_integral = integrate.quad(lambda x: np.sqrt(x) * np.log(x), 1, 4)[0]
    return mc.check.estimator(
        root_log,
        root_log_integral,
        error_bar=True,
        mistakes={
            "Multiply by the length of the interval.": root_log_integral / 3,
            "The interval from 1 to 4 does not have length 4.": root_log_integral
            * 4
            / 3,
            "Multiply by the length of the interval, and do not divide by it.": (
                root_log_integral / 9
            ),
            "The logarithm is the natural one, np.log.": root_log_integral / np.log(10),
            "Those points lie between 0 and 1. Draw them between 1 and 4.": -4 / 3,
            "Those points run up to 5: SciPy's uniform takes a start and a length.": (
                3 / 4 * integrate.quad(lambda x: np.sqrt(x) * np.log(x), 1, 5)[0]
            ),
        },
        draws_each=1,
        forbid=["integrate", "by_chance"],
    )


def check_shared_volume(shared_volume):
    return mc.check.estimator(
        shared_volume,
        16 / 3,
        error_bar=True,
        draws_each=(1, np.inf),
        mistakes={
            "That is the share of the box. Multiply by its volume.": 2 / 3,
            "A point must be in both cylinders.": 4 * np.pi - 16 / 3,
            "That is the volume of one cylinder in the box.": 2 * np.pi,
            "That is the volume of a ball. Test each cylinder by itself.": 4
            * np.pi
            / 3,
        },
    )


def check_black_body(black_body):
    return mc.check.estimator(
        black_body,
        np.pi**4 / 15,
        error_bar=True,
        max_sd=4,
        draws_each=1,
        mistakes={
            "That is the mean of g over exponential draws. Average g/q.": np.pi**4 / 15
            - 6,
            "The denominator is exp(x) - 1, and not exp(x - 1).": 6 * np.e,
            "The denominator is exp(x) - 1, and not exp(x).": 6,
            "That is about the integral up to 10. Does q cover the whole tail?": 6.4319,
        }
        | {
            f"That is the mean of g over exponential draws with mean {mean}. Average "
            "g/q.": 6 / mean * special.zeta(4, 1 + 1 / mean)
            for mean in (2, 3, 4)
        },
    )


def check_sign_test_power(sign_test_power):
    positives = stats.binom(20, stats.norm.cdf(0.1))
    return mc.check.estimator(
        sign_test_power,
        positives.sf(14) + positives.cdf(5),
        n=1000,
        error_bar=True,
        draws_each=(1, np.inf),
        mistakes={
            "Exactly 15 rejects too.": positives.sf(15) + positives.cdf(4),
            "Fifteen negative values reject too.": positives.sf(14),
            "That is the level: the values have mean 0.1.": 2
            * stats.binom.cdf(5, 20, 0.5),
            "Exactly 15 positive values reject too.": positives.sf(15)
            + positives.cdf(5),
            "The chance of a positive value is Φ(0.1), and not 0.6.": (
                stats.binom.sf(14, 20, 0.6) + stats.binom.cdf(5, 20, 0.6)
            ),
        },
    )


def exact_maxima(count, data):
    values = np.unique(data)
    cdf = (data <= values[:, None]).mean(axis=1) ** count
    return stats.rv_discrete(values=(values, np.diff(cdf, prepend=0)))


def check_resampled_maxima(resampled_maxima):
    light = mc.datasets.michelson()[0]
    return mc.check.sampler(
        resampled_maxima,
        exact_maxima(20, light),
        mistakes={
            "Every resample holds the real maximum. Is it drawn with replacement, and "
            "does it have just 20 values?": stats.randint(1070, 1071),
            "These are single values of the data. Take the largest of 20.": (
                exact_maxima(1, light)
            ),
            "The largest value of the data is never picked.": (
                exact_maxima(20, np.sort(light)[:-1])
            ),
        },
        draws_each=(1, np.inf),
        forbid=["bootstrap"],
    )


def check_gain_variance(gain_variance):
    sleep_covariance = np.cov(mc.datasets.sleep(), ddof=0) / 10
    return mc.check.estimator(
        gain_variance,
        np.trace(sleep_covariance) - 2 * sleep_covariance[0, 1],
        error_bar=True,
        draws_each=(1, np.inf),
        mistakes={
            "That is the variance for two separate groups of patients.": np.trace(
                sleep_covariance
            ),
            "That is the mean square. Subtract the mean gain before you square.": (
                np.mean(np.diff(mc.datasets.sleep(), axis=0)) ** 2
                + np.trace(sleep_covariance)
                - 2 * sleep_covariance[0, 1]
            ),
            "That comes from the spread within a resample. "
            "Use that between their means.": (
                0.9 * (np.trace(sleep_covariance) - 2 * sleep_covariance[0, 1])
            ),
            "That is the mean gain. Average its squared distance from the real one.": (
                np.mean(np.diff(mc.datasets.sleep(), axis=0))
            ),
        },
    )


def check_runs_needed(runs_needed):
    return mc.check.value(
        runs_needed,
        [59, 299, 44, 460, 4, 2],
        at=[
            (0.95, 0.95),
            (0.99, 0.95),
            (0.9, 0.99),
            (0.995, 0.9),
            (0.5, 0.9),
            (0.5, 0.75),
        ],
        mistakes={
            "Round up: one run fewer falls short.": [58, 298, 43, 459, 3, 2],
            "A chance of exactly the confidence is enough.": [59, 299, 44, 460, 4, 3],
            "Round up, and not to the nearest whole number.": [58, 298, 44, 459, 3, 2],
            "A number of runs is whole, so round up.": lambda beta, confidence: (
                np.log(1 - confidence) / np.log(beta)
            ),
            "The chance of falling short must be at most 1 - confidence.": (
                lambda beta, confidence: np.ceil(np.log(confidence) / np.log(beta))
            ),
            "Are beta and confidence swapped?": [59, 90, 230, 51, 7, 3],
        },
    )


def chance_of_straddling(share_below):
    k = np.arange(8)  # of the data, below the point to be covered
    falls_below = stats.binom.sf(3, 7, k / 7)
    one_sided = falls_below**39 + (1 - falls_below) ** 39
    return 1 - stats.binom.pmf(k, 7, share_below) @ one_sided


def check_bootstrap_coverage(bootstrap_coverage):
    assert round(chance_of_straddling(1 / 2), 2) == 0.91  # as the solution says
    return mc.check.estimator(
        bootstrap_coverage,
        chance_of_straddling(1 / 2),
        n=200,
        error_bar=True,
        error_hint="Take it from the n data sets: each gives one independent 0 or 1.",
        draws_each=(280, np.inf),
        mistakes={
            "Is a mean used in place of a median? The true mean is 1, but the true "
            "median is not.": chance_of_straddling(1 - np.exp(-1)),
            "That is the range of the data, and not of the resampled medians.": 1
            - 2**-6,
        },
    )
