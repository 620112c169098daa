"""The checks of lab D. They hold the answers, so try the exercises first."""

from collections import namedtuple
from dataclasses import replace

import numpy as np
from scipy import special, stats

import mcutils as mc

# The lab's model. If you change it in the notebook, change it here too.
alpha, theta, funds = 2.2, 1.2, 45

Treaty = namedtuple("Treaty", ["retention", "attachment", "cover"])
no_treaty = Treaty(retention=np.inf, attachment=0, cover=0)
per_claim = Treaty(retention=8, attachment=0, cover=0)
stop_loss = Treaty(retention=np.inf, attachment=20, cover=35)


def claim_rate(z):
    return 10 * np.exp(0.4 * z - 0.08)


class reference:
    """Stand-ins for a student who is stuck, by methods other than the prompts'."""

    @staticmethod
    def claims(z, rng):
        counts = rng.poisson(claim_rate(np.asarray(z)))
        years = np.repeat(np.arange(len(counts)), counts)
        places = np.arange(len(years)) - np.searchsorted(years, years)
        table = np.zeros((len(counts), counts.max() + 1))
        table[years, places] = theta * rng.pareto(alpha, len(years))
        return table

    @staticmethod
    def payments(table, treaty):
        total = table.clip(max=treaty.retention) @ np.ones(table.shape[1])
        beyond = total - treaty.cover
        return np.median([total, beyond, np.full(len(total), treaty.attachment)], 0)


def exact_tail(treaty, x):
    """P(net loss > x), by a Fourier transform where the lab uses a recursion."""
    edges = 0.05 * (np.arange(2000) + 0.5)
    cdf = stats.lomax(alpha, scale=theta).cdf(edges)
    cdf[edges > treaty.retention] = 1
    # The padding keeps large totals from wrapping round to small ones.
    one_claim = np.fft.rfft(np.diff(cdf, prepend=0), 2**14)
    weathers, weights = special.roots_hermitenorm(32)
    given_weather = np.exp(np.outer(claim_rate(weathers), one_claim - 1))
    masses = np.fft.irfft(np.average(given_weather, axis=0, weights=weights))
    total = x if x < treaty.attachment else x + treaty.cover
    return np.interp(total, edges, 1 - masses[:2000].cumsum())


def largest_claim(shift, size=theta, index=alpha):
    return stats.invweibull(index, shift, size * claim_rate(2) ** (1 / index))


def check_simulate(simulate):
    def calm_and_stormy(n, rng):
        table = simulate(np.tile([-1.0, 2.0], n), rng)
        counts = np.sum(table > 0, axis=-1)
        if counts.shape != (2 * n,):
            raise ValueError("the table should have a row for each entry of z")
        if np.min(table) < 0:
            raise ValueError("some claims are negative: solve claim_tail(x) = u again")
        if (count := np.sum(simulate(np.array([8.0]), rng) > 0)) < 140:
            raise ValueError(
                f"a year with z = 8 should have about 226 claims, and yours "
                f"has {count}. "
                "Each year needs its own rate, and a table as wide as the largest count"
            )
        if np.size(simulate(np.array([-60.0]), rng)) == 0:
            raise ValueError("the table needs one column even if no year has a claim")
        return np.c_[counts[::2], counts[1::2], np.max(table, axis=1)[1::2]]

    return mc.check.sampler(
        calm_and_stormy,
        {
            "the count when z = -1": (lambda v: v[:, 0], stats.poisson(claim_rate(-1))),
            "the count when z = 2": (lambda v: v[:, 1], stats.poisson(claim_rate(2))),
            "the largest claim when z = 2": (lambda v: v[:, 2], largest_claim(-theta)),
        },
        dimension=3,
        evidence=20_000,
        draw_from=["poisson", "random"],
        draws_each=32,
        mistakes={
            "Claims start at 0, and yours start at θ.": largest_claim(0),
            "Claims start at 0, and yours start at θ − 1.": largest_claim(-1),
            "The scale θ is missing from the claims.": largest_claim(-1, 1),
            "The claims need multiplying by θ, not dividing.": largest_claim(
                -1 / theta, 1 / theta
            ),
            "To undo a power of −α, use a power of −1/α.": largest_claim(
                -theta, theta, 1 / alpha
            ),
        },
    )


