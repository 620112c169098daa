"""The checks of lab E. They hold the answers, so try the exercises first."""

from dataclasses import replace

import numpy as np
from scipy import special, stats

import mcutils as mc

year, volume = mc.datasets.nile()
stories = {
    "same": np.zeros((1, 100)),
    "drift": stats.zscore([year], axis=1),
    "drop": stats.zscore(1.0 * (year >= year[1:, None]), axis=1),
}

# Small and awkward cases, which the checks share.
ramp = np.arange(400.0)
tiny_y = np.array([5, 4, 1, 2, 0.0])
tiny_X = stats.zscore(np.triu(np.ones((4, 5)), 1), axis=1)
tiny_chain = np.array([[2, -1, 0], [2.5, -1.5, 0.4]])


def normal(e):
    return -(e**2 + np.log(2 * np.pi)) / 2


def student(e):
    return np.log(3 / 8) - 2.5 * np.log1p(e**2 / 4)


class reference:
    """Stand-ins for stages 3, 4, 5 and 8, so that a student who is stuck can go on."""

    @staticmethod
    def joint(theta, X, y, log_error):
        """In units of sigma, b and the residuals have standard densities."""
        level, slope = np.divide(theta[:2], np.exp(theta[2]))
        residuals = y / np.exp(theta[2]) - level - slope * X
        change_of_units = (len(y) + 1) * theta[2]
        standard = normal(slope) + log_error(residuals).sum(axis=1)
        return standard - change_of_units - np.log(len(X))

    @staticmethod
    def walk(log_density, start, moves, u):
        """A proposal must clear a bar, which lies -log(u) below the present height."""
        path = [(log_density(start), np.asarray(start))]
        for move, slack in zip(moves, -np.log(u)):
            height, point = path[-1]
            offer = log_density(point + move), point + move
            path.append(offer if offer[0] > height - slack else path[-1])
        return np.array([point for _, point in path[1:]])

    @staticmethod
    def rows(chain, X, y, log_error):
        logs = np.array([reference.joint(theta, X, y, log_error) for theta in chain])
        return np.exp(logs - np.logaddexp.reduce(logs, axis=1, keepdims=True))

    @staticmethod
    def below(chain, X, y, ahead, level):
        centres = chain[:, :1] + np.outer(chain[:, 1], ahead)
        chances = stats.t.cdf(level, 4, centres, np.exp(chain[:, 2:]))
        return np.average(chances, 1, weights=reference.rows(chain, X, y, student))


def exact_factors(X, y, g):
    """Each row's log Bayes factor, less the log of the number of rows."""
    m = len(y)
    explained = (stats.zscore(X, axis=1) @ stats.zscore(y) / m) ** 2
    left = 1 - explained * g / (1 + g)
    return -np.log(len(X)) - np.log1p(g) / 2 - (m - 1) / 2 * np.log(left)


def check_log_factor(log_factor):
    mistaken = {
        "The formula has R², and this uses R.": -2.298212,
        "The formula has 1 − R², and this uses R².": -0.82192876,
        "The power on top is (m − 2)/2, not (m − 1)/2.": 2.8516504,
        "The power underneath is (m − 1)/2, not (m − 2)/2.": 2.1387378,
        "The two powers are swapped.": 3.2373501,
        "Dividing by a number subtracts its logarithm.": 4.8386356,
        "Underneath, only g is multiplied by 1 − R². "
        "The 1 is added afterwards.": 2.758625,
        "Use the argument g: it need not equal m.": 1.5951639,
        "Take natural logarithms, and not those to base 10.": 0.76133478,
        "That is R = 1, from the diagonal of the matrix. Take entry [0, 1].": 3.2958369,
    }
    verdict = mc.check.value(
        log_factor,
        [1.7530381],
        at=[(np.array([0, 0, 1, 1, 1.0]), tiny_y, 8)],
        mistakes={hint: [values] for hint, values in mistaken.items()},
        forbid=["exact_factors", "exact_rows"],
    )
    return verdict and mc.check.value(
        log_factor,
        lambda x, y, g: exact_factors(x[None], y, g)[0],
        at=[(ramp[:3], tiny_y[:3], 100), (ramp, ramp + 9 * np.sin(ramp), 1000)],
    )


def exact_weighing(X, y, g):
    logs = exact_factors(X, y, g)
    total = np.logaddexp.reduce(logs)
    return np.r_[total, np.exp(logs - total)]


def story_by(combine):
    return lambda X, y, g: np.r_[
        combine(exact_factors(X, y, g) + np.log(len(X))), exact_weighing(X, y, g)[1:]
    ]


