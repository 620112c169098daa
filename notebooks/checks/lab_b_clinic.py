"""The checks of lab B. They hold the answers, so try the exercises first."""

import heapq

import numpy as np
from scipy import stats

import mcutils as mc

# The lab's model. If you change it in the notebook, change it here too.
TOP_RATE = 13 / 60
CLOSE = 600
LONG = 30
EARLY, LATE = (0, 360), (240, np.inf)
KINDS = stats.uniform(5, 10), stats.weibull_min(2, scale=30)


def arrival_rate(t):
    return np.interp(t, [0, 30, 90, 210, 360, 600], [8, 13, 13, 6, 3, 2]) / 60


class reference:
    """Second opinions for the checks, by methods other than yours."""

    proposals = {
        "hire for 8:00": "hire the fifth doctor, but for the early shift.",
        "move to 8:00": "hire nobody, and move one doctor from the late shift to the "
        "early one. That leaves a single doctor on duty from 14:00.",
    }
    rotas = {
        "as now": [EARLY, EARLY, LATE, LATE],
        "hire for 10:00": [EARLY, EARLY, (120, 480), LATE, LATE],
        "hire for 8:00": [EARLY, EARLY, EARLY, LATE, LATE],
        "move to 8:00": [EARLY, EARLY, EARLY, LATE],
        "hire and move": [EARLY, EARLY, EARLY, EARLY, LATE],
    }
    # Long waits a day, over 200,000 days of draw_times, draw_lengths and queue.
    long_runs = {
        "as now": mc.Estimate(20.274, 0.031, 200_000),
        "hire for 10:00": mc.Estimate(13.135, 0.029, 200_000),
        "hire for 8:00": mc.Estimate(2.974, 0.016, 200_000),
        "move to 8:00": mc.Estimate(4.183, 0.017, 200_000),
    }
    long_saving = mc.Estimate(8.952, 0.023, 200_000)  # hire for 10:00, less the move
    # The same over 100,000 days with 10% more patients.
    busier_runs = {
        "hire for 8:00": mc.Estimate(5.681, 0.032, 100_000),
        "move to 8:00": mc.Estimate(7.379, 0.034, 100_000),
    }
    # The same by the mean numbers of patients before 11:30 and after, which the model
    # puts at 37.25 and 21.25. The model recommendation rests on these.
    morning_runs = {
        (39, 21.25): {"move to 8:00": mc.Estimate(5.343, 0.063, 20_000)},
        (40, 21.25): {"move to 8:00": mc.Estimate(6.114, 0.068, 20_000)},
        (41, 21.25): {"hire for 8:00": mc.Estimate(5.733, 0.071, 20_000)},
        (42, 21.25): {"hire for 8:00": mc.Estimate(6.512, 0.076, 20_000)},
        (41.39, 23.61): {"hire for 8:00": mc.Estimate(5.964, 0.073, 20_000)},
        (44.33, 14.88): {
            "move to 8:00": mc.Estimate(9.588, 0.091, 20_000),
            "hire for 8:00": mc.Estimate(9.089, 0.089, 20_000),
            "hire and move": mc.Estimate(1.258, 0.028, 20_000),
        },
    }
    # The minutes waited in a day by all who arrive after 14:00: ten, on average.
    afternoon_runs = {
        "as now": mc.Estimate(8.57, 0.09, 50_000),
        "move to 8:00": mc.Estimate(105.74, 0.70, 50_000),
    }

    grid = np.linspace(0, 150, 3001)
    cdf = 0.8 * KINDS[0].cdf(grid) + 0.2 * KINDS[1].cdf(grid)

    @staticmethod
    def from_cdf(grid, cdf):
        """A SciPy distribution, from its cdf on a fine grid."""
        return stats.rv_histogram((np.diff(cdf), grid), density=False)()

    @staticmethod
    def expected(rate, end):
        """A grid of times, and the mean number of arrivals up to each."""
        t = np.linspace(0, end, 1201)
        return t, np.r_[0, np.cumsum(rate((t[1:] + t[:-1]) / 2) * np.diff(t))]

    @staticmethod
    def draw_lengths(n, rng):
        return np.interp(rng.random(n), reference.cdf, reference.grid)

    @staticmethod
    def draw_times(rate, end, rng):
        t, so_far = reference.expected(rate, end)
        shares = np.sort(rng.random(rng.poisson(so_far[-1])))
        return np.interp(shares * so_far[-1], so_far, t)

    @staticmethod
    def queue(times, lengths, rota):
        """The doctors stand in a line of their own, and leave it to go home."""
        line = sorted((start, place, end) for place, (start, end) in enumerate(rota))
        called = []
        for time, length in zip(np.array(times).tolist(), np.array(lengths).tolist()):
            while (now := max(time, line[0][0])) >= line[0][2]:
                heapq.heappop(line)
            heapq.heapreplace(line, (now + length, *line[0][1:]))
            called.append(now)
        return np.subtract(called, times)

    @staticmethod
    def day(rng, rate=arrival_rate):
        times = reference.draw_times(rate, CLOSE, rng)
        return times, reference.draw_lengths(len(times), rng)

    @staticmethod
    def count_long(n, rota, rng):
        waits = [reference.queue(*reference.day(rng), rota) for _ in range(n)]
        return mc.estimate([np.count_nonzero(day > LONG) for day in waits])

    @staticmethod
    def views(rate, end):
        """The four features of a day that stage 2 looks at, with distributions."""
        t, so_far = reference.expected(rate, end)
        soon, few = reference.expected(rate, 120)  # a finer grid, for the first arrival
        exact = {
            "your first entry, the earliest time": reference.from_cdf(
                soon, -np.exp(-few)
            ),
            "your last entry, the latest time": reference.from_cdf(t, np.exp(so_far)),
            "the number of patients in a day": stats.poisson(so_far[-1]),
            "the number before minute 120": stats.poisson(few[-1]),
        }
        return {
            label: (lambda rows, i=i: rows[:, i], exact[label])
            for i, label in enumerate(exact)
        }


