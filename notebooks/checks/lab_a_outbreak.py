"""The checks of lab A. They hold the answers, so try the exercises first."""

import functools
import itertools
import math

import numpy as np
from scipy import sparse, stats

import mcutils as mc

# The lab's model. If you change it in the notebook, change it here too.
NEAR = 0.12
FAR = 0.0075
LARGE = 20


class reference:
    """Second opinions for the checks, by methods other than yours."""

    # The chance of a large outbreak in (corridors, each), from hall_sizes.
    risks = {
        (20, 4): mc.Estimate(0.057261, 0.00023, 1_000_000),
        (8, 10): mc.Estimate(0.558844, 0.00050, 1_000_000),
        (4, 10): mc.Estimate(0.131949, 0.00034, 1_000_000),
    }
    # The same for spread doses, by (doses, the chance that one fails, the factor on
    # NEAR and FAR). These come from simulating the generations, so they test
    # weak_vaccine. The model recommendation rests on them.
    weak_risks = {
        (140, 0.1, 1): mc.Estimate(0.03536, 0.00058, 100_000),
        (140, 0.15, 1): mc.Estimate(0.07921, 0.00085, 100_000),
        (160, 0.2, 1): mc.Estimate(0.03435, 0.00058, 100_000),
        (160, 0.22, 1): mc.Estimate(0.05193, 0.00070, 100_000),
        (160, 0.25, 1): mc.Estimate(0.08361, 0.00088, 100_000),
        (160, 0.1, 1.5): mc.Estimate(0.05882, 0.00074, 100_000),
        (160, 0.2, 1.5): mc.Estimate(0.31143, 0.00146, 100_000),
        (180, 0.1, 1.5): mc.Estimate(0.00133, 0.00012, 100_000),
        (180, 0.2, 1.5): mc.Estimate(0.08082, 0.00086, 100_000),
    }

    @staticmethod
    def links(n, corridors, each, near, far, rng):
        """The two ends of every link in n halls, with people numbered throughout."""
        people = corridors * each
        pairs = np.array(np.triu_indices(people, 1))
        same = pairs[0] // each == pairs[1] // each
        found = []
        for kind, p in (pairs[:, same], near), (pairs[:, ~same], far):
            slots = n * kind.shape[1]
            linked = rng.choice(slots, rng.binomial(slots, p), replace=False)
            hall, pair = np.divmod(linked, max(kind.shape[1], 1))
            found.append(people * hall + kind[:, pair])
        return np.hstack(found)

    @staticmethod
    def clusters(links, people):
        """A label for each person, shared by all who are joined by a path."""
        graph = sparse.coo_array((np.ones(links.shape[1]), links), (people, people))
        return sparse.csgraph.connected_components(graph, directed=False)[1]

    @staticmethod
    def hall_sizes(n, corridors, each, near, far, rng):
        people, sizes = corridors * each, []
        for done in range(0, n, 1000):
            halls = min(1000, n - done)
            links = reference.links(halls, corridors, each, near, far, rng)
            label = reference.clusters(links, halls * people)
            sizes.append(np.bincount(label)[label[::people]])
        return np.concatenate(sizes)

    @staticmethod
    def share_large(n, corridors, each, rng):
        large = reference.hall_sizes(n, corridors, each, NEAR, FAR, rng) >= LARGE
        return large.mean(), large.std() / np.sqrt(n)

    @staticmethod
    def weak_vaccine(n, corridors, each, fails, rng, catching=1):
        """Sizes in the whole hall, if each dose fails with the chance `fails`.

        `catching` multiplies the chances of infection.
        """
        at_risk = rng.random((n, 20, 10)) < fails
        at_risk[:, :corridors, :each] = True
        # Move those at risk to the first rooms, and leave out rooms that nobody needs.
        counts = at_risk.sum(axis=2, keepdims=True)
        rooms = counts.max()
        at_risk = (np.arange(rooms) < counts).ravel()
        links = reference.links(n, 20, rooms, catching * NEAR, catching * FAR, rng)
        label = reference.clusters(links[:, at_risk[links].all(0)], len(at_risk))
        return np.bincount(label)[label[:: 20 * rooms]]

    @staticmethod
    @functools.cache
    def small_hall(corridors, each, near, far):
        """The exact distribution of the size, by letting the cases take turns."""
        people = corridors * each
        if people > 16:  # the work grows exponentially, and would never end
            raise ValueError(f"small_hall takes at most 16 people, and not {people}")

        @functools.cache
        def ending(waiting, left):
            if not any(waiting):
                return np.eye(people)[people - sum(left) - 1]
            home, masses = waiting.index(max(waiting)), 0
            ps = [near if c == home else far for c in range(corridors)]
            for new in itertools.product(*(range(s + 1) for s in left)):
                weight = math.prod(
                    math.comb(s, k) * p**k * (1 - p) ** (s - k)
                    for s, k, p in zip(left, new, ps)
                )
                rows = sorted(
                    (waiting[c] + new[c] - (c == home), left[c] - new[c])
                    for c in range(corridors)
                )
                masses = masses + weight * ending(*zip(*rows))
            return masses

        others = corridors - 1
        masses = ending((1,) + (0,) * others, (each - 1,) + (each,) * others)
        return stats.rv_discrete(values=(np.arange(1, people + 1), masses))

    @staticmethod
    def coverage(runs, chance):
        """The exact coverage of the usual interval, from where it ends."""
        # The estimates that cover lie between the two roots of a quadratic.
        k = 1.96**2 / runs
        low, high = np.sort(np.roots([1 + k, -2 * chance - k, chance**2])) * runs
        return np.diff(stats.binom.cdf([low, high], runs, chance)).item()