def chances_by(convert):
    return lambda X, y, g: np.r_[
        exact_weighing(X, y, g)[0], convert(exact_factors(X, y, g) + np.log(len(X)))
    ]


def check_weigh(weigh):
    def log_factor_then_chances(X, y, g):
        log_b, chances = weigh(X, y, g)
        if np.ndim(log_b) > np.ndim(chances):
            raise ValueError(
                "return the log Bayes factor first, then the probabilities"
            )
        return np.r_[log_b, chances]

    mistaken = {
        "Average the factors, and not their logarithms.": story_by(np.mean),
        "Average the factors: do not take the largest.": story_by(np.max),
        "Average the factors: you have their sum.": story_by(special.logsumexp),
        "The first number is B itself: return its logarithm.": story_by(
            lambda logs: np.exp(logs).mean()
        ),
        "Those are the logarithms of the probabilities.": chances_by(
            special.log_softmax
        ),
        "The probabilities follow the factors, and not their logarithms.": chances_by(
            lambda logs: logs / logs.sum()
        ),
        "Divide each factor by the factors' sum, not the average.": chances_by(
            lambda logs: len(logs) * special.softmax(logs)
        ),
    }
    verdict = mc.check.value(
        log_factor_then_chances,
        exact_weighing,
        at=[(np.triu(np.ones((4, 5)), 1), tiny_y, 8)],
        rtol=1e-5,
        require=["log_factor"],
        mistakes=mistaken,
    )
    return verdict and mc.check.value(
        log_factor_then_chances,
        exact_weighing,
        at=[
            (ramp[None, :5], tiny_y, 100),
            (np.array([ramp, ramp**1.01]), ramp + 9 * np.sin(ramp), 1000),
        ],
        rtol=1e-5,
    )


def check_log_joint(log_joint):
    cases = [
        (np.array([2, -1, 0.0]), tiny_X[1:2], tiny_y, normal),
        (np.array([2, -1, 0.0]), tiny_X, tiny_y, normal),
        (np.array([2.5, -1.5, 0.4]), tiny_X, tiny_y, student),
        (np.array([900, 50, 5.0]), stories["same"], volume, student),
    ]
    mistaken = {
        "The prior of the row, 1/K, is missing.": [-10.833235, -9.4647171],
        "The prior of the row is 1/K, so its logarithm is subtracted.": (
            [-10.140088, -8.7715699]
        ),
        "K is the number of rows of X, and not the number of years.": (
            [-12.442673, -11.074155]
        ),
        "One 1/σ is missing: the prior of b has its own, and there is no Jacobian.": (
            [-11.126382, -9.7578643]
        ),
        "The likelihood's factors of 1/σ are missing: there is one for each year.": (
            [-9.5263823, -8.1578643]
        ),
        "The likelihood has a 1/σ for each year, and not one in all.": (
            [-9.9263823, -8.5578643]
        ),
        "All the factors of 1/σ are missing.": [-9.1263823, -7.7578643],
        "The prior of b is normal, whatever log_error is.": [-11.646126, -10.277608],
        "The prior of b is missing.": [-9.7019487, -8.3334307],
        "In the prior of b, divide b by σ.": [-12.145887, -10.777369],
        "Keep the normal density's constant in the prior of b.": (
            [-10.607444, -9.2389257]
        ),
        "Use log_error for the errors: they need not be normal.": (
            [-11.134254, -9.7369211]
        ),
        "Divide the residuals by σ.": [-13.406878, -10.960579],
        "The residual is y − a − bx, with a minus before b.": [-16.763438, -18.874624],
        "The third parameter is log σ, and not σ.": [-20.540006, -14.703984],
    }
    verdict = mc.check.value(
        log_joint,
        [[-11.526382, -10.157864]],
        at=[(np.array([2.5, -1.5, 0.4]), tiny_X[:2], tiny_y, student)],
        mistakes={hint: [values] for hint, values in mistaken.items()},
        forbid=["reference"],
    )
    return verdict and mc.check.value(
        log_joint,
        [
            [-8.9404171],
            [-12.3999256, -10.3267115, -13.1844495, -12.8999256],
            [-12.2195295, -10.8510115, -12.6497468, -12.6063136],
            [-664.470017],
        ],
        at=cases,
    )


