"""The checks of lecture 5. They hold the answers, so try the exercises first."""

import numpy as np
from scipy import special, stats

import mcutils as mc


def check_normal_10_4(normal_10_4):
    return mc.check.sampler(
        normal_10_4,
        stats.norm(10, 2),
        draw_from=["random"],
        draws_each=1,
        require=["box_muller"],
        forbid=["mc.box_muller"],
        mistakes={
            "Multiply by the standard deviation, not the variance.": stats.norm(10, 4)
        },
    )


def half_cauchy_mistakes():
    r = 8.155089  # where the tail begins, with 8 layers
    edges, right = np.r_[0, np.geomspace(1e-7, 1e9, 3000)], stats.halfcauchy()
    tails = {
        "The tail sampler must return only values beyond r.": right,
        "The tail is r plus a fresh half-Cauchy, but only an exponential is "
        "memoryless.": stats.halfcauchy(r),
        "The tail beyond r is far too light. It needs a sampler of its own, made for "
        "this h.": stats.expon(r),
    }
    body = right.cdf(np.minimum(edges, r))
    return {
        hint: stats.rv_histogram(
            (np.diff(body + right.sf(r) * tail.cdf(edges)), edges), density=False
        )()
        for hint, tail in tails.items()
    } | {"This distribution has no negative half, so add no sign.": stats.cauchy()}


def check_half_cauchy(half_cauchy):
    return mc.check.sampler(
        half_cauchy,
        stats.halfcauchy(),
        draw_from=["random"],
        require=["ziggurat_draw"],
        mistakes=half_cauchy_mistakes(),
    )


def check_lower_root(lower_root):
    return mc.check.value(
        lower_root,
        lambda a, b, r: np.linalg.cholesky([[a * a, r * a * b], [r * a * b, b * b]]),
        at=[(2, 3, -0.5), (1.2, 0.5, 0.5), (3, 0.7, 0.9)],
        forbid=["np.linalg"],
        mistakes={
            "That is the upper factor.": lambda a, b, r: (
                np.linalg.cholesky([[a * a, r * a * b], [r * a * b, b * b]]).T
            ),
            "Each row makes one variable, so scale the rows: all of the "
            "second by s2.": (
                lambda a, b, r: np.linalg.cholesky([[1, r], [r, 1]]) * [a, b]
            ),
            "The last entry needs the square root of 1 - rho².": (
                lambda a, b, r: [[a, 0], [b * r, b * (1 - r * r)]]
            ),
            "That is the covariance itself, and not its root.": (
                lambda a, b, r: [[a * a, r * a * b], [r * a * b, b * b]]
            ),
        },
    )


def check_brownian(brownian):
    return mc.check.sampler(
        brownian,
        {
            "the first position": (lambda x: x[:, 0], stats.norm()),
            "the second step": (lambda x: x[:, 1] - x[:, 0], stats.norm()),
            "the third step": (lambda x: x[:, 2] - x[:, 1], stats.norm()),
            "the second position": (lambda x: x[:, 1], stats.norm(0, 2**0.5)),
            "the last two steps": (lambda x: x[:, 2] - x[:, 0], stats.norm(0, 2**0.5)),
            "the last position": (lambda x: x[:, 2], stats.norm(0, 3**0.5)),
        },
        dimension=3,
        evidence=100_000,
        draw_from=["standard_normal"],
        mistakes={
            "The covariance is not Σ. With independent normals in each row of z, and a "
            "root L of Σ, the paths are z @ L.T.": stats.norm(0, 3**0.5)
        },
    )


def directions_mistakes():
    cube = np.random.default_rng(0).uniform(-1, 1, (3, 400_000))
    from_cube = cube[0] / np.linalg.norm(cube, axis=0)
    coordinates = {
        "Such points come from scaling those of a cube, whose corners get too "
        "many.": from_cube,
        "This coordinate is never negative, so part of the sphere is left out.": abs(
            from_cube
        ),
        "Such points come from two uniform angles, which crowd the poles.": (
            np.cos(np.pi * cube[0]) * np.sin(np.pi * cube[1])
        ),
    }
    return {
        hint: stats.rv_histogram(np.histogram(x, 400, (-1, 1)), density=False)()
        for hint, x in coordinates.items()
    }


