"""The checks of lecture 0. They hold the answers, so try the exercises first."""

import numpy as np
from scipy import stats

import mcutils as mc


def check_waits(waits):
    return mc.check.sampler(
        waits,
        stats.expon(scale=1 / 4),
        draws_each=(1, np.inf),
        mistakes={
            "Is 4 the rate or the scale?": stats.expon(scale=4),
            "The first argument of expon is a shift.": stats.expon(4),
            "Pass 1/4 as scale=, or it is a shift.": stats.expon(1 / 4),
            "Give the wait in hours, not minutes.": stats.expon(scale=15),
        },
    )


def check_double_six(double_six):
    return mc.check.estimator(
        double_six,
        1 - (35 / 36) ** 24,
        n=300,
        error_bar=True,
        draws_each=(12, 100),
        mistakes={
            "Score each game of 24 rolls, and not each roll.": 1 / 36,
            "Two mistakes give about that: making 25 rolls, and counting the losses.": (
                1 - (35 / 36) ** 25
            ),
            "That is the chance with 23 rolls.": 1 - (35 / 36) ** 23,
            "Both sixes must come in the same roll.": (1 - (5 / 6) ** 24) ** 2,
            "That is the chance of a six with one die, or of any double with two.": (
                1 - (5 / 6) ** 24
            ),
            "That is the chance of exactly one double six. More than one also wins.": (
                24 / 36 * (35 / 36) ** 23
            ),
            "A game with two double sixes is still one win.": 24 / 36,
        },
    )


def check_moments(moments):
    return mc.check.value(
        moments,
        [(4.5, 3.25), (0.5, 3.25), (7, 0), (5 / 14, 125 / 49)],
        at=[
            (np.arange(1, 7), np.array([0.1, 0.1, 0.1, 0.1, 0.1, 0.5])),
            (np.array([-1, 0, 4]), np.array([0.3, 0.5, 0.2])),
            (np.array([7]), np.array([1.0])),
            (np.array([2.5, -1.5, 0.5]), np.array([4, 5, 5]) / 14),
        ],
        mistakes={
            "That is the mean square. What must be taken from it?": [(4.5, 23.5)],
            "Square the mean before you subtract it.": [(4.5, 19)],
            "That is the standard deviation.": [(4.5, 3.25**0.5)],
            "Weight each value by its mass.": [(3.5, 35 / 12)],
            "Weight the squared distances by their masses too.": [(4.5, 47 / 12)],
        },
    )


def check_bags(bags):
    return mc.check.sampler(
        bags,
        stats.norm(600, 40),
        mistakes={
            "1,600 should be the variance of a bag. What does rng.normal take?": (
                stats.norm(600, 1600)
            ),
            "That is the spread if each apple has a standard deviation of "
            "400. What does "
            "rng.normal take?": stats.norm(600, 800),
            "That is four times the spread of one apple. Are the apples independent?": (
                stats.norm(600, 80)
            ),
            "That is the spread of one apple, and a bag holds four.": stats.norm(
                600, 20
            ),
            "That is the weight of one apple, and a bag holds four.": stats.norm(
                150, 20
            ),
            "That is the average of four apples. Return their total.": stats.norm(
                150, 10
            ),
        },
    )


def check_still_waiting(still_waiting):
    return mc.check.value(
        still_waiting,
        lambda k, rate, hours: stats.poisson(rate * hours).cdf(k - 1),
        at=[(3, 4, 0.5), (2, 0.5, 6), (2, 10, 7)],
        rtol=1e-5,
        mistakes={
            "Is that the rate or the scale?": [0.9997035224591, 7.987476059e-05],
            "The second argument of gamma is a shift.": [1, 0.02656401435],
            "That is the wait for call k + 1.": (
                lambda k, rate, hours: stats.poisson(rate * hours).cdf(k)
            ),
            "That is the chance with a rate of 1.": (
                lambda k, rate, hours: stats.poisson(hours).cdf(k - 1)
            ),
            "That is the density, and not a chance.": (
                lambda k, rate, hours: rate * stats.poisson(rate * hours).pmf(k - 1)
            ),
            "Subtracting from 1 loses a tiny chance.": [0.6766764162, 0.1991482735, 0],
        },
    )


def check_both_sixes(both_sixes):
    return mc.check.estimator(
        both_sixes,
        1 / 11,
        n=2000,
        error_bar=True,
        error_hint="The error bar rests only on the pairs that are kept.",
        draws_each=(2, np.inf),
        mistakes={
            "That is the chance if you know which die shows a six, and you do not.": 1
            / 6,
            "That is the chance that your friend says yes.": 11 / 36,
            "Use what you were told: some pairs must be thrown away.": 1 / 36,
        },
    )


def with_replacement():
    # Play goes on while there are at most three kings, and four of each other rank.
    terms = 1 / np.array([1, 1, 2, 6, 24]) / 13.0 ** np.arange(5)
    ways = np.polynomial.Polynomial(terms) ** 12 * np.polynomial.Polynomial(terms[:4])
    going = ways.coef * np.cumprod(np.r_[1.0, 1:52])
    return stats.rv_discrete(values=(range(4, 53), -np.diff(np.r_[going[3:], 0])))


def check_cards_turned(cards_turned):
    return mc.check.sampler(
        cards_turned,
        stats.betabinom(48, 4, 1, loc=4),
        evidence=20_000,
        forbid=["stats.betabinom"],
        mistakes={
            "Return the number of cards turned, and not whether the game was won.": (
                stats.bernoulli(1 / 13)
            ),
            "That is the number of cards left over.": stats.betabinom(48, 1, 4),
            "Such games come from drawing each card's rank independently. A pack has "
            "exactly four of each rank.": with_replacement(),
        },
    )
