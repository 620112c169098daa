"""The checks of lecture 10. They hold the answers, so try the exercises first."""

import numpy as np
from scipy import special, stats

import mcutils as mc


def unit_vector(P):
    return abs(np.linalg.svd(P.T - np.eye(len(P))).Vh[-1])


def check_stationary(stationary):
    return mc.check.value(
        stationary,
        [
            [1 / 2, 1 / 3, 1 / 6],
            [0.4, 0.4, 0.2],
            [0.1, 0.5, 0.4],
            [0.75, 0.25],
            np.array([10, 3, 7, 10]) / 30,
            np.array([2, 2, 2, 1, 1]) / 8,
        ],
        at=[
            np.array([[0.8, 0.2, 0], [0.3, 0.4, 0.3], [0, 0.6, 0.4]]),
            np.array([[0, 1, 0], [0.5, 0, 0.5], [1, 0, 0]]),
            np.array([[0, 1, 0], [0.2, 0, 0.8], [0, 1, 0]]),
            np.array([[0.9999, 0.0001], [0.0003, 0.9997]]),
            np.array([[0, 0.3, 0.7, 0], [0, 0, 0, 1], [0, 0, 0, 1], [1, 0, 0, 0]]),
            np.vstack([np.eye(5)[[1, 2]], [0, 0, 0, 0.5, 0.5], np.eye(5)[[0, 0]]]),
        ],
        rtol=5e-5,
        mistakes={
            "That solves Pv = v. But p is a row, and multiplies P from the left.": (
                lambda P: np.ones(len(P)) / len(P)
            ),
            "That vector has length 1. Scale it so that its "
            "entries add to 1.": unit_vector,
            "That is a row of a power of P, but this periodic matrix never settles.": (
                [[1 / 2, 1 / 3, 1 / 6], [0.4, 0.4, 0.2], [0.2, 0, 0.8]]
            ),
            "The powers of this periodic matrix never settle, so no row of "
            "one will do.": ([[1 / 2, 1 / 3, 1 / 6], [0.4, 0.4, 0.2], [0, 1, 0]]),
        },
    )


def check_steps_needed(steps_needed):
    return mc.check.value(
        steps_needed,
        [1112, 84445, 40613, 613, 64],
        at=[
            (0.0, 1.0, 0.03),
            (0.9, 2.0, 0.03),
            (0.99, 1.0, 0.07),
            (-0.5, 3.0, 0.07),
            (0.0, 2.0, 0.25),
        ],
        mistakes={
            "That is for independent draws.": [1112, 4445, 205, 1837],
            "Each lag counts twice in tau.": [1112, 44445, 20409, 1225],
            "That is τ upside down.": [1112, 234, 2, 5511],
            "That multiplies the error by τ, where it should be √τ.": (
                [1112, 1604445, 8081837, 205]
            ),
            "phi is the coefficient itself: do not square it.": (
                [1112, 42340, 20307, 3062]
            ),
            "Keep the sign of phi: a negative one makes τ less than 1.": (
                [1112, 84445, 40613, 5511]
            ),
            "The variance is the square of sd.": [1112, 42223, 40613, 205],
            "Round up: one step fewer misses the error.": [1111, 84444, 40612, 612],
            "Reaching the error exactly is enough.": [1112, 84445, 40613, 613, 65],
            "A number of steps is whole, so round up.": lambda phi, sd, error: (
                (1 + phi) / (1 - phi) * (sd / error) ** 2
            ),
            "Round up only once, at the end.": lambda phi, sd, error: np.ceil(
                (1 + phi) / (1 - phi) * np.ceil((sd / error) ** 2)
            ),
        },
    )