def check_metropolis(metropolis):
    def steps_on_a_bowl(start, moves, u, width=1):
        calls = []

        def bowl(point):
            calls.append(point)
            return -1000 - np.sum(np.divide(point, width) ** 2) / 2

        chain = metropolis(bowl, start, moves, u)
        if len(calls) > len(u) + 1:
            raise ValueError(f"{len(u)} steps called log_density {len(calls)} times")
        if np.shape(chain)[:1] == (len(u) + 1,):
            raise ValueError(
                "there is one record too many: the start is not one of them"
            )
        if np.ndim(chain) > 0 and len(chain) < len(u):
            raise ValueError(
                "some steps have no record. After a rejected move, record the current "
                "point again: repeats count"
            )
        return chain

    cases = [
        (
            np.array([1.0]),
            np.array([[2], [-0.5], [1], [1.0]]),
            np.array([0.5, 0.9, 0.3, 0.2]),
        ),
        (
            np.array([3.0, 1]),
            np.array([[-2, 0], [1, 0.5], [-0.5, -1], [0.25, 1], [-3, 0], [1, 1]]),
            np.array([0.9, 0.5, 0.1, 0.4, 0.05, 0.99]),
        ),
        (np.array([0.0]), np.array([[3], [-2.5], [0.5]]), np.full(3, 0.5)),
    ]
    right_chains = [
        [[1], [0.5], [1.5], [1.5]],
        [[1, 1], [1, 1], [0.5, 0], [0.75, 1], [-2.25, 1], [-1.25, 2]],
        [[0], [0], [0.5]],
    ]
    six_steps = (
        np.array([2.0]),
        np.array([[-1.5], [0.5], [-0.5], [1.5], [1], [1]]),
        np.array([0.5, 0.3, 0.2, 0.3, 0.5, 0.3]),
    )
    mistaken = {
        "After an acceptance, remember the log density of the new point.": (
            [[0.5], [1], [0.5], [2], [2], [2]]
        ),
        "After a rejection, keep the log density of the point where you stay.": (
            [[0.5], [1], [0.5], [0.5], [1.5], [1.5]]
        ),
        "Record where you are after the decision, and not the proposal.": (
            [[0.5], [1], [0.5], [2], [1.5], [1.5]]
        ),
        "Every move is accepted here, or += has changed the current point.": (
            [[0.5], [1], [0.5], [2], [3], [4]]
        ),
        "Record the point after each step, and not before it.": (
            [[2], [0.5], [1], [0.5], [0.5], [0.5]]
        ),
        "Compare the logarithm of u with the difference, and not u itself.": (
            [[0.5], [0.5], [0.5], [0.5], [0.5], [0.5]]
        ),
        "The difference is the proposal's log density minus the current one.": (
            [[2], [2.5], [2], [3.5], [4.5], [5.5]]
        ),
        "Accept when log u is less than the difference, not greater.": (
            [[2], [2], [2], [3.5], [4.5], [5.5]]
        ),
        "Propose from the current point, and not from the start.": (
            [[0.5], [0.5], [1.5], [1.5], [1.5], [1.5]]
        ),
        "A rejected step records the current point again, and not 0.": (
            [[0.5], [1], [0.5], [0], [0], [1.5]]
        ),
        "Every record is the last point: store copies, or avoid +=.": (
            [[1.5], [1.5], [1.5], [1.5], [1.5], [1.5]]
        ),
        "The chain never moves. Note that exp(−1000) is 0: compare logarithms.": (
            [[2], [2], [2], [2], [2], [2]]
        ),
    }
    verdict = mc.check.value(
        steps_on_a_bowl,
        [[[0.5], [1], [0.5], [0.5], [0.5], [1.5]]],
        at=[six_steps],
        mistakes={hint: [values] for hint, values in mistaken.items()},
        forbid=["reference"],
    )
    return verdict and mc.check.value(
        steps_on_a_bowl,
        [*right_chains, [[0.5], [1], [0.5], [2], [3], [4]]],
        at=[*cases, (*six_steps, 2)],
    )