def check_directions(directions):
    return mc.check.sampler(
        directions,
        {
            "the length of each point, which should be 1": (
                lambda x: np.linalg.norm(x, axis=1).round(3),
                stats.randint(1, 2),
            ),
            "the first coordinate": (lambda x: x[:, 0], stats.uniform(-1, 2)),
            "the third coordinate": (lambda x: x[:, 2], stats.uniform(-1, 2)),
            "(x + y + z)/√3": (lambda x: x.sum(axis=1) / 3**0.5, stats.uniform(-1, 2)),
        },
        dimension=3,
        mistakes=directions_mistakes(),
    )


def normal_pairs_mistakes():
    # With one coordinate kept, 1 - W is (1 - U²)(1 - V²) for two uniforms.
    edges = np.r_[0, np.geomspace(1e-7, 60, 600)]
    w = np.exp(-edges / 2)[:, None]
    u_squared = w * np.linspace(0.001, 0.999, 500) ** 2
    beyond = np.mean(np.sqrt(w * (w - u_squared) / (1 - u_squared)), axis=1)
    return {
        "Such pairs come from points v that are not uniform on the disc: too many "
        "are near its edge.": (
            stats.rv_histogram((-np.diff(beyond), edges), density=False)()
        )
    }


def check_normal_pairs(normal_pairs):
    return mc.check.sampler(
        normal_pairs,
        {
            "the squared radius": (lambda z: (z**2).sum(axis=1), stats.chi2(2)),
            "the first column": (lambda z: z[:, 0], stats.norm()),
            "the second column": (lambda z: z[:, 1], stats.norm()),
            "the sum of the pair": (lambda z: z.sum(axis=1), stats.norm(0, 2**0.5)),
        },
        dimension=2,
        draw_from=["random"],
        forbid=["np.sin", "np.cos", "polar"],
        mistakes=normal_pairs_mistakes(),
    )


def squared_distance(points, rho):
    """From the origin, for two variables with variance 1 and correlation rho."""
    precision = np.linalg.inv([[1, rho], [rho, 1]])
    return np.sum(points @ precision * points, axis=-1)


def storm_views(rho):
    def distance(x):
        t = -special.stdtrit(4, np.column_stack([np.exp(-x[:, 0]), x[:, 1] ** -3]))
        return squared_distance(t, rho)

    return {
        f"the wind, for rho = {rho:.2g}": (lambda x: x[:, 0], stats.expon()),
        f"the flood, for rho = {rho:.2g}": (lambda x: x[:, 1], stats.pareto(3)),
        f"both losses together, for rho = {rho:.2g}, by the squared distance of the "
        "(T1, T2) that would give them": (distance, stats.f(2, 4, scale=2)),
    }


def storm_mistakes(rho):
    rng = np.random.default_rng(0)
    z1, other = rng.standard_normal((2, 200_000))
    z = np.array([z1, rho * z1 + np.sqrt(1 - rho**2) * other])
    w = np.sqrt(rng.chisquare(4, z.shape) / 4)
    t, steps = z / w[0], np.linspace(-6, 6, 601)

    def distance(t):
        return squared_distance(np.transpose(t), rho)

    values = {
        # No W and two Ws are hard to tell apart, so each hint is true of both.
        "The losses are too seldom extreme together. They must share one W.": distance(
            np.interp(z, steps, special.stdtrit(4, special.ndtr(steps)))
        ),
        "The losses are too seldom extreme together. The two must share one W.": (
            distance(z / w)
        ),
        "The dependence has the wrong sign. Does each loss rise with its T?": (
            distance([t[0], -t[1]])
        ),
        "Such years come from uncorrelated normals.": distance([z1, other] / w[0]),
    }
    edges = np.r_[0, np.geomspace(1e-7, 1e7, 700)]
    masses = {hint: np.histogram(x, edges)[0] for hint, x in values.items()}
    masses["Such winds come from dividing by the root of W, and not of W/4."] = np.diff(
        stats.t.cdf(2 * stats.t.isf(np.exp(-np.minimum(edges, 50)), 4), 4)
    )
    return {
        hint: stats.rv_histogram((mass, edges), density=False)()
        for hint, mass in masses.items()
    }


def check_storm_losses(storm_losses):
    def with_correlation(rho, evidence, mistakes):
        return mc.check.sampler(
            lambda n, rng: storm_losses(n, rho, rng),
            storm_views(rho),
            dimension=2,
            forbid=["stats.multivariate_t"],
            evidence=evidence,
            mistakes=mistakes,
        )

    verdict = with_correlation(0.6, 60_000, storm_mistakes(0.6))
    return verdict and with_correlation(-0.9, 10_000, {})