def check_transition_matrix(transition_matrix):
    return mc.check.value(
        transition_matrix,
        [
            [[8 / 9, 1 / 9], [1, 0]],
            [[0.6, 0.4], [0.2, 0.8]],
            [[2 / 3, 1 / 3, 0], [1 / 2, 1 / 4, 1 / 4], [0, 1 / 2, 1 / 2]],
        ],
        at=[
            (np.array([9.0, 1]), np.array([[0.0, 1], [1, 0]])),
            (np.array([1.0, 2]), np.array([[0.1, 0.9], [0.2, 0.8]])),
            (
                np.array([3.0, 2, 1]),
                np.array([[0, 1, 0], [0.5, 0, 0.5], [0.5, 0.5, 0]]),
            ),
        ],
        mistakes={
            "Q is not symmetric, so it belongs in the ratio.": [
                [[8 / 9, 1 / 9], [1, 0]],
                [[0.1, 0.9], [0.1, 0.9]],
                [[1 / 3, 2 / 3, 0], [1 / 2, 1 / 4, 1 / 4], [1 / 2, 1 / 2, 0]],
            ],
            "Do not rescale the rows: a refused move stays put.": [
                [[0, 1], [1, 0]],
                [[0.2, 0.8], [0.2, 0.8]],
                [[0, 1, 0], [2 / 3, 0, 1 / 3], [0, 1, 0]],
            ],
            "A proposal to stay, Q[i, i], is missing from the diagonal.": [
                [[8 / 9, 1 / 9], [1, 0]],
                [[0.5, 0.4], [0.2, 0]],
                [[2 / 3, 1 / 3, 0], [1 / 2, 1 / 4, 1 / 4], [0, 1 / 2, 1 / 2]],
            ],
            "A refused move stays put: each row must add to 1.": [
                [[0, 1 / 9], [1, 0]],
                [[0.1, 0.4], [0.2, 0.8]],
                [[0, 1 / 3, 0], [1 / 2, 0, 1 / 4], [0, 1 / 2, 0]],
            ],
            "The weights are upside down in the ratio.": [[[0, 1], [1 / 9, 8 / 9]]],
            "Q is upside down in the ratio: the way back, Q[j, i], goes on top.": (
                [[[8 / 9, 1 / 9], [1, 0]], [[0.1, 0.9], [1 / 45, 44 / 45]]]
            ),
            "A move must be proposed before it is accepted: multiply by Q[i, j].": (
                [[[8 / 9, 1 / 9], [1, 0]], [[5 / 9, 4 / 9], [1, 0]]]
            ),
        },
    )


def check_batch_error(batch_error):
    return mc.check.value(
        batch_error,
        [4 / np.sqrt(3), 1, 2],
        at=[
            (np.arange(12.0), 3),
            (np.array([1.0, 3, 2, 2, 8, 4, 0, 4]), 4),
            (np.array([5.0, 1, 0, 2, 7, 9]), 2),
        ],
        mistakes={
            "A batch is a stretch of consecutive steps.": lambda values, batches: (
                stats.sem([values[i::batches].mean() for i in range(batches)])
            ),
            "Use ddof=1: there are few batches.": [(32 / 9) ** 0.5, 0.75**0.5, 2**0.5],
            "Divide by the root of the number of batches, not of steps.": (
                [4 / 12**0.5, 2 / 8**0.5, (8 / 6) ** 0.5]
            ),
            "That treats the steps as independent.": lambda values, _: stats.sem(
                values
            ),
            "That is the spread of one batch's mean.": [4, 2, 8**0.5],
            "batches is the number of batches, and not the length of each.": (
                lambda values, batches: stats.sem(
                    values.reshape(-1, batches).mean(axis=1)
                )
            ),
            "Divide by the root of the number of batches, not of their length.": (
                [2, 2**0.5, (8 / 3) ** 0.5]
            ),
        },
    )