def check_net_loss(net_loss):
    def net_loss_of_intact_table(table, treaty):
        before = table.copy()
        losses = net_loss(table, treaty)
        if not np.array_equal(table, before):
            raise ValueError(
                "net_loss changed the table, which other treaties still need"
            )
        return losses

    four_years = np.array([[1, 2, 60], [0, 0, 0], [9, 12, 7.5], [3, 0.5, 0]])
    mistaken = {
        "A total below the attachment gets a refund of 0, not a negative one.": (
            [9, 9, 13]
        ),
        "The refund is never more than the cover.": [9, 4, 9],
        "That is the refund. Return what is left for the firm to pay.": [2, 0, 10],
        "That is the capped total. Now take off the refund.": [11, 4, 23],
        "The retention cuts off each claim, and not the year's total.": [8, 4, 8],
        "Cut each claim off at the retention before you add them up.": [9, 4, 25],
        "Work out the refund from the capped total, not the full one.": [8, 4, 13],
    }
    verdict = mc.check.value(
        net_loss_of_intact_table,
        [[9, 4, 13]],
        at=[(np.array([[2, 9, 1], [4, 0, 0], [7, 20, 8.0]]), Treaty(8, 9, 10))],
        mistakes={hint: [values] for hint, values in mistaken.items()},
        forbid=["reference"],
    )
    return verdict and mc.check.value(
        net_loss_of_intact_table,
        [[63, 0, 28.5, 3.5], [11, 0, 23.5, 3.5], [28, 0, 20, 3.5], [6, 0, 11, 3.5]],
        at=[
            (four_years, t) for t in (no_treaty, per_claim, stop_loss, Treaty(5, 6, 4))
        ],
    )


def check_one_in_200(one_in_200):
    # Shuffled, and each loss is its own rank, so a verdict shows the rank you took.
    ranks = [
        np.random.default_rng(0).permutation(n) + 1.0 for n in (1000, 4321, 20_000)
    ]
    right_ranks = np.array(
        [[990, 995, 1000], [4290, 4300, 4309], [19880, 19900, 19920]]
    )
    mistaken = {
        "The top end needs one more rank.": right_ranks - [0, 0, 1],
        "Only the top end gets one more rank.": right_ranks + [1, 0, 0],
        "Each is one rank too low: rank k has index k - 1.": right_ranks - 1,
        "Ranks count from 1, and indices from 0: rank k has index k - 1.": np.minimum(
            right_ranks + 1, [[1000], [4321], [20_000]]
        ),
        "The estimate is one rank too high: rank k has index k - 1.": right_ranks
        + [0, 1, 0],
        "The estimate's rank is n - n // 200, which rounds 0.995 n up.": right_ranks
        - np.diag([0, 1, 0]),
        "Sort the losses first.": [
            losses[k - 1] for losses, k in zip(ranks, right_ranks)
        ],
        "Do not interpolate: the estimate is one of the losses.": [
            [k[0], np.quantile(losses, 0.995), k[2]]
            for losses, k in zip(ranks, right_ranks)
        ],
    }
    verdict = mc.check.value(
        one_in_200, right_ranks, at=ranks, rtol=1e-9, mistakes=mistaken
    )
    return verdict and mc.check.value(
        one_in_200,
        [right_ranks[0] / 8],
        at=[ranks[0] / 8],
        mistakes={
            "Those are the ranks. Return the losses that have them.": right_ranks[:1]
        },
    )


def for_case(case, verdict):
    """Say in a cross which arguments were tried."""
    if verdict or not verdict.attempted:
        return verdict
    return replace(verdict, message=f"With {case}: {verdict.message}")


def check_extra_risk(extra_risk):
    flat_at_12 = Treaty(5, 12, 10), Treaty(np.inf, 12, 3)
    above_12, from_12 = (
        [exact_tail(t, x) for t in flat_at_12] for x in (12, 12 - 1e-9)
    )
    small_gap = exact_tail(per_claim, 20) - exact_tail(Treaty(9, 0, 0), 20)
    shared_years = "If the two chances share their years, subtract year by year."
    verdict = for_case(
        "Treaty(5, 12, 10), Treaty(np.inf, 12, 3) and x = 12",
        mc.check.estimator(
            lambda n, rng: extra_risk(*flat_at_12, 12, n, rng),
            above_12[0] - above_12[1],
            n=400,
            error_bar=True,
            error_hint=shared_years,
            mistakes={
                "Keep the sign: it is first minus second.": above_12[1] - above_12[0],
                "A loss equal to x does not exceed it: use >.": from_12[0] - from_12[1],
                "Use > for the first treaty too, not >=.": from_12[0] - above_12[1],
                "Use > for the second treaty too, not >=.": above_12[0] - from_12[1],
                "That is the gap when z is always 0: draw the weather.": -0.1283,
                "That is the gap for uniform weather: z is normal.": -0.1976,
            },
        ),
    )
    return verdict and for_case(
        "retentions of 8 and 9, and x = 20",
        mc.check.estimator(
            lambda n, rng: extra_risk(per_claim, Treaty(9, 0, 0), 20, n, rng),
            small_gap,
            n=1500,
            error_bar=True,
            error_hint=shared_years,
            max_sd=0.15,
            draws_each=15,
        ),
    )


