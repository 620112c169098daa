"""The checks of lab C. They hold the answers, so try the exercises first."""

import numpy as np
from scipy import signal, stats

import mcutils as mc

# The lab's model. If you change it in the notebook, change it here too.
ROOF = 60
USE = 100

dates, daily_rain = mc.datasets.seattle()
RECORD = daily_rain[dates != np.datetime64("2012-02-29")].reshape(4, 365)
MONTH = np.repeat(range(12), [31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31])


class reference:
    """Second opinions for the checks, by methods other than yours."""

    # Each size is half way between two steps of the table, which keeps rounding fair.
    tanks = np.arange(10, 14_500, 300)

    @staticmethod
    def lasts(model, tanks, step=20):
        """The chance that each of the tanks lasts, by recursion over the days."""
        lacking = np.arange(0, max(tanks) + USE + step, step)
        survives = lacking <= np.array(tanks)[:, None]
        dry, wet = np.zeros((2, *survives.shape))
        dry[:, 0] = 1
        for after_dry, after_wet, mean in model.T:
            dry, wet = np.roll([dry, wet], USE // step, axis=2)
            rains = after_dry * dry + after_wet * wet
            dry = dry + wet - rains
            # Rounded to steps, an exponential is geometric but for its first term.
            r = np.exp(-step / max(ROOF * mean, 1))
            terms = [1 - r**0.5, r**0.5 - r]
            wet = signal.lfilter(terms, [1, -r], rains[:, ::-1])[:, ::-1]
            wet[:, 0] += rains.sum(axis=1) - wet.sum(axis=1)  # the tank overflows
            dry, wet = dry * survives, wet * survives
        return np.sum(dry + wet, axis=1)

    @staticmethod
    def size(chances):
        """The tank that lasts 19 years in 20, from the chances for `tanks`."""
        return np.interp(0.95, chances, reference.tanks)

    @staticmethod
    def needs(rain):
        """The largest rise in the running total of use less inflow."""
        total = np.pad(np.cumsum(USE - ROOF * rain, axis=1), [(0, 0), (1, 0)])
        return np.max(total - np.minimum.accumulate(total, axis=1), axis=1)

    @staticmethod
    def draw(n, model, rng):
        """Weather with no loop: some days are the same whatever came before."""
        u = rng.random((n, model.shape[1]))
        if_dry, if_wet = u < model[0], u < model[1]
        settled = if_dry == if_wet
        settled[:, 0] = True
        last = np.maximum.accumulate(settled * np.arange(u.shape[1]), axis=1)
        flipped = np.logical_xor.accumulate(if_dry, axis=1)
        before = np.take_along_axis(flipped ^ if_dry, last, axis=1)
        return (flipped ^ before) * model[2] * rng.standard_gamma(1, u.shape)

    @staticmethod
    def monthly(record, months=MONTH[1:]):
        """The monthly model, from a table of counts. A 13th month is left out."""
        cell = 4 * months + 2 * (record[:, :-1] > 0) + (record[:, 1:] > 0)
        table = np.bincount(cell.ravel(), minlength=48)[:48].reshape(12, 2, 2)
        total = np.bincount(months, record[:, 1:].sum(axis=0), minlength=12)[:12]
        tops = [*table[:, :, 1].T, total]
        bottoms = [*table.sum(axis=2).T, table[:, :, 1].sum(axis=1)]
        return (tops / np.maximum(bottoms, 1))[:, MONTH]

    @staticmethod
    def tank(record, n, rng):
        years = reference.draw(n, reference.monthly(record), rng)
        return -np.percentile(-reference.needs(years), 5)

    @staticmethod
    def resample(statistic, record, n, rng):
        """Cut the record into a stack for each month, and draw from every stack."""
        stacks = np.split(record, np.flatnonzero(np.diff(MONTH)) + 1, axis=1)
        drawn = ([rng.choice(s, len(record)) for s in stacks] for _ in range(n))
        return np.array([statistic(np.hstack(months)) for months in drawn])


def check_tank_needed(tank_needed):
    return mc.check.value(
        tank_needed,
        [[300], [200], [240, 0], [9140, 6444, 7696, 9602]],
        at=[
            np.array([[0.0, 0, 0]]),
            np.array([[10.0, 0, 0, 10]]),
            np.array([[0.0, 1, 0, 3], [2, 2, 2, 2]]),
            RECORD,
        ],
        forbid=["reference"],
        mistakes={
            "A full tank overflows, so the shortfall cannot go below 0.": lambda rain: (
                np.cumsum(USE - ROOF * rain, axis=1).max(axis=1)
            ),
            "That is the shortfall on the last day. Keep the greatest so far.": (
                [[300], [0], [160, 0]]
            ),
            "Each millimetre of rain brings ROOF litres.": lambda rain: reference.needs(
                rain / ROOF
            ),
            "Take the day's use and its inflow together, and only then stop at 0.": (
                lambda rain: USE + reference.needs(rain[:, 1:])
            ),
        },
    )


def check_fit(fit):
    a_week = np.array([0, 0, 0, 2, 4, 0.3, 0])
    return mc.check.value(
        fit,
        [[1 / 3, 2 / 3, 2.1], [0.5, 1, 4], [0, 0, 0], [0, 0.5, 3]],
        at=[
            (a_week[:-1], a_week[1:]),
            (np.array([[0.0, 0], [1, 9]]), np.array([[0.0, 3], [4, 5]])),
            (np.zeros(3), np.zeros(3)),
            (np.array([1.0, 3]), np.array([3.0, 0])),
        ],
        mistakes={
            "The mean is over the wet days alone.": (
                [[1 / 3, 2 / 3, 1.05], [0.5, 1, 3], [0, 0, 0]]
            ),
            "The mean is over the wet days of today, not of yesterday.": (
                [[1 / 3, 2 / 3, 2.1], [0.5, 1, 5]]
            ),
            "The order is after_dry, after_wet, mean_rain.": (
                [[2 / 3, 1 / 3, 2.1], [1, 0.5, 4]]
            ),
            "Divide by the pairs with that kind of yesterday, not by all the pairs.": (
                [[1 / 6, 1 / 3, 2.1], [0.25, 0.5, 4], [0, 0, 0]]
            ),
        },
    )


def wet_days(model):
    """The exact distribution of their number, from a 2 by 2 matrix for each day."""
    days = model.shape[1]
    chances = np.zeros((2, days + 1))  # a row for dry and wet, a column for each count
    chances[0, 0] = 1
    for after_dry, after_wet, _ in model.T:
        moves = np.array([[1 - after_dry, 1 - after_wet], [after_dry, after_wet]])
        chances = moves @ chances
        chances[1] = np.roll(chances[1], 1)
    return stats.rv_discrete(values=(range(days + 1), chances.sum(axis=0)))


def weather_views(model):
    """Features of a run, with their distributions. The last day must always be wet."""

    def all_amounts(rain):
        return stats.gamma.cdf(
            np.sum(rain / model[2], axis=1), np.sum(rain > 0, axis=1)
        )

    return {
        "the number of wet days": (
            lambda rain: np.sum(rain > 0, axis=1),
            wet_days(model),
        ),
        "the rain on the last day, which is sure to be wet": (
            lambda rain: rain[:, -1],
            stats.expon(scale=model[2, -1]),
        ),
        "the amounts on all of a run's wet days together, ranked from 0 to 1": (
            all_amounts,
            stats.uniform(),
        ),
    }


def check_weather(weather):
    sure_chances = {
        "wet days as 1, if after_dry is 1 and after_wet is 0": (1, 0),
        "wet days as 1, if both chances are 1": (1, 1),
        "wet days as 1, if both chances go 1, 1, 0, 0, 1": ([1, 1, 0, 0, 1],) * 2,
    }

    def wet_pattern(case):
        model = np.array(np.broadcast_arrays(*sure_chances[case], np.full(5, 4.0)))
        rain = weather(1, model, np.random.default_rng(4))
        return np.sign(np.array(rain, float)) if np.ndim(rain) else rain

    twelve_days = np.linspace([0.1, 0.8, 2], [0.4, 0.6, 9], 12).T
    twelve_days[:2, -1] = 1
    all_wet, all_dry = [[1] * 5], [[0] * 5]
    verdict = mc.check.value(
        wet_pattern,
        [[[1, 0, 1, 0, 1]], all_wet, [[1, 1, 0, 0, 1]]],
        at=list(sure_chances),
        forbid=["reference"],
        mistakes={
            "The day before the first is dry, so the first is wet with "
            "chance after_dry.": [[[0, 1, 0, 1, 0]]],
            "After a wet day, the chance of rain is after_wet.": [all_wet, all_wet],
            "After a dry day, the chance of rain is after_dry.": [all_dry, all_wet],
            "These are the chances that a day is wet, not that it is dry.": [
                all_dry,
                all_dry,
                [[0, 0, 1, 1, 0]],
            ],
            "Each day has a column of the model to itself.": [
                [[1, 0, 1, 0, 1]],
                all_wet,
                all_wet,
            ],
        },
    )
    return verdict and mc.check.sampler(
        lambda n, rng: weather(n, twelve_days, rng),
        weather_views(twelve_days),
        dimension=12,
        evidence=20_000,
        mistakes={
            "rng.exponential takes the mean, not the rate.": stats.expon(scale=1 / 9),
            "That fits the first day's mean_rain. Each day has one.": stats.expon(
                scale=2
            ),
        },
    )


short_record = np.full((3, 20), 2.0)
short_record[1, 3:18] = [0] * 14 + [0.5]  # its worst year needs 1,470 litres


def check_p_value(p_value):
    short_model = np.outer([0.15, 0.5, 4], np.ones(20))
    one_year = reference.lasts(short_model, [1470])[0]
    sure_models = {
        "n = 10, a record with no rain, and a model with none": [0, 0, 4],
        "n = 10, a record with no rain, and a model of daily floods": [1, 1, 1e12],
    }

    def sure_p_value(case):
        model = np.outer(sure_models[case], np.ones(2))
        return p_value(10, model, np.zeros((3, 2)), np.random.default_rng(4))

    verdict = mc.check.value(
        sure_p_value,
        [1, 0],
        at=list(sure_models),
        mistakes={
            "Return the plain share, hits over n, with no 1 added.": [1, 1 / 11],
            "With this model the tank stays full. Use the model that is passed in, and "
            "count the records that need at least as much as the real one.": [1, 1],
            "Here each made-up record needs exactly as much as the record "
            "that is passed "
            "in, and a tie counts.": [0, 0],
            "Return the share of the records, and not their number.": [10, 0],
        },
    )
    return verdict and mc.check.estimator(
        lambda n, rng: p_value(n, short_model, short_record, rng),
        1 - one_year**3,
        n=60,
        require=["weather", "tank_needed"],
        mistakes={
            "Compare like with like: the worst of as many years as the record has.": (
                1 - one_year
            ),
            "This record has three years, not four.": 1 - one_year**4,
            "The worst year is the one that needs the most.": (1 - one_year) ** 3,
        },
    )


def check_fit_by_month(fit_by_month):
    return mc.check.value(
        fit_by_month,
        reference.monthly,
        at=[RECORD, RECORD[1:2]],
        require=["fit"],
        mistakes={
            "A pair belongs to the month of its today, not of its yesterday.": (
                lambda record: reference.monthly(record, MONTH[:-1])
            ),
            "The 1st of a month is a today too: its yesterday is in the "
            "month before.": (
                lambda record: reference.monthly(
                    record, np.where(np.diff(MONTH), 12, MONTH[1:])
                )
            ),
        },
    )


def check_quantile_interval(quantile_interval):
    return mc.check.value(
        quantile_interval,
        [[140, 210, 280], [2300, 2380, 2450], [740, 830, 910], [140, 200, 270]],
        at=[
            (10.0 * (7 * np.arange(n) % n + 1), level)
            for n, level in [(41, 0.5), (250, 0.95), (103, 0.8), (40, 0.5)]
        ],
        mistakes={
            "Python counts from 0, so the kth smallest is at k - 1.": (
                [[150, 220, 290], [2310, 2390, 2460], [750, 840, 920]]
            ),
            "The rank of high is B.ppf(0.975) + 1.": (
                [[140, 210, 270], [2300, 2380, 2440]]
            ),
            "Round n × level up to get the rank of the estimate.": (
                [[140, 200, 280], [2300, 2370, 2450]]
            ),
            "The rank of the estimate is n × level itself, when that is whole.": (
                [[140, 210, 280], [2300, 2380, 2450], [740, 830, 910], [140, 210, 270]]
            ),
            "The estimate is one of the draws, and np.quantile goes between two.": (
                [[140, 210, 280], [2300, 2375.5, 2450]]
            ),
        },
    )


def check_design(design):
    def with_three_sizes(_):
        runs = set()
        for n in 100, 200, 400:
            rng = np.random.default_rng(2)
            runs.add((float(design(RECORD[1:3].copy(), n, rng)), rng.random()))
        if len(runs) == 1:
            raise ValueError("from one seed, they give the very same run. Use n")
        return 0

    def mean_design(_):
        rng = np.random.default_rng(2)
        return np.mean([design(RECORD[1:3].copy(), 250, rng) for _ in range(32)])

    def two_year_quantile(level):
        return [np.interp(level, two_years, reference.tanks)]

    # The mean of 32 runs has a standard error of 0.45%.
    # The 0.975 quantile is 5% higher.
    two_years = reference.lasts(reference.monthly(RECORD[1:3]), reference.tanks)
    verdict = mc.check.value(
        lambda _: design(0 * RECORD, 300, np.random.default_rng(2)),
        [365 * USE],
        at=["a record with no rain"],
        rtol=0.1,
        mistakes={"Fit to the record that is passed in.": [10_000]},
        forbid=["std"],
        require=["fit_by_month", "weather", "tank_needed"],
    )
    verdict = verdict and mc.check.value(
        with_three_sizes, [0], at=["n = 100, 200 and 400"]
    )
    return verdict and mc.check.value(
        mean_design,
        two_year_quantile(0.95),
        at=["2013 and 2014, averaged over 32 runs"],
        rtol=0.03,
        mistakes={
            f"That is near the {level} quantile of the needs, not the 0.95 quantile.": (
                two_year_quantile(level)
            )
            for level in (0.975, 0.9, 0.99, 0.5, 0.05)
        },
    )


def seams_and_copies(record):
    seams = np.count_nonzero(np.diff(record) != 1)
    copies = np.count_nonzero(record[:, np.searchsorted(MONTH, range(12))] < 1000)
    return 100 * seams + copies


def bootstrap_views(years):
    return {
        "how many of a resampled record's months come from the first year": (
            lambda codes: codes % 100,
            stats.binom(12 * years, 1 / years),
        ),
        "how often, within the rows, the next day comes from another year": (
            lambda codes: codes // 100,
            stats.binom(11 * years, 1 - 1 / years),
        ),
    }


def in_bundles(size, bundles):
    """The first year's months, if they are chosen `size` at a time."""
    chosen = np.arange(bundles + 1)
    masses = stats.binom.pmf(chosen, bundles, 1 / 4)
    return stats.rv_discrete(values=(size * chosen, masses))


def check_bootstrap(bootstrap):
    verdict = mc.check.sampler(
        lambda n, rng: bootstrap(
            seams_and_copies, 1000.0 * np.arange(4)[:, None] + np.arange(365), n, rng
        ),
        bootstrap_views(4),
        evidence=4000,
        forbid=["reference"],
        mistakes={
            "That fits whole years. Choose a year for each month.": in_bundles(12, 4),
            "That fits rows that are all alike. Each makes its own choices.": (
                in_bundles(4, 12)
            ),
            "That fits single days. Copy whole months.": stats.binom(4 * 364, 3 / 4),
            "That fits a shuffle. Choose with replacement, so that a "
            "year can repeat.": stats.randint(12, 13),
            "That fits a choice among three of the four years.": stats.binom(48, 1 / 3),
        },
    )
    return verdict and mc.check.value(
        lambda statistic, record, n: bootstrap(
            statistic, record, n, np.random.default_rng(4)
        ),
        [[66_430] * 3],  # with one year to choose from, each resample is that year
        at=[(np.sum, np.arange(365.0)[None], 3)],
    )
