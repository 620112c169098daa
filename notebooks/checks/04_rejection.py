"""The checks of lecture 4. They hold the answers, so try the exercises first."""

import numpy as np
from scipy import stats

import mcutils as mc


def semicircle_mistakes():
    edges = np.linspace(-1, 1, 401)
    x = (edges[:-1] + edges[1:]) / 2
    curve = np.sqrt(1 - x**2)
    shapes = {
        "These draws have the shape 1 - x², without the square root.": curve**2,
        "These draws are uniform, as if nothing were rejected.": np.ones_like(x),
        "These are the darts above the curve. Keep those under it.": 1 - curve,
        "No draw is negative. The box must run from -1 to 1.": curve * (x > 0),
        "Darts below the axis are being kept. Heights start at 0.": 1 + curve,
        "The box is lower than the curve, whose top is sliced off.": (
            np.minimum(curve, 2 / np.pi)
        ),
    }
    return {
        hint: stats.rv_histogram((shape, edges), density=True)()
        for hint, shape in shapes.items()
    }


def check_semicircle(semicircle):
    return mc.check.sampler(
        semicircle,
        stats.semicircular(),
        draw_from=["random"],
        draws_each=(2.4, np.inf),
        forbid=["mc.rejection", "rejection_draw", "scipy.stats"],
        mistakes=semicircle_mistakes(),
    )


def check_gamma_bound(gamma_bound):
    return mc.check.value(
        gamma_bound,
        lambda a: stats.gamma(a).pdf(a) / stats.expon(scale=a).pdf(a),
        at=[2.5, 1.5, 9],
        rtol=1e-4,
        forbid=["best_bound", "scipy.optimize"],
        mistakes={
            "Maximise the ratio p/q, not p alone.": lambda a: stats.gamma(a).pdf(a - 1),
            "The ratio does not peak where p does.": lambda a: (
                stats.gamma(a).pdf(a - 1) / stats.expon(scale=a).pdf(a - 1)
            ),
            "That is where the ratio peaks. How high is it there?": lambda a: a,
            "The density p includes the factor 1/Γ(a).": lambda a: a**a * np.exp(1 - a),
            "The density q includes the factor 1/a.": lambda a: (
                stats.gamma(a).pdf(a) * np.e
            ),
        },
    )


def check_missing_constant(missing_constant):
    return mc.check.estimator(
        missing_constant,
        np.sqrt(np.pi / 2) * (1 + np.exp(-2)),
        error_bar=True,
        draws_each=(2, 3),
        mistakes={
            "Multiply by the area under the envelope.": (1 + np.exp(-2)) / 2,
            "Multiply by the area under the envelope, and do not divide by it.": (
                (1 + np.exp(-2)) / 2 / np.sqrt(2 * np.pi)
            ),
            "That comes from the share that is rejected.": (
                np.sqrt(np.pi / 2) * (1 - np.exp(-2))
            ),
            "The chance of acceptance is the target divided by the envelope.": (
                np.sqrt(np.pi) / 2 * (1 + np.exp(-1))
            ),
        },
    )


def check_in_the_disc(in_the_disc):
    return mc.check.sampler(
        in_the_disc,
        {
            "the squared radius": (lambda xy: (xy**2).sum(axis=1), stats.uniform()),
            "the angle": (
                lambda xy: np.arctan2(xy[:, 1], xy[:, 0]),
                stats.uniform(-np.pi, 2 * np.pi),
            ),
            "the first coordinate": (lambda xy: xy[:, 0], stats.semicircular()),
        },
        dimension=2,
        mistakes={
            "A uniform radius crowds the centre.": stats.beta(0.5, 1),
            "The points fill only a quarter of the disc.": stats.uniform(0, np.pi / 2),
            "The points fill only the upper half of the disc.": stats.uniform(0, np.pi),
        },
    )