class Lengths(stats.rv_histogram):
    """Kept on a grid, although a consultation has no longest length."""

    def _get_support(self):
        return 0, np.inf


def check_consultations(consultations):
    length_grid = np.linspace(0, 500, 10_001)
    routine_cdf, complex_cdf = (kind.cdf(length_grid) for kind in KINDS)

    def mixture(routine=0.8 * routine_cdf, rest=0.2 * complex_cdf):
        return Lengths((np.diff(routine + rest), length_grid), density=False)()

    return mc.check.sampler(
        consultations,
        mixture(),
        evidence=100_000,
        draw_from=["random"],
        forbid=["ppf", "rvs", "reference"],
        mistakes={
            "Four in five are routine, not complex.": mixture(
                0.2 * routine_cdf, 0.8 * complex_cdf
            ),
            "The uniform that chose the kind is no longer uniform: "
            "draw another.": mixture(
                np.minimum(routine_cdf, 0.8), np.maximum(complex_cdf, 0.8)
            ),
            "The routine lengths run from 5 to 20, and should end at 15.": mixture(
                routine=0.8 * stats.uniform.cdf(length_grid, 5, 15)
            ),
            "The complex lengths are exponential: undo the square in F too.": mixture(
                rest=0.2 * stats.expon.cdf(length_grid, scale=30)
            ),
            "In the complex lengths, the 30 belongs outside the square root.": mixture(
                rest=0.2 * stats.weibull_min.cdf(length_grid, 2, scale=30**0.5)
            ),
        },
    )


def day_features(times):
    return times[0], times[-1], len(times), np.sum(np.less(times, 120))


def falling_rate(t):
    return np.interp(t, [0, 150], [0.6, 0.1])


def require_one_day(times, end):
    """Faults that show in a single day, each told in its own words."""
    if times.ndim != 1:
        raise ValueError("return a flat array of times")
    if len(times) == 0:
        raise ValueError("a day came back with no patients, where dozens are due")
    if np.any(np.diff(times) < 0):
        raise ValueError("the times are not in increasing order")
    if times[0] < 0 or times[-1] > end:
        raise ValueError("a time lies outside the range from 0 to end")


def check_arrivals(arrivals):
    def judge_form(rate, top, end):
        def sixty_days(_):
            rng = np.random.default_rng(4)
            for _ in range(60):
                times = arrivals(rate, top, end, rng)
                if times is None or times is ...:
                    return times  # for the checker to report
                require_one_day(np.asarray(times), end)
            return 0

        return mc.check.value(sixty_days, [0], at=[f"end = {end}"])

    def judge_day(rate, top, end, evidence):
        due = reference.expected(rate, end)[1][-1]
        views = reference.views(rate, end)
        counts_first = sorted(views, key=lambda label: "number" not in label)
        return judge_form(rate, top, end) and mc.check.sampler(
            lambda n, rng: [
                day_features(arrivals(rate, top, end, rng)) for _ in range(n)
            ],
            {f"{label}, with end = {end}": views[label] for label in counts_first},
            dimension=4,
            evidence=evidence,
            forbid=["reference"],
            mistakes={
                "The number of candidates is Poisson, and not fixed.": stats.binom(
                    round(top * end), due / round(top * end)
                ),
                "That is as many as the candidates. Reject some, and replace none.": (
                    stats.poisson(top * end)
                ),
                "That is the number of rejected candidates: turn the "
                "comparison round.": stats.poisson(top * end - due),
                "Keep a candidate with chance rate / top, and not rate.": (
                    stats.poisson(top * due)
                ),
            },
        )

    verdict = judge_day(arrival_rate, TOP_RATE, CLOSE, 4000)
    return verdict and judge_day(falling_rate, 0.6, 150, 2000)