def well_mixed(people, p):
    return reference.small_hall(1, people, p, 0)


def check_infection_chance(infection_chance):
    return mc.check.value(
        infection_chance,
        [0.3, 0.51, 0, [0.5, 0.875, 0.96875]],
        at=[(1, 0.3), (2, 0.3), (0, 0.3), (np.array([1, 3, 5]), 0.5)],
        mistakes={
            "Adding the chances counts twice a person whom two cases infect.": (
                [0.3, 0.6]
            ),
            "That is the chance that all the cases infect them. One is enough.": (
                lambda cases, p: p**cases
            ),
            "That is the chance of escaping every case.": lambda cases, p: (
                (1 - p) ** cases
            ),
            "That is the chance that exactly one case infects them. More may do so.": (
                lambda cases, p: cases * p * (1 - p) ** (cases - 1)
            ),
            "One case is escaped with chance 1 - p, not p.": lambda cases, p: (
                1 - p**cases
            ),
        },
    )


def sizes_with_no_recovery(people, p):
    reached, masses = [0, 1] + [0] * people, []
    for ill in range(1, people + 1):
        new = stats.binom.pmf(range(people - ill + 1), people - ill, 1 - (1 - p) ** ill)
        masses.append(reached[ill] * new[0])
        for more, chance in enumerate(new[1:], 1):
            reached[ill + more] += reached[ill] * chance
    return stats.rv_discrete(values=(range(1, people + 1), masses))


def check_outbreaks(outbreaks):
    def judge_group(people, p, evidence):
        label = f"the sizes for {people} people, with p = {p}"
        return mc.check.sampler(
            lambda n, rng: outbreaks(n, people, p, rng),
            {label: (lambda sizes: sizes, well_mixed(people, p))},
            evidence=evidence,
            require=["infection_chance"],
            mistakes={
                "The first case is one of the people, and not an extra.": (
                    well_mixed(people + 1, p)
                ),
                "That is the first generation alone. Go on until one has no cases.": (
                    stats.binom(people - 1, p, loc=1)
                ),
                "Old cases recover. Only this generation's cases infect anyone.": (
                    sizes_with_no_recovery(people, p)
                ),
                "These sizes fit 12 people with p = 0.15. Use the arguments.": (
                    well_mixed(12, 0.15)
                ),
            },
        )

    verdict = judge_group(12, 0.15, 40_000)
    return verdict and judge_group(6, 0.4, 4000)


