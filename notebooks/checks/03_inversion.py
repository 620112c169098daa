"""The checks of lecture 3. They hold the answers, so try the exercises first."""

import numpy as np
from scipy import stats

import mcutils as mc


def check_weibull(weibull):
    return mc.check.sampler(
        weibull,
        stats.weibull_min(2, scale=3),
        draw_from=["random"],
        forbid=["scipy.stats"],
        mistakes={
            "Is 3 a rate or a scale here?": stats.weibull_min(2, scale=1 / 3),
            "These draws have scale √3. F squares the whole of t/3, so "
            "multiply by 3 after "
            "you take the root.": stats.weibull_min(2, scale=3**0.5),
            "That is an exponential lifetime: the square is not undone.": stats.expon(
                scale=3
            ),
            "That is t/3, and not t.": stats.weibull_min(2),
            "That is F(U). Inversion needs the inverse of F.": stats.rv_histogram(
                (np.ones(4000), -np.expm1(-(np.linspace(0, 1 / 3, 4001) ** 2))),
                density=False,
            ),
            "Undo a square with a square root.": stats.weibull_min(0.5, scale=3),
        },
    )


def check_triangular(triangular):
    edges = np.linspace(0, 2, 4001)
    middles = (edges[:-1] + edges[1:]) / 2
    to_an_end = np.minimum(middles, 2 - middles)
    return mc.check.sampler(
        triangular,
        stats.triang(0.5, scale=2),
        draw_from=["random"],
        draws_each=1,
        forbid=["scipy.stats"],
        mistakes={
            "The density falls again after 1.": stats.triang(1, scale=2),
            "That is the first formula alone. At which u does the second take over?": (
                stats.triang(1, scale=2**0.5)
            ),
            "The left half is right. On the right, the density should fall.": (
                stats.rv_histogram((middles % 1, edges), density=True)
            ),
            "No draw is near 1. The area of a triangle has a factor of 1/2.": (
                stats.rv_histogram(
                    (to_an_end * (to_an_end**2 < 0.5), edges), density=True
                )
            ),
        },
    )


def check_tries(tries):
    return mc.check.sampler(
        tries,
        stats.geom(0.2),
        draw_from=["random"],
        draws_each=1,
        forbid=["scipy.stats", "np.searchsorted", "mc.discrete", "sequential_search"],
        mistakes={
            "Count the successful try too.": stats.geom(0.2, loc=-1),
            "Round to a whole number of tries.": stats.expon(scale=-1 / np.log(0.8)),
            "That is rounded to the nearest. "
            "Which way should it go?": stats.rv_discrete(
                values=(
                    range(201),
                    np.diff(np.r_[0, 1 - 0.8 ** (np.arange(200) + 0.5), 1]),
                )
            ),
            "A try fails with chance 0.8.": stats.geom(0.8),
            "A try fails with chance 0.8, not exp(-0.2).": stats.geom(1 - np.exp(-0.2)),
        },
    )


def check_chain_strength(chain_strength):
    # SciPy has no name for this distribution, so we tabulate its cdf.
    edges = np.linspace(0, 1, 20_001)
    return mc.check.sampler(
        chain_strength,
        stats.rv_histogram((np.diff(1 - (1 - edges**3) ** 1000), edges), density=False),
        draw_from=["random"],
        draws_each=1,
        forbid=["scipy.stats"],
        mistakes={
            "That is the strongest link.": stats.beta(3000, 1),
            "That is a single link, and a chain has 1,000.": stats.beta(3, 1),
            "That is the smallest uniform. Now turn it into a strength.": (
                stats.beta(1, 1000)
            ),
            "Find the smallest uniform first, and apply the quantile last.": (
                stats.beta(1, 3000)
            ),
            "That is the smallest uniform put through F, and not through "
            "its inverse.": stats.weibull_min(1 / 3, scale=1000.0**-3),
        },
    )