def coin_sliced():
    edges = np.linspace(0, 1, 1001)
    t = (edges[:-1] + edges[1:]) / 2
    shape = t * (1 - t) * np.minimum(t**7 * (1 - t) ** 3, 0.5**10)
    return stats.rv_histogram((shape, edges), density=True)()


def check_coin_posterior(coin_posterior):
    # The count comes second, since a bound that is too low also saves random numbers.
    verdict = mc.check.sampler(
        coin_posterior,
        stats.beta(9, 5),
        mistakes={
            "The target must include the prior as well.": stats.beta(8, 4),
            "The prior has been counted twice.": stats.beta(10, 6),
            "These are draws from the prior: the data have had no effect.": stats.beta(
                2, 2
            ),
            "Heads and tails are swapped.": stats.beta(5, 9),
            "The bound is too low: the likelihood does not peak at 1/2.": coin_sliced(),
        },
    )
    return verdict and mc.check.sampler(
        coin_posterior, stats.beta(9, 5), draws_each=(4, np.inf), evidence=20_000
    )


def speeds_mistakes():
    edges = np.linspace(0, 20, 2001)
    x = (edges[:-1] + edges[1:]) / 2
    target, proposal = x**2 * np.exp(-(x**2) / 2), np.exp(-x)
    low_bounds = 2 * np.exp(np.sqrt(2) - 1), np.exp(1 / 2), 2 / np.e, 1, 2, 2.5, 3.5
    shapes = {
        f"A bound near {bound:.1f} gives such draws. It is too low: the ratio of "
        "target to proposal rises above it.": np.minimum(target, bound * proposal)
        for bound in low_bounds
    }
    shapes["The test must divide the target by the proposal."] = target * proposal
    return {
        hint: stats.rv_histogram((shape, edges), density=True)()
        for hint, shape in shapes.items()
    }


def check_speeds(speeds):
    # The count comes second, since a bound that is too low also saves random numbers.
    verdict = mc.check.sampler(speeds, stats.maxwell(), mistakes=speeds_mistakes())
    return verdict and mc.check.sampler(
        speeds, stats.maxwell(), draws_each=(5, np.inf), evidence=20_000
    )


def small_gamma_mistakes(a):
    edges = np.r_[0, np.geomspace(1e-20, 1, 1000), np.linspace(1.02, 30, 1000)]
    near = edges[1:] <= 1
    target = -np.diff(stats.gamma(a).sf(edges))
    envelope = np.where(near, np.diff(edges**a) / a, -np.diff(np.exp(-edges)))
    afresh = np.where(near, 1 / a / target[near].sum(), 1 / np.e / target[~near].sum())
    masses = {
        "These draws follow the envelope, as if nothing were rejected.": envelope,
        "The share below 1 is the envelope's, and not the target's. Reject on both "
        "pieces, and choose the piece afresh after a rejection.": target * afresh,
        "Such draws come from choosing each piece half of the time. Choose in "
        "proportion to their areas.": target * np.where(near, a, np.e),
        "Such draws come from giving the piece above 1 an area of 1. Integrate it "
        "from 1, and not from 0.": target * np.where(near, 1, np.e),
        "Such draws come from swapping the chances of the two pieces.": (
            target * np.where(near, a**2, np.e**2)
        ),
    }
    return {
        hint: stats.rv_histogram((mass, edges), density=False)()
        for hint, mass in masses.items()
    }


def check_small_gamma(small_gamma):
    def with_shape(a, evidence, mistakes):
        return mc.check.sampler(
            lambda n, rng: small_gamma(n, a, rng),
            {f"the draws for a = {a}": (lambda x: x, stats.gamma(a))},
            draw_from=["random"],
            forbid=["scipy.stats", "scipy.special"],
            evidence=evidence,
            mistakes=mistakes,
        )

    verdict = with_shape(0.4, 200_000, small_gamma_mistakes(0.4))
    return verdict and with_shape(
        0.15,
        40_000,
        {"These draws have shape 0.4. Use the argument a.": stats.gamma(0.4)},
    )