def check_waiting_times(waiting_times):
    always = (0, np.inf)
    small_days = [
        ([0, 2, 30], [10, 5, 5], [always]),
        ([0, 1, 2, 3], [20, 5, 5, 5], [always, always]),
        ([0, 1, 2], [30, 30, 5], [always, (10, np.inf)]),
        ([0, 1, 12, 13], [5, 20, 5, 5], [(0, 10), always]),
        ([8, 9], [15, 5], [(0, 10), (20, np.inf)]),
        ([0, 1, 15, 25], [10, 2, 30, 5], [always, (0, 20)]),
        ([0.5, 1], [2.25, 5], [always]),
        ([0, 10], [30, 5], [always, (0, 10)]),
        ([0, 1, 2], [30, 14, 5], [always, (0, 10)]),
        ([0, 1, 2], [30, 9, 5], [always, (0, 10)]),
    ]
    small_waits = [[0, 8, 0], [0, 0, 4, 8], [0, 9, 28], [0, 0, 9, 13], [0, 11], [0] * 4]
    small_waits += [[0, 1.75], [0, 20], [0, 0, 28], [0, 0, 28]]
    return mc.check.value(
        waiting_times,
        small_waits,
        at=[
            (np.array(a, float), np.array(b, float), rota) for a, b, rota in small_days
        ],
        forbid=["reference"],
        mistakes={
            "A wait ends when the consultation starts.": lambda a, b, rota: (
                reference.queue(a, b, rota) + b
            ),
            "A doctor whose shift has ended takes nobody new.": lambda a, b, rota: (
                reference.queue(a, b, [(start, np.inf) for start, _ in rota])
            ),
            "A doctor who is idle when the shift ends goes home too.": [
                *small_waits[:3],
                [0, 0, 0, 8],
                *small_waits[4:7],
                [0, 0],
            ],
            "Fractions of a minute are lost. Is an array of integers holding times?": [
                *small_waits[:6],
                [0, 1],
            ],
            "No consultation begins at the very end of a shift.": [
                *small_waits[:7],
                [0, 0],
            ],
            "Compare the shift's end with the consultation's start, not the arrival.": [
                *small_waits[:8],
                [0, 0, 13],
                [0, 0, 8],
            ],
            "A doctor who comes free just as the shift ends takes nobody new.": [
                *small_waits[:9],
                [0, 0, 8],
            ],
            "Those are the times at which consultations start. "
            "Subtract the arrivals.": (
                lambda a, b, rota: reference.queue(a, b, rota) + a
            ),
            "In a tie, the doctor who comes first in the rota takes the patient.": (
                lambda a, b, rota: reference.queue(a, b, rota[::-1])
            ),
            "A doctor is not free until their shift starts.": lambda a, b, rota: (
                reference.queue(a, b, [(0, end) for _, end in rota])
            ),
        },
    )


def check_steady_wait(steady_wait):
    mean = 0.8 * KINDS[0].mean() + 0.2 * KINDS[1].mean()
    mean_square = 0.8 * KINDS[0].moment(2) + 0.2 * KINDS[1].moment(2)
    rate = 1 / 30
    return mc.check.estimator(
        steady_wait,
        rate * mean_square / (2 * (1 - rate * mean)),
        n=1000,
        require=["consultations", "waiting_times"],
        mistakes={
            # With gaps this short the queue only grows, by a known amount a patient.
            "Times are in minutes, not hours.": 999 / 2 * (mean - 1 / 2),
            "That fits a mean gap of 2 minutes. Two an hour is 30.": 999
            / 2
            * (mean - 2),
            "The patients all arrive at nearly the same time. "
            "rng.exponential takes the "
            "mean gap, not the rate, and the times are the running total "
            "of the gaps.": (999 / 2 * (mean - 1 / 30)),
            "The gaps between arrivals are random, and not all 30 minutes.": 1.11,
        },
    )