def check_hall_outbreaks(hall_outbreaks):
    def judge_hall(corridors, each, near, far, evidence):
        def exact(near, far):
            return reference.small_hall(corridors, each, near, far)

        label = (
            f"the sizes for {corridors} corridors of {each}, near {near} and far {far}"
        )
        return mc.check.sampler(
            lambda n, rng: hall_outbreaks(n, corridors, each, near, far, rng),
            {label: (lambda sizes: sizes, exact(near, far))},
            evidence=evidence,
            forbid=["reference"],
            mistakes={
                "A case on your own corridor is near, and must not count as far too.": (
                    exact(near + far - near * far, far)
                ),
                "The illness never leaves the first corridor.": well_mixed(each, near),
                "near and far have changed places.": exact(far, near),
                "These sizes fit NEAR and FAR. Use the arguments.": exact(NEAR, FAR),
            },
        )

    verdict = judge_hall(3, 4, 0.4, 0.1, 20_000)
    return verdict and judge_hall(2, 5, 0.25, 0.04, 6000)


def check_risk(risk):
    def share_of_ten(hall):
        result = risk(10, *sure_halls[hall], np.random.default_rng(3))
        return result.value if isinstance(result, mc.Estimate) else result[0]

    sure_halls = {"one corridor of 19": (1, 19), "one corridor of 200": (1, 200)}
    verdict = mc.check.estimator(
        lambda n, rng: risk(n, 4, 10, rng),
        reference.risks[4, 10],
        n=200,
        error_bar=True,
        require=["hall_outbreaks"],
        mistakes={"An outbreak of exactly 20 is large too.": 0.1169},
    )
    return verdict and mc.check.value(
        share_of_ten,
        [0, 1],
        at=list(sure_halls),
        mistakes={"Pass on both corridors and each to hall_outbreaks.": [0, 0]},
    )


def covering(runs, chance, z=1.96, knows_chance=False):
    share = np.arange(runs + 1) / runs
    variance = chance * (1 - chance) if knows_chance else share * (1 - share)
    covers = abs(share - chance) <= z * np.sqrt(variance / runs)
    return stats.binom.pmf(range(runs + 1), runs, chance) @ covers


def check_coverage(coverage):
    verdict = mc.check.estimator(
        lambda n, rng: coverage(n, 100, 0.05, rng),
        reference.coverage(100, 0.05),
        n=500,
        mistakes={
            "A pilot does not know the true chance: its error bar uses "
            "its own share.": (covering(100, 0.05, knows_chance=True)),
            "The intervals are too short. Each reaches 1.96 standard errors "
            "either way, "
            "and a pilot's standard error divides by runs, not by n.": covering(
                100, 0.05, 1
            ),
        },
    )
    return verdict and mc.check.value(
        lambda n, runs, chance: coverage(n, runs, chance, np.random.default_rng(3)),
        [reference.coverage(20, 0.02)],
        at=[(40_000, 20, 0.02)],
        rtol=0.05,
        mistakes={
            "That fits pilots of 100. Use runs.": [covering(100, 0.02)],
            "That fits a chance of 0.05. Use the one passed in.": [covering(20, 0.05)],
        },
    )


def check_runs_needed(runs_needed):
    return mc.check.value(
        runs_needed,
        [1309, 655, 8, 4891, 16],
        at=[
            (0.08, 0.05, 4),
            (0.03, 0.05, 3),
            (0.4, 0.05, 2),
            (0.064, 0.05, 4),
            (0.5, 0.25, 2),
        ],
        mistakes={
            "Round up: the smaller whole number falls just short.": (
                [1308, 654, 7, 4890]
            ),
            "Round up, and not to the nearest whole number.": [1308, 655, 8, 4890],
            "Round up to a whole number.": lambda share, target, z: (
                share * (1 - share) * (z / (share - target)) ** 2
            ),
            "The variance of one run comes from share, not target.": (
                [845, 1069, 2, 3878]
            ),
            "Solving for n squares z as well as the gap.": [328, 219, 4, 1223],
            "A gap of exactly z standard errors is enough.": [1309, 655, 8, 4891, 17],
        },
    )