def check_row_chances(row_chances):
    def on_tiny_densities(chain, X, y, log_error):
        chances = row_chances(chain, X, y, log_error)
        if len(y) == 100 and not np.isfinite(chances).all():
            raise ValueError(
                "short records work, but here J underflows to 0. "
                "Before you exponentiate, "
                "subtract from each step's logarithms the largest of that same step"
            )
        return chances

    mistaken = {
        "The whole table adds up to 1, but each step's row should.": (
            [[0.48500398, 0.043866779], [0.4042265, 0.066902744]]
        ),
        "Each column adds up to 1, but each step's row should.": (
            [[0.54541988, 0.39601849], [0.45458012, 0.60398151]]
        ),
        "Those are the logarithms of the probabilities.": (
            [[-0.086586993, -2.4895868], [-0.1531571, -1.9518925]]
        ),
        "Those are the log J. Turn each row into probabilities.": (
            [[-9.9756825, -12.378682], [-10.157864, -11.9566]]
        ),
        "Those are the J themselves. Divide each by its row's sum.": (
            [[4.6517473e-05, 4.2073298e-06], [3.8769982e-05, 6.4167445e-06]]
        ),
        "Divide J by the sum of the J, not log J by the sum of the logarithms.": (
            [[0.44625211, 0.55374789], [0.45933125, 0.54066875]]
        ),
        "Divide each row by its own sum: keepdims=True lines them up.": (
            [[0.91705577, 0.093109862], [0.76432, 0.14200508]]
        ),
        "Pass log_error on to log_joint: the errors need not be normal.": (
            [[0.9457173, 0.054282704], [0.87281675, 0.12718325]]
        ),
    }
    cases = [
        (tiny_chain, tiny_X, tiny_y, normal),
        (
            np.array([[900, -100, 8.0], [900, -100, 5], [900, -100, 20]]),
            stories["drop"][60:63],
            volume,
            normal,
        ),
    ]
    verdict = mc.check.value(
        row_chances,
        [[[0.91705577, 0.082944232], [0.85799492, 0.14200508]]],
        at=[(tiny_chain, tiny_X[1:3], tiny_y, student)],
        mistakes={hint: [values] for hint, values in mistaken.items()},
        require=["log_joint"],
    )
    return verdict and mc.check.value(
        on_tiny_densities,
        [
            [
                [0.099868146, 0.79398524, 0.04557352, 0.060573092],
                [0.15753881, 0.63714966, 0.092842811, 0.11246872],
            ],
            [
                [0.33372389, 0.33338369, 0.33289242],
                [0.49304558, 0.32672951, 0.18022491],
                [1 / 3, 1 / 3, 1 / 3],
            ],
        ],
        at=cases,
    )


def for_case(case, verdict):
    """Say in a cross which arguments were tried."""
    if verdict or not verdict.attempted:
        return verdict
    return replace(verdict, message=f"With {case}: {verdict.message}")


def three_normals(point):
    if np.shape(point) != (3,):
        raise ValueError("call log_density on one point at a time")
    a, b, c = point
    return -2 * (a - 5) ** 2 - (b + 3) ** 2 / 8 - c**2 / 32


def skewed(point):
    if np.shape(point) != (2,):
        raise ValueError("call log_density on one point at a time")
    a, b = point
    return 3 * a - np.exp(a) - 2 * (b - 2 * a) ** 2 - 2000


def check_log_evidence(log_evidence):
    fixed = np.random.default_rng(0)
    log_gammas = np.log(fixed.gamma(3, size=500))
    skewed_draws = np.c_[log_gammas, fixed.normal(2 * log_gammas, 0.5)]
    normal_draws = fixed.normal([5, -3, 0], [0.5, 2, 4], (500, 3))
    relative = "The error of the log is the relative error of the mean weight."
    verdict = for_case(
        "the normal density",
        mc.check.estimator(
            lambda n, rng: log_evidence(three_normals, normal_draws.copy(), n, rng),
            np.log(4 * (2 * np.pi) ** 1.5),
            n=150,
            error_bar=True,
            error_hint=relative,
            require=["stats.multivariate_t"],
            mistakes={
                "Take the log of the mean weight, not the mean of the logs.": 3.713,
                "Take the mean of the weights, and not their sum.": 9.154,
                "Add back the largest log weight, which you took off.": -0.408,
                "A weight is the density divided by the proposal's.": -1.143,
                "Subtract the proposal's log density: do not add it.": -5.900,
                "That is the evidence itself: return its logarithm.": 63.023,
            },
        ),
    )
    return verdict and for_case(
        "the skewed density, scaled by exp(−2000)",
        mc.check.estimator(
            lambda n, rng: log_evidence(skewed, skewed_draws.copy(), n, rng) + 2000,
            np.log(2 * np.sqrt(np.pi / 2)),
            n=300,
            error_bar=True,
            error_hint=relative,
            max_sd=0.8,
            evaluations={"skewed": 1},
        ),
    )


