"""The checks of lecture 8. They hold the answers, so try the exercises first."""

import math

import numpy as np
from scipy import special, stats

import mcutils as mc


def check_grid_points(grid_points):
    return mc.check.value(
        grid_points,
        [32**3, 6**10, 34**2, 10**4, 11**2, 32.0**20],
        at=[
            (1e-3, 2, 3),
            (1e-3, 4, 10),
            (0.03, 1, 2),
            (1e-5, 5, 4),
            (0.09999, 1, 2),
            (1e-3, 2, 20),
        ],
        mistakes={
            "Each axis needs a whole number of points.": (
                [1e-3**-1.5, 1e-3**-2.5, 0.03**-2]
            ),
            "Round k up before you raise it to the power d.": [31623, 31622777, 1112],
            "That is one axis: the grid has k**d points.": [32, 6, 34],
            "Round k up: one fewer misses the error.": [31**3, 5**10, 33**2],
            "Print k before it is rounded up: floats put it just above 10.": (
                [32**3, 6**10, 34**2, 11**4]
            ),
            "Round k up, and not to the nearest whole number.": [32**3, 6**10, 33**2],
            "Here k is 10.001, so 10 is too few. "
            "Allow only for a tiny rounding error.": (
                [32**3, 6**10, 34**2, 10**4, 10**2]
            ),
            "A NumPy integer overflows near 10¹⁹. Make k a Python int, or a float.": (
                [32**3, 6**10, 34**2, 10**4, 11**2, 0]
            ),
        },
    )


def check_skin(skin):
    return mc.check.value(
        skin,
        [0.5358411166, 0.1087490619, 0.0045945826],
        at=[(0.9, 3), (0.9, 20), (0.99, 1000)],
        mistakes={
            "That is the radius of the core.": lambda share, d: (1 - share) ** (1 / d),
            "The share belongs to the shell, and not to the core.": lambda share, d: (
                1 - share ** (1 / d)
            ),
            "That holds only for large d: solve for the "
            "radius exactly.": lambda share, d: -np.log(1 - share) / d,
            "That is the radius of a core that holds the share.": lambda share, d: (
                share ** (1 / d)
            ),
            "To undo the power d, take the power 1 / d.": lambda share, d: (
                1 - (1 - share) ** d
            ),
        },
    )


def towards_the_cube(low):
    """The first coordinate, if directions come from points of the cube (low, 1)."""
    rng = np.random.default_rng(1)
    z = rng.uniform(low, 1, (20, 20_000))  # by symmetry, every row is a sample
    x = rng.random(20_000) ** (1 / 20) * z / np.linalg.norm(z, axis=0)
    counts = np.histogram(x, 400, (-1, 1))
    return stats.rv_histogram(counts, density=False).freeze()


def check_inside_ball(inside_ball):
    return mc.check.sampler(
        inside_ball,
        {
            "the radius": (
                lambda x: np.linalg.norm(x, axis=1).round(14),
                stats.beta(20, 1),
            ),
            "the first coordinate": (lambda x: x[:, 0], stats.beta(10.5, 10.5, -1, 2)),
            "the diagonal": (
                lambda x: x.sum(axis=1) / 20**0.5,
                stats.beta(10.5, 10.5, -1, 2),
            ),
        },
        dimension=20,
        draws_each=22,
        mistakes={
            "These points are all on the surface: each needs a radius.": stats.randint(
                1, 2
            ),
            "The radius is uniform, but most volume is near the skin.": stats.uniform(),
            "That radius suits a disc, but here d is 20.": stats.beta(2, 1),
            "That radius suits three dimensions, but here d is 20.": stats.beta(3, 1),
            "The direction of a point of the cube favours "
            "the corners.": towards_the_cube(-1),
            "Every direction points into one corner of the cube.": towards_the_cube(0),
        },
    )


def check_simplex_volume(simplex_volume):
    return mc.check.estimator(
        simplex_volume,
        1 / math.factorial(12),
        n=1000,
        error_bar=True,
        max_sd=8e-9,
        draws_each=13,
        mistakes={
            f"With exponentials of rate {rate}, {hint}": value
            for rate in (12, 13)
            for hint, value in {
                "that is the mean over the hits alone. A miss counts as 0.": (
                    1 / math.factorial(12) / special.gammainc(12, rate)
                ),
                "that is the share of hits. Weight each hit by 1/q.": (
                    special.gammainc(12, rate)
                ),
                "that is what q gives without its constant.": rate**12
                / math.factorial(12),
                "q needs a factor of the rate for each of the 12 coordinates.": (
                    rate**11 / math.factorial(12)
                ),
            }.items()
        },
    )


def check_sobol_product(sobol_product):
    return mc.check.estimator(
        sobol_product,
        1,
        n=512,
        error_bar=True,
        error_hint="The independent values are the 8 means, each from a new "
        "Sobol(...). "
        "Divide their standard deviation by √8.",
        max_sd=0.2,
        evaluations={"product": 1},
        forbid=["integrate"],
        require=["qmc.Sobol"],
    )


def check_point_weight(point_weight):
    weight_cases = [
        (np.array([0.5, -1, 2]), 1.2),
        (stats.norm.ppf(np.linspace(0.001, 0.999, 5000)), 1.02),
        # Here even the running product of the ratios leaves the range of a float.
        (np.repeat([0, 1.92], 2500), 2),
    ]
    return mc.check.value(
        point_weight,
        lambda x, s: (s * math.exp((1 / s**2 - 1) * np.mean(x**2) / 2)) ** len(x),
        at=weight_cases,
        mistakes={  # the first case is enough to tell
            "The proposal's density has a factor 1/s for each coordinate.": [
                np.exp((1 / 1.2**2 - 1) * 5.25 / 2)
            ],
            "s is the standard deviation, and not the variance.": [
                1.2**1.5 * np.exp((1 / 1.2 - 1) * 5.25 / 2)
            ],
        },
    )


def check_widest_proposal(widest_proposal):
    return mc.check.value(
        widest_proposal,
        [2.73205081, 1.06439256, 1.35272366, 1.00593934],
        at=[(0.5, 1), (0.5, 100), (0.1, 20), (0.5, 10_000)],
        mistakes={
            "That root is below 1: take the other one.": (
                [0.73205081, 0.94603776, 0.82945134, 0.99416463]
            ),
            "That is s − 1: return s itself.": (
                [1.73205081, 0.06439256, 0.35272366, 0.00593934]
            ),
            "That holds only for large d: solve for s exactly.": lambda share, d: (
                1 + np.sqrt(-np.log(share) / (2 * d))
            ),
        },
    )


def ball_volume(d):
    return np.pi ** (d / 2) / special.gamma(d / 2 + 1)


def check_climbed_volume(climbed_volume):
    return mc.check.estimator(
        climbed_volume,
        ball_volume(20),
        error_bar=True,
        error_hint="For independent factors, the squared relative errors add.",
        mistakes={
            "That is the ball in 19 dimensions: one step is missing.": ball_volume(19),
            "The base of the cylinder has k - 1 dimensions, not k.": ball_volume(21)
            / np.pi
            * 2,
            "Each step multiplies by the cylinder's height, 2.": ball_volume(20)
            / 2**19,
            "The distance from the axis is not uniform: most of the base is near its "
            "skin.": 2 * (np.pi / 2) ** 19,
        },
        draw_from=["random"],
        draws_each=(38, 38),
        forbid=["ball_volume", "fitted_ball"],
    )