def audit_with(
    uniforms,
    p,
    k,
    *,
    infected=np.less,
    count=0,
    tail=0,
    own_error=False,
    columns=0,
    rows=0,
):
    share = np.mean(np.count_nonzero(infected(uniforms, p), axis=1) >= k + count)
    theta = stats.binom.sf(k - 1 + tail, columns or uniforms.shape[1], p)
    variance = share * (1 - share) if own_error else theta * (1 - theta)
    return (share - theta) / np.sqrt(variance / (rows or len(uniforms)))


def check_audit(audit):
    audit_rows = np.array([[1, 2, 9], [6, 7, 8], [3, 4, 1], [7, 2, 3]]) / 10
    audit_mistakes = {
        "sf(k) is the chance of more than k, and leaves out k itself.": {"tail": 1},
        "A row with exactly k infected counts too.": {"count": 1},
        "Exactly k counts too, both in the share and in θ.": {"count": 1, "tail": 1},
        "The standard error comes from θ, not from the share.": {"own_error": True},
        "A uniform that equals p is not below it.": {"infected": np.less_equal},
        "A neighbour is infected if the uniform is below p.": {"infected": np.greater},
        "That fits nine neighbours. Take their number from the array.": {"columns": 9},
        "That fits 2,000 rows. Take their number from the array.": {"rows": 2000},
    }
    return mc.check.value(
        audit,
        [1, 0.6960492, -0.2046214, 0.1652434],
        at=[
            (audit_rows, 0.5, 2),
            (audit_rows, 0.25, 1),
            (audit_rows.T, 0.55, 3),
            (audit_rows, 0.3, 2),
        ],
        mistakes={
            hint: lambda *case, change=change: audit_with(*case, **change)
            for hint, change in audit_mistakes.items()
        }
        | {"Keep the sign of the gap.": lambda *case: abs(audit_with(*case))},
    )


def by_corridor(doses):
    return 20 - doses // 10, 10


def spread(doses):
    return 20, 10 - doses // 20


def no_risk(doses):
    return 2, 3


def hopeless_below_180(doses):
    return (8, 10) if doses == 180 else (1, 60)


def fails_only_at_100(doses):
    return by_corridor(140 if doses == 100 else 180)


def check_fewest_doses(fewest_doses):
    # The risks lie far from these targets: luck changes an answer under once in 10⁸.
    return mc.check.value(
        lambda plan, target, z, n: fewest_doses(
            plan, target, z, n, np.random.default_rng(4)
        ),
        [120, 160, 200, 180, 200, 0, 120],
        at=[
            (spread, 0.18, 3, 500),
            (by_corridor, 0.28, 2, 500),
            (hopeless_below_180, 0.95, 20, 50),
            (hopeless_below_180, 0.95, 20, 1200),
            (hopeless_below_180, 0.95, 1000, 50),
            (no_risk, 0, 3, 10),
            (fails_only_at_100, 0.28, 2, 500),
        ],
        require=["risk", "rng.spawn"],
        mistakes={
            "That is the first level to fail. Return the last to pass.": (
                [100, 140, 180, 160, 180]
            ),
            "Add z standard errors to the share before you compare.": (
                [120, 160, 180, 180, 180]
            ),
            "The error bars are too small for this n. Give risk the n passed in.": (
                [120, 160, 180, 180, 200]
            ),
            "The error bars are too large for this n. Give risk the n passed in.": (
                [120, 160, 200, 200, 200]
            ),
            "The last level to try is 0 doses, and range stops short of its end.": (
                [120, 160, 200, 180, 200, 20]
            ),
            "A level that lands exactly on the target passes.": (
                [120, 160, 200, 180, 200, 200, 120]
            ),
            "Go downwards, and stop at the first level that fails.": (
                [120, 160, 200, 180, 200, 0, 0]
            ),
        },
    )
