"""The checks of lecture 1. They hold the answers, so try the exercises first."""

import numpy as np
from scipy import stats

import mcutils as mc


def check_mean_root(mean_root):
    return mc.check.estimator(
        mean_root,
        2 / 3,
        error_bar=True,
        draws_each=(1, 1),
        forbid=["mc.estimate", "mc.expectation", "mc.integrate", "stats.sem"],
        error_hint="The standard deviation to use is that of the values you average.",
        mistakes={
            "Take the root of each draw before you average.": 0.5**0.5,
            "That is the mean of U, and not of its square root.": 1 / 2,
            "That is the mean of U squared, or 1 minus the mean of its root.": 1 / 3,
        },
    )


def check_triangle_chance(triangle_chance):
    return mc.check.estimator(
        triangle_chance,
        1 / 4,
        error_bar=True,
        draw_from=["random"],
        draws_each=(2, 2),
        mistakes={
            "Which break is the left one? Sort the two points.": 1 / 8,
            "The outer pieces depend on which break comes first.": 3 / 8,
            "Both points are uniform on the whole stick.": np.log(2) - 1 / 2,
            "Any of the three pieces could be too long.": 1 / 2,
            "That is the chance of no triangle, and also the chance that one "
            "given piece "
            "is short enough. A triangle needs all three to be short enough.": 3 / 4,
        },
    )


def check_plan(plan):
    return mc.check.value(
        plan,
        [9604, 3838, 1083, 27],
        at=[(0.5, 0.01, 0.95), (1.2025, 0.05, 0.99), (2, 0.1, 0.9), (1, 0.25, 0.8)],
        mistakes={
            "Round up, not down.": [9603, 3837, 1082],
            "Round up, not to the nearest.": [9604, 3838, 1082],
            "Round up to a whole number of draws.": [9603.647, 3837.641, 1082.217],
            "That is the square root of n, rounded up.": [98, 62, 33],
            "Square the standard deviation too.": [19208, 3192, 542],
            "A multiplier rounded as in a table is not exact enough.": (
                [9604, 3839, 1083]
            ),
            "The chance of a miss is shared between two tails.": [6764, 3131, 657],
            "The multiplier depends on the level.": [9604, 2222, 1537],
        },
    )


def check_at_least(at_least):
    return mc.check.value(
        at_least,
        [0.02871656, 0.2263140, 0.8849689],
        at=[(60, 100, 0.5), (210, 1000, 0.2), (25, 100, 0.3)],
        mistakes={
            "The bar at k belongs to the event: which side of it is the cut?": (
                [0.01786442, 0.2032417]
            ),
            "Cut on the same side of k, whether k is above or below the mean.": (
                [0.02871656, 0.2263140, 0.8369453]
            ),
            "That is the lower tail. For k below the mean, the chance is over 1/2.": (
                [0.02871656, 0.2263140, 0.1150311]
            ),
            "The continuity correction is missing.": [0.02275013, 0.2145977],
            "That is the exact chance, and not its normal approximation.": (
                lambda k, n, theta: stats.binom.sf(k - 1, n, theta)
            ),
            "The variance of one trial is theta (1 − theta), and not theta.": (
                [0.08955460, 0.2508710]
            ),
            "SciPy's normal takes the standard deviation, not the variance.": (
                [0.3519727, 0.4763267]
            ),
        },
    )


def check_ten_exponentials(ten_exponentials):
    return mc.check.sampler(
        ten_exponentials,
        stats.gamma(10, loc=-(10**0.5), scale=10**-0.5),
        draws_each=(10, 10),
        mistakes={
            "Divide by the standard deviation of the mean, not "
            "of one draw.": stats.gamma(10, loc=-1, scale=0.1),
            "The mean is 2: is that the rate or the scale?": stats.gamma(
                10, loc=-(10**0.5), scale=10**-0.5 / 4
            ),
            "That is the mean of ten draws, before it is standardised.": stats.gamma(
                10, scale=0.2
            ),
            "That is half of Z. One draw has variance 4, and so σ is 2.": stats.gamma(
                10, loc=-(10**0.5) / 2, scale=10**-0.5 / 2
            ),
            "That is √10 times Z. The standard deviation of the mean is σ/√10.": (
                stats.gamma(10, loc=-10)
            ),
            "Ten exponentials are not yet normal: simulate them.": stats.norm(),
        },
    )


def check_mean_distance(mean_distance):
    return mc.check.estimator(
        mean_distance,
        1 / 3,
        n=200,
        error_bar=True,
        draws_each=2,
        error_hint="The formula s/√n needs independent values, which share no point.",
        mistakes={"A distance is never negative: take the absolute value.": 0},
    )


def check_wilson(wilson):
    return mc.check.value(
        wilson,
        lambda k, n: tuple(stats.binomtest(k, n).proportion_ci(method="wilson")),
        at=[(3, 50), (40, 100), (0, 100), (20, 20), (1, 400)],
        rtol=1e-3,
        forbid=["stats.binomtest"],
        mistakes={
            "That is the usual interval. Here the root holds the unknown μ, "
            "and not k/n.": [(-0.005828, 0.125828)],
            "The width is right, but this interval is not centred on k/n.": [
                (-0.0107794, 0.130779)
            ],
            "That is centred on k/n and cut off at 0. Wilson's has another centre.": [
                (0, 0.130779)
            ],
            "The centre is right, but a term is missing under the root.": [
                (0.0302629, 0.152525)
            ],
            "The centre is right. Divide the root by the leading coefficient too.": [
                (0.0151765, 0.167612)
            ],
        },
    )


def check_false_alarm(false_alarm):
    # With no simulation: follow the chance of each count of hits, with no alarm so far.
    quiet, single_looks, alarms = np.ones(1), [], []
    for thrown in range(50, 251, 50):
        seen = np.arange(thrown + 1) / thrown
        holds = abs(seen - np.pi / 4) <= 1.96 * np.sqrt(
            seen * (1 - seen) / (thrown - 1)
        )
        quiet = holds * np.convolve(quiet, stats.binom.pmf(range(51), 50, np.pi / 4))
        alarms.append(1 - quiet.sum())
        single_looks.append(
            stats.binom.pmf(range(thrown + 1), thrown, np.pi / 4) @ holds
        )
    return mc.check.estimator(
        false_alarm,
        alarms[-1],
        n=200,
        error_bar=True,
        require=["interval"],
        mistakes={
            "A miss at any of the five looks counts.": 1 - single_looks[-1],
            "That is about the chance with four looks, and she takes five.": alarms[-2],
            "Each look includes the darts of the looks before.": 1
            - np.prod(single_looks),
            "Each look uses all the darts so far.": 1 - single_looks[0] ** 5,
        },
    )