def check_conditioned(conditioned):
    five_weathers = np.array([0, -1, 2, 0.5, 1])
    five_years = np.array([[1, 2, 60], [0, 0, 0], [9, 12, 7.5], [3, 0.5, 0], [4, 5, 5]])
    cases = [
        (five_weathers, five_years, treaty, x)
        for treaty, x in [
            (no_treaty, 45),
            (stop_loss, 45),
            (per_claim, 21),
            (per_claim, 7),
        ]
    ]
    mistaken = {
        "The extra claim must also exceed M, the year's largest.": (
            [0, 20.544332, 0, 0.13460609]
        ),
        "The extra claim must also exceed the room r.": [0, 0.10510615, 0, 0.24899663],
        "M is the largest claim before any cutting off.": (
            [0, 0.23257206, 0, 0.13460609]
        ),
        "M is each year's own largest claim, not the whole table's.": (
            [0, 0.015839835, 0, 0.0071172968]
        ),
        "Step 3 is missing: the term is 0 if r is at least the retention.": (
            [0.010617759, 0.10510615, 0.055823494, 0.13460609]
        ),
        "Use each year's own rate Λ, and not the mean rate of 10.": (
            [0, 0.051160655, 0, 0.14581704]
        ),
        "The factor Λ is missing.": [0, 0.0051160655, 0, 0.014581704],
        "The room r includes the treaty's cover.": (
            [0.010617759, 0.10510615, 0.12011739, 0.24899663]
        ),
        "C is the total after each claim is cut off at the retention.": (
            [0.010617759, 0.10510615, 0, 0.13460609]
        ),
        "C is the capped total, before the reinsurer's refund.": [0, 0.10510615, 0, 0],
    }
    verdict = mc.check.value(
        conditioned,
        [[0, 0.10510615, 0, 0.13460609]],
        at=[
            (
                np.array([1, 2, -1, 0.0]),
                np.array([[1, 2, 30], [9, 12, 7], [4, 4, 4], [4, 5, 5.0]]),
                Treaty(8, 5, 3),
                18,
            )
        ],
        mistakes={hint: [values] for hint, values in mistaken.items()},
    )
    verdict = verdict and mc.check.value(
        conditioned,
        [
            [0.00161659806, 0.00201152319, 0.0551251244, 0.00435885833, 0.00990581146],
            [
                0.00161659806,
                0.000581720174,
                0.00499927946,
                0.00116785208,
                0.00196318205,
            ],
            [0, 0, 0.105106148, 0, 0.200808689],
            [0.00161659806, 0.0902291601, 0.105106148, 0.559369512, 0.371459319],
        ],
        at=cases,
    )
    return verdict and mc.check.value(
        conditioned,
        [[0, 0, 0.105106148, 0, 0]],
        at=[(five_weathers, five_years, per_claim, 22)],
        mistakes={
            "The term is 0 when r equals the retention, too.": [
                [0, 0, 0.10510615, 0, 0.15589772]
            ]
        },
    )