def check_tuned_mean_square(tuned_mean_square):
    return mc.check.estimator(
        tuned_mean_square,
        100 * special.gamma(3 / 4) / special.gamma(1 / 4),
        n=1000,
        error_bar=True,
        error_hint="Here the error is σ√(τ/n), as the squares are not independent.",
        bias_hint="Is the state recorded after a rejected move too? Repeats count.",
        noise_hint="A chain's scatter depends on its step size: try longer and "
        "shorter ones.",
        mistakes={
            "That is the mean of X: square the states first.": 0,
            "That target is exp(-x**4 / 10): divide by 10 before the power.": 10**0.5
            * special.gamma(3 / 4)
            / special.gamma(1 / 4),
        },
        max_sd=100,
        draws_each=2,
        require=["metropolis"],
    )


class Tabulated(stats.rv_histogram):
    def _get_support(self):
        """The grid ends, but only 0 is a real limit."""
        return (0 if self.a == 0 else -np.inf), np.inf


def on_a_grid(log_density, low, high):
    edges = np.linspace(low, high, 4001)
    masses = np.exp(log_density((edges[1:] + edges[:-1]) / 2))
    return Tabulated((masses, edges), density=False).freeze()


def check_positive_step(positive_step):
    def after_30_steps(n, rng):
        x = np.ones(n)
        for _ in range(30):
            x = positive_step(x, rng)
            if np.shape(x) != (n,):
                break  # for the check to report
        return x

    return mc.check.sampler(
        after_30_steps,
        stats.halfnorm(),
        evidence=20_000,
        draw_from=["normal", "random"],
        draws_each=(40, np.inf),
        mistakes={
            "Drawing again makes the proposal asymmetric near the wall.": on_a_grid(
                lambda x: stats.norm.logcdf(x) - x**2 / 2, 0, 8
            ),
            "Nothing now keeps the chain above 0.": stats.norm(),
            "That target is exp(-x²): the ratio has lost its half.": stats.halfnorm(
                0, 0.5**0.5
            ),
        },
    )


def mistaken(sweep, statistic):
    """The distribution to which a wrong sweep leads, tabulated from a long run."""
    rng, (x, y) = np.random.default_rng(1), np.ones((2, 50_000))
    for _ in range(15):
        x, y = sweep(x, y, *rng.standard_exponential((2, 50_000)))
    levels = special.expit(np.linspace(-9, 9, 200))
    edges = np.r_[0, np.quantile(statistic(x, y), levels), 1e12]
    return stats.rv_histogram((np.diff(np.r_[0, levels, 1]), edges), density=False)()


def check_gibbs_sweep(gibbs_sweep):
    def after_15_sweeps(n, rng):
        pair = np.ones(n), np.ones(n)
        for _ in range(15):
            pair = gibbs_sweep(*pair, rng)
            parts = list(pair) if np.iterable(pair) else [pair]
            if pair is None or any(part is ... for part in parts):
                return pair
            if [np.shape(part) for part in parts] != [(n,), (n,)]:
                raise ValueError("return two arrays, x and y, of the length passed in")
        return np.column_stack(pair)

    marginal = on_a_grid(lambda x: -x - np.log1p(x), 0, 30)
    return mc.check.sampler(
        after_15_sweeps,
        {
            "x after 15 sweeps": (lambda z: z[:, 0], marginal),
            "y after 15 sweeps": (lambda z: z[:, 1], marginal),
            "x(1 + y), which shows how x and y go together": (
                lambda z: z[:, 0] + z.prod(axis=1),
                stats.expon(),
            ),
        },
        dimension=2,
        evidence=40_000,
        draws_each=(30, 30),
        mistakes={
            "NumPy's exponential takes a scale, which is 1 over the rate.": mistaken(
                lambda x, y, a, b: (a * (1 + y), b * (1 + a * (1 + y))), lambda x, y: x
            ),
            "They come out independent: the second draw must use the new first one.": (
                mistaken(
                    lambda x, y, a, b: (a / (1 + y), b / (1 + x)),
                    lambda x, y: x * (1 + y),
                )
            ),
        },
    )


def log_two_modes(x):
    return np.logaddexp(np.log(0.3) - (x + 8) ** 2 / 2, np.log(0.7) - (x - 8) ** 2 / 2)


