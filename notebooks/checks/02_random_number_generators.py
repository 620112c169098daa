"""The checks of lecture 2. They hold the answers, so try the exercises first."""

import numpy as np
from scipy import stats

import mcutils as mc


def check_cycle_length(cycle_length):
    return mc.check.value(
        cycle_length,
        [4, 16, 2, 5, 1, 5003, 2],
        at=[
            (5, 12, 16, 10),
            (129, 7, 16, 2),
            (2, 1, 12, 0),
            (6, 1, 20, 0),
            (2, 0, 64, 1),
            (1, 7, 5003, 9),
            (2, 0, 21, 7),
        ],
        forbid=["mc.LCG.period"],
        mistakes={
            "States that come before the cycle do not count.": [4, 16, 4, 7],
            "Count only the states on the cycle.": [4, 16, 3, 6],
            "That is the modulus, which is only an upper limit.": [16, 16, 12, 20],
            "That is the period from the seed 0. Start from x.": (
                [4, 16, 2, 5, 1, 5003, 1]
            ),
        },
    )


def check_smallest_multiplier(smallest_multiplier):
    return mc.check.value(
        smallest_multiplier,
        [16, 7, 5, 21, 14, 287],
        at=[45, 18, 16, 100, 13, 286],
        mistakes={
            "Remember the condition on 4.": [16, 7, 3, 11],
            "4 must divide a − 1 only if 4 divides m.": [16, 13, 5, 21],
            "That is m + 1, which works but may not be the smallest.": (
                [46, 19, 17, 101]
            ),
            "A prime m is its own prime factor.": [16, 7, 5, 21, 2],
            "The multiplier must be above 1.": [1, 1, 1, 1],
        },
    )


def check_lcg_die(lcg_die):
    # Only the seed may come from rng.
    return mc.check.sampler(
        lcg_die,
        stats.randint(1, 7),
        draws_each=1 / 500,
        require=["mc.LCG"],
        mistakes={
            "Rounding to the nearest gives the two end faces half the chance of the "
            "others.": stats.rv_discrete(values=(range(1, 7), [0.1, *[0.2] * 4, 0.1])),
            "That is a die with five faces.": stats.randint(1, 6),
        },
    )


def check_from_bits(from_bits):
    return mc.check.sampler(
        from_bits,
        stats.uniform(),
        draw_from=["integers"],
        draws_each=(40, 40),
        mistakes={
            "The first bit is worth 1/2, not 1.": stats.uniform(0, 2),
            "That is the whole number that the bits spell. Scale it to [0, 1).": (
                stats.uniform(0, 2**40)
            ),
            "That is the average of the bits. "
            "Each should be worth half the one before.": (
                stats.rv_discrete(
                    values=(np.arange(41) / 40, stats.binom.pmf(range(41), 40, 0.5))
                )
            ),
        },
    )


def four_states(a, c, m):
    states = [99]
    for _ in range(4):
        states.append((a * states[-1] + c) % m)
    return states[1:]


def check_predict(predict):
    secrets_to_find = [(48271, 11, 2**31 - 1), (7**9, 12345, 2**31 - 1), (37, 5, 101)]
    secret_runs = [(four_states(a, c, m), m) for a, c, m in secrets_to_find]
    return mc.check.value(
        predict,
        [states[3] for states, m in secret_runs],
        at=[(*states[:3], m) for states, m in secret_runs],
        rtol=0,
        mistakes={
            "Ordinary division does not undo a product mod m. What does?": (
                [898635422, 932923331]
            ),
            "Mod m, // does not undo a product. What does?": [1008269620, 142198791],
            "That is the multiplier. Use it to take one more step.": [48271, 7**9],
            "The multiplier is right, but the last step lacks the increment.": [
                (states[3] - c) % m
                for (states, m), (_, c, _) in zip(secret_runs, secrets_to_find)
            ],
            "A difference may be negative. Reduce it mod m, and do not "
            "drop its sign.": (
                lambda x1, x2, x3, m: (
                    (x2 + abs(x3 - x2) * pow(abs(x2 - x1), -1, m) * (x3 - x1)) % m
                )
            ),
            "There is an increment too. How can you make it cancel?": (
                [1135041101, 415825470]
            ),
        },
    )


def check_shared_work(shared_work):
    return mc.check.estimator(
        shared_work,
        1 / 3,
        n=400,
        error_bar=True,
        require=["mc.LCG"],
        error_hint="To see how the streams are related, print them side by side.",
        mistakes={
            "That is the mean of U, and not of its square.": 1 / 2,
            "Square each draw before you average.": 1 / 4,
        },
    )


def gap_between_lines(a, m):
    """The same question for pairs, in place of triples."""
    h2 = np.arange(1, m)
    h1 = (-a * h2) % m
    return 1 / np.hypot(np.minimum(h1, m - h1), h2).min()


def check_widest_gap(widest_gap):
    return mc.check.value(
        widest_gap,
        1 / np.sqrt([6, 2, 118, 83, 118, 5]),
        at=[
            (45, 512),
            (257, 512),
            (259, 2**15),
            (106, 6075),
            (25173, 2**16),
            (2, 1009),
        ],
        mistakes={
            "The entries of h may differ in sign.": 1 / np.sqrt([6, 2, 1578]),
            "Here the shortest h is (−1, 0, 1). Any entry may be negative, or 0.": (
                1 / np.sqrt([6, 6, 118, 83, 118, 5])
            ),
            "That is the gap between lines of pairs.": gap_between_lines,
        },
    )