def check_table_masses(table_masses):
    return mc.check.value(
        table_masses,
        [
            [0.1, 0.2, 0.7],
            [0.125, 0.4375, 0.0625, 0.375],
            [0.4, 0.5, 0.1],
            [0, 3 / 7, 4 / 7],
        ],
        at=[
            (np.array([0.3, 0.6, 1]), np.array([2, 2, 2])),
            (np.array([0.5, 1, 0.25, 0.75]), np.array([1, 1, 3, 1])),
            (np.array([0.5, 1, 0.3]), np.array([1, 1, 0])),
            (np.array([0, 2 / 7, 1]), np.array([1, 2, 2])),
        ],
        forbid=["np.random"],
        mistakes={
            "One value can be the alias of several columns.": (
                [[0.1, 0.2, 1 / 3], [0.125, 0.3125, 0.0625, 0.375]]
            ),
            "Those are the areas, which add up to the number of columns.": (
                [[0.3, 0.6, 2.1], [0.5, 1.75, 0.25, 1.5]]
            ),
            "The top of each column belongs to its alias, and counts too.": (
                lambda keep, alias: keep / len(keep)
            ),
        },
    )


def check_call_lengths(call_lengths):
    # SciPy has no name for these distributions, so we tabulate their cdfs.
    minutes = 1000 * np.linspace(0, 1, 20_001) ** 2

    def tabulated(cdf):
        dist = stats.rv_histogram((np.diff(cdf), minutes), density=False)
        dist.b = np.inf  # a call has no longest length, although the table ends
        return dist

    def under(mean):
        return stats.expon.cdf(minutes / mean)

    return mc.check.sampler(
        call_lengths,
        tabulated(0.8 * under(2) + 0.2 * under(15)),
        draw_from=["random"],
        mistakes={
            "No call lasts between 3.3 and 24 minutes. How many jobs does u do?": (
                tabulated(np.minimum(under(2), 0.8) + np.maximum(under(15) - 0.8, 0))
            ),
            "That is a weighted average of two calls. Each call is of one kind only.": (
                tabulated((3 * under(3) - 1.6 * under(1.6)) / 1.4)
            ),
            "That is one exponential with mean 4.6, and not a mixture of two.": (
                stats.expon(scale=4.6)
            ),
            "Four calls in five should be of the short kind.": (
                tabulated(0.2 * under(2) + 0.8 * under(15))
            ),
            "2 and 15 are means, and not rates.": (
                tabulated(0.8 * under(1 / 2) + 0.2 * under(1 / 15))
            ),
        },
    )


def check_sketch_quantile(sketch_quantile):
    tent = np.array([0.0, 1, 2]), np.array([0.0, 1, 0])
    plateau = np.array([1.0, 3, 6, 7]), np.array([0.0, 5, 5, 0])
    islands = np.array([-2.0, 0, 1, 5]), np.array([3.0, 0, 0, 4.5])
    return mc.check.value(
        sketch_quantile,
        [0.5, 1.6, 1 + 1.8**0.5, 4.25, 7 - 0.45**0.5, -1, 3, 1, 0],
        at=[
            (*tent, 0.125),
            (*tent, 0.92),
            (*plateau, 0.1),
            (*plateau, 0.5),
            (*plateau, 0.95),
            (*islands, 0.1875),
            (*islands, 0.4375),
            (np.array([0.0, 2]), np.array([1.0, 3]), 0.375),
            (*islands, 0.25),
        ],
        mistakes={
            "Inside a sloping piece the cdf is a parabola, not a straight line.": (
                [0.25, 1.84, 1.9, 4.25, 6.55, -0.5, 2]
            ),
            "The cdf is flat at that height. "
            "The quantile is the left end of the flat.": (
                [0.5, 1.6, 1 + 1.8**0.5, 4.25, 7 - 0.45**0.5, -1, 3, 1, 1]
            ),
        },
    )