def check_log_joint_memory(log_joint_memory):
    cases = [
        (np.array([2, -1, 0, 0.0]), tiny_X, tiny_y, normal),
        (np.array([2, -1, 0, 0.7]), tiny_X, tiny_y, normal),
        (np.array([2.5, -1.5, 0.4, -0.3]), tiny_X, tiny_y, student),
        (np.array([900, 50, 5, 0.5]), stories["same"], volume, student),
    ]
    mistaken = {
        "The Jacobian √(1 − ρ²) is missing.": [-14.003324, -11.738622],
        "The Jacobian is the square root of 1 − ρ².": [-14.457865, -12.193163],
        "The Jacobian multiplies J, so add its logarithm.": [-13.776054, -11.511352],
        "The Jacobian comes once, and not once for each year.": (
            [-15.139675, -12.874973]
        ),
        "The first year's residual needs its factor √(1 − ρ²).": (
            [-14.255663, -12.009219]
        ),
        "The first year's noise is missing from the likelihood.": (
            [-13.205594, -10.907938]
        ),
        "The second year uses the first residual as it was before scaling.": (
            [-14.179842, -11.935663]
        ),
        "Each e uses the last residual, and not the last e.": [-15.466338, -11.809286],
        "Each e uses the last residual, which your loop has overwritten.": (
            [-15.574195, -11.82057]
        ),
        "Subtract ρ times the last residual: do not add it.": [-12.489642, -11.230364],
        "The prior of h is missing.": [-13.066656, -10.801954],
        "The normal prior is on h, and not on ρ.": [-14.168225, -11.903523],
        "The prior of h is normal, whatever log_error is.": [-14.336381, -12.071679],
        "ρ is tanh h, and not h itself.": [-14.589826, -12.147906],
        "The prior of the row, 1/K, is missing.": [-13.537447, -11.272745],
        "One 1/σ is missing: there is one for each year, and one for b.": (
            [-13.830595, -11.565892]
        ),
    }
    verdict = mc.check.value(
        log_joint_memory,
        [[-14.230595, -11.965892]],
        at=[(np.array([2.5, -1.5, 0.4, 0.7]), tiny_X[:2], tiny_y, student)],
        mistakes={hint: [values] for hint, values in mistaken.items()},
    )
    return verdict and mc.check.value(
        log_joint_memory,
        [
            [-13.3188641, -11.24565, -14.103388, -13.8188641],
            [-14.8727963, -11.8843589, -17.3639233, -13.7988003],
            [-12.8852203, -11.6916653, -13.1763001, -14.0301396],
            [-653.482466],
        ],
        at=cases,
    )


def check_shortage(shortage):
    cases = [
        (tiny_chain, tiny_X[1:2], tiny_y, np.array([2.0]), 1),
        (tiny_chain, tiny_X, tiny_y, tiny_X[:, -1], 1),
        (np.r_[tiny_chain, tiny_chain + 0.5], tiny_X, tiny_y, np.arange(4.0), -0.5),
    ]
    mistaken = {
        "The chain's third column is log σ, and not σ.": [0.2672934, 0.29322269],
        "Divide by σ before you apply the cdf.": [0.32267333, 0.32993317],
        "That uses the normal cdf. Use Student's, with 4 degrees of freedom.": (
            [0.3418952, 0.39438426]
        ),
        "That uses Student's density. A chance needs the cdf.": (
            [0.28134064, 0.28938797]
        ),
        "That is the chance of a volume above the level.": [0.64533891, 0.5982397],
        "Weigh the rows with student errors, and not normal ones.": (
            [0.3308927, 0.40723662]
        ),
        "The rows are not equally likely: weigh them by row_chances.": (
            [0.39131087, 0.46088095]
        ),
        "The weights already add up to 1: take their sum, not their mean.": (
            [0.11822036, 0.1339201]
        ),
        "Average the chances over the rows, and not the predictors.": (
            [0.33855513, 0.39762103]
        ),
        "Use ahead for the predictors, and not the last column of X.": (
            [0.33377678, 0.39785082]
        ),
        "The level in that year is a + bx, so subtract both terms.": (
            [0.089618832, 0.098896563]
        ),
    }
    verdict = mc.check.value(
        shortage,
        [[0.35466109, 0.4017603]],
        at=[(tiny_chain + 0.3, tiny_X[1:], tiny_y + 0.5, np.array([0.5, 1, 3]), 0.8)],
        mistakes={hint: [values] for hint, values in mistaken.items()},
    )
    return verdict and mc.check.value(
        shortage,
        [
            [0.813049517, 0.814222661],
            [0.464914295, 0.471045972],
            [0.169379072, 0.266105357, 0.125853802, 0.23991293],
        ],
        at=cases,
        require=["row_chances"],
    )