def check_shifted(shifted):
    def terms_of_shifted(treaty, x, shift, n, rng):
        terms = 1.0 * np.asarray(shifted(treaty, x, shift, n, rng))
        if terms.shape != (n,):
            raise ValueError("return an array with one term for each of the n years")
        return terms

    def weights_of_shifted(shift, n, rng):
        weights = terms_of_shifted(per_claim, -1, shift, n, rng)
        if np.all(weights == 1):
            raise ValueError("every term is 1, so the importance weight is missing")
        if np.isclose([weights.mean(), weights.sum()], 1, rtol=1e-12, atol=0).any():
            raise ValueError(
                "the weights add up to exactly 1 or n: do not normalise them"
            )
        return weights

    def judge_weights(shift):
        right, no_constant, wrong_sign, upside_down = (
            stats.lognorm(shift, scale=np.exp(k * shift**2 / 2))
            for k in (-1, -2, -3, 1)
        )
        verdict = mc.check.sampler(
            lambda n, rng: weights_of_shifted(shift, n, rng),
            right,
            evidence=10_000,
            mistakes={
                "A density ratio has a constant too.": no_constant,
                "Check the sign of the weight's constant.": wrong_sign,
                "Either the ratio is upside down, or the z in it is not shifted. The "
                "weight and the claims need the same z, from N(shift, 1).": upside_down,
            },
        )
        return for_case(
            f"x = -1 and a shift of {shift}, each term is a weight", verdict
        )

    from_20 = exact_tail(no_treaty, 20)
    verdict = judge_weights(0.6)
    verdict = verdict and judge_weights(1.2)
    verdict = verdict and for_case(
        "stop_loss, x = 20 and a shift of 0.4",
        mc.check.estimator(
            lambda n, rng: np.mean(terms_of_shifted(stop_loss, 20, 0.4, n, rng)),
            exact_tail(stop_loss, 20),
            n=1500,
            mistakes={
                "That counts all totals from 20 up. Use the net loss, and >.": from_20,
            },
        ),
    )
    return verdict and for_case(
        "per_claim, x = 30 and a shift of 0.8",
        mc.check.estimator(
            lambda n, rng: mc.estimate(terms_of_shifted(per_claim, 30, 0.8, n, rng)),
            exact_tail(per_claim, 30),
            n=1500,
            max_sd=0.075,
            draws_each=20,
        ),
    )


def check_from_cube(from_cube):
    cases = [
        (np.array([[0.3, 0.9, 0.2, 0.4]]),),
        (np.array([[0.9, 0.99, 0.6], [0.01, 0.1, 0.05], [0.02, 0.001, 0.7]]),),
    ]
    mistaken = {
        "Take the logarithm of u itself, as the prompt does, and not of 1 - u.": (
            [[1.2131443, 0.92895807], [11.563163, 6.9481158]]
        ),
        "A claim is 0 once T reaches Λ, and never negative.": (
            [[4.7241242, 1.6233081], [0.27593183, -0.085284921]]
        ),
        "Each T is a running sum of the terms so far.": (
            [[4.7241242, 1.9173368], [0.27593183, 0.38543053]]
        ),
        "Sum along each year's row, and not down the columns.": (
            [[4.7241242, 1.9173368], [0.23511809, 0.20432014]]
        ),
        "The weather is the normal quantile of the first coordinate.": (
            [[5.6821002, 2.0798585], [0.6973928, 0.23302849]]
        ),
        "Each year's rate must divide its own row: keep the rates as a column.": (
            [[4.7241242, 1.2602069], [0.49376417, 0]]
        ),
        "The scale θ is missing from the claims.": (
            [[3.9367702, 1.3527567], [0.22994319, 0]]
        ),
        "To undo a power of −α, use a power of −1/α.": (
            [[2724.2921, 74.24215], [2.06757, 0]]
        ),
    }
    verdict = mc.check.value(
        from_cube,
        [[[4.7241242, 1.6233081], [0.27593183, 0]]],
        at=[(np.array([[0.3, 0.8, 0.4], [0.1, 0.03, 0.05]]),)],
        mistakes={hint: [values] for hint, values in mistaken.items()},
    )
    return verdict and mc.check.value(
        from_cube,
        [
            [[7.13227227, 1.14458315, 0.729991593]],
            [[32.4688745, 4.39610675], [0.277733523, 0], [0, 0]],
        ],
        at=cases,
    )


def check_ruin_gap(ruin_gap):
    exact_gap = exact_tail(stop_loss, funds) - exact_tail(per_claim, funds)
    unweighted_gaps = {1: -0.00178, 1.2: -0.00383, 1.5: -0.00904, 2: -0.02716}
    return mc.check.estimator(
        ruin_gap,
        exact_gap,
        n=1000,
        error_bar=True,
        error_hint="If both treaties see the same years, subtract year by year.",
        max_sd=0.006,
        draws_each=25,
        forbid=["qmc.Sobol", "mc.integrate", "exact_tail", "capped_tail", "panjer"],
        mistakes={
            "Take the stop loss first, and subtract the other.": -exact_gap,
            "That is the stop loss alone: subtract the other.": exact_tail(
                stop_loss, funds
            ),
            **{
                f"That is the gap with a shift of {shift}: is the weight missing?": gap
                for shift, gap in unweighted_gaps.items()
            },
        },
    )