def landing(step, power):
    def log_density(y):
        log_ratio = power * (log_two_modes(y) - log_two_modes(-8.0))
        return np.minimum(log_ratio, 0) - ((y + 8) / step) ** 2 / 2

    reach = min(8 * step, 16 + 10 / power**0.5) if power > 0 else 8 * step
    return on_a_grid(log_density, -8 - reach, -8 + reach)


def column_0(*log_ratios):
    """From the log ratios of the first swap, and of the second without and with it."""
    first, without, after = np.exp(log_ratios)
    six, five = (1 - first) * without, first * after
    return stats.rv_discrete(values=([-7, -6, -5], [1 - six - five, six, five]))()


def tempered(b):
    reach = 8 + 20 / b**0.5
    return on_a_grid(lambda x: b * log_two_modes(x), -reach, reach)


def check_explore(explore, exchange):
    def first_moves(n, rng):
        """Where each chain lands when explore first moves it from -8."""
        landed = np.full((n, 3), -8.0)
        for _ in range(100):
            x = explore(np.full((n, 3), -8.0), rng)
            if np.shape(x) != (n, 3):
                return x
            landed = np.where(landed == -8, x, landed)
            if np.all(landed != -8):
                break
        return landed

    def one_exchange(n, rng):
        return exchange(np.tile([-7.0, -6, -5], (n, 1)), rng)

    def after_80_rounds(n, rng):
        x = np.full((n, 3), -8.0)
        for _ in range(80):
            x = exchange(explore(x, rng), rng)
        return x

    def judge_explore(column, b):
        step = 2.4 / b**0.5
        label = f"where explore first moves column {column} to, from −8"
        return mc.check.sampler(
            first_moves,
            {label: (lambda x: x[:, column], landing(step, b))},
            dimension=3,
            evidence=8000,
            mistakes={
                "The ratio uses p, but this column's target is p^b.": landing(step, 1),
                "The step is 2.4, and should be 2.4/√b.": landing(2.4, b),
                "The step is 2.4/b, and should be 2.4/√b.": landing(2.4 / b, b),
                "The step is 2.4√b, and should be 2.4/√b.": landing(2.4 * b**0.5, b),
                "Even moves far downhill are accepted: check the ratio.": landing(
                    step, 0
                ),
            },
        )

    def judge_exchange():
        # At -7, -6 and -5, log p is -0.5, -2 and -4.5, plus a constant.
        first, second = 0.16 * -2.5, 0.8 * -1.5
        label = "column 0 after one exchange of the row (−7, −6, −5)"
        return mc.check.sampler(
            one_exchange,
            {label: (lambda x: x[:, 0], column_0(first, second, 0.8 * -4))},
            dimension=3,
            evidence=20_000,
            mistakes={
                "No swap ever reaches this column.": stats.randint(-7, -6),
                "Both swaps lower the target, yet are always made: check the ratio.": (
                    stats.randint(-5, -4)
                ),
                "The second swap uses log p from before the first.": column_0(
                    first, second, second
                ),
                "Swap columns 1 and 2 first, so that −5 can reach column 0.": column_0(
                    -np.inf, second, 0
                ),
                "The ratio leaves out the powers b.": column_0(-2.5, -1.5, -4),
            },
        )

    verdict = judge_explore(0, 1)
    verdict = verdict and judge_explore(1, 0.2)
    verdict = verdict and judge_explore(2, 0.04)
    verdict = verdict and judge_exchange()
    return verdict and mc.check.sampler(
        after_80_rounds,
        {
            "column 0 after 80 rounds": (lambda x: x[:, 0], tempered(1)),
            "column 1 after 80 rounds": (lambda x: x[:, 1], tempered(0.2)),
            "column 2 after 80 rounds": (lambda x: x[:, 2], tempered(0.04)),
        },
        dimension=3,
        evidence=8000,
    )