def value_of(result):
    """The estimate in an Estimate, or in a pair."""
    return np.ravel(getattr(result, "value", result))[0]


def check_long_waits(long_waits):
    def with_no_waits(_):
        result = long_waits(4, [(0, np.inf)] * 30, np.random.default_rng(4))
        if value_of(result) != 0:
            raise ValueError(
                "nobody waits, so the answer should be 0, and it is not. The rota "
                "that is passed in must reach waiting_times"
            )
        return 0

    verdict = mc.check.estimator(
        lambda n, rng: long_waits(n, reference.rotas["as now"], rng),
        reference.long_runs["as now"],
        n=16,
        error_bar=True,
        error_hint="It should come from n counts, each of a new day: days, "
        "not patients.",
        require=["arrivals", "consultations", "waiting_times"],
        mistakes={
            "Count the patients who wait long, and do not take their share.": 0.334
        },
    )
    return verdict and mc.check.value(with_no_waits, [0], at=["30 doctors on all day"])


def count_between(clock, first, last, after=np.less_equal, before=np.less):
    return [np.sum(after(first, now) & before(now, last)) for now in clock]


def check_waiting_room(waiting_room):
    small_day = np.array([0.0, 2, 4, 30]), np.array([0.0, 8, 11, 0])
    return mc.check.value(
        waiting_room,
        [[0, 1, 2, 1, 0], [0, 1, 1], [1, 3, 2, 0]],
        at=[
            (*small_day, np.array([1, 3, 5, 12, 40])),
            (*small_day, np.array([0, 2, 10])),
            (
                np.array([5.0, 6, 6.5]),
                np.array([3.0, 9, 20]),
                np.array([5.5, 7, 9, 27]),
            ),
        ],
        mistakes={
            "A patient whose consultation starts at this instant is no "
            "longer waiting.": (
                lambda t, w, clock: count_between(clock, t, t + w, before=np.less_equal)
            ),
            "A patient counts from the very instant of arrival.": (
                lambda t, w, clock: count_between(clock, t, t + w, after=np.less)
            ),
            "Count a patient at the instant of arrival, and not at that "
            "of the start.": (
                lambda t, w, clock: count_between(
                    clock, t, t + w, np.less, np.less_equal
                )
            ),
            "A wait is a length of time. The consultation starts at "
            "arrival plus wait.": (lambda t, w, clock: count_between(clock, t, w)),
            "That counts those who have yet to arrive, too.": (
                lambda t, w, clock: count_between(clock, 0, t + w)
            ),
        },
    )


def check_days_needed(days_needed):
    return mc.check.value(
        lambda error, n, half_width: days_needed(
            mc.Estimate(5.0, error, n), half_width
        ),
        [2135, 930, 97, 64],
        at=[(2.0, 50, 0.6), (1.1, 50, 0.5), (0.5, 100, 1.0), (0.5, 16, 0.49)],
        mistakes={
            "Round up: the smaller whole number falls just short.": [2134, 929, 96],
            "Round up, and not to the nearest whole number.": [2134, 930, 96],
            "Round up to a whole number.": lambda e, n, half: (
                n * (1.96 * e / half) ** 2
            ),
            "A standard error is not the spread of one day: undo the √n.": [43, 19, 1],
            "The error falls as 1/√n, so the ratio must be squared.": [327, 216, 98],
            "The half-width is 1.96 standard errors, and not one.": [556],
            "The half-width is 1.96 standard errors, and not two.": [2223],
            "An interval of exactly that half-width is enough.": [2135, 930, 97, 65],
        },
    )


def check_saving(saving):
    rotas = reference.rotas

    def against_itself(_):
        for n in 4, 5:
            result = saving(
                n, rotas["as now"], rotas["as now"], np.random.default_rng(n)
            )
            if result is None or result is ...:
                return result  # for the checker to report
            if value_of(result) != 0:
                raise ValueError(
                    "the saving should be exactly 0, and it is not. Use both "
                    "arguments, on the same patients"
                )
        return 0

    verdict = mc.check.value(against_itself, [0], at=["the present rota, twice"])
    return verdict and mc.check.estimator(
        lambda n, rng: saving(n, rotas["hire for 10:00"], rotas["move to 8:00"], rng),
        reference.long_saving,
        n=12,
        error_bar=True,
        error_hint="It should come from n differences, each taken within one new day.",
        max_sd=11,
        require=["waiting_times"],
        mistakes={
            "The sign is wrong: take rota minus other.": -reference.long_saving.value
        },
    )
