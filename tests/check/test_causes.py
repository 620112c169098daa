"""Mistakes that people really make get their true cause, from the course's checks."""

import pytest

from tools.judge import run_cell

IMPORTS = """
import math, random
import numpy as np
from scipy import optimize, stats
from scipy.stats import qmc
import mcutils as mc
"""
MEAN_ROOT = """
z = stats.norm.ppf(0.975)
def mean_root(n, rng):
    x = np.sqrt(rng.random(n))
    return x.mean(), {} * x.std(ddof=1) / np.sqrt(n)
"""
SEMICIRCLE = """
other = np.random.default_rng(1)
def semicircle(n, rng):
    kept, tries = [], 0
    while len(kept) < n:
        x, tries = rng.uniform(-1, 1), tries + 1
        if {} <= math.sqrt(1 - x * x):
            kept.append(x)
    return {}
"""
SOBOL = """
def product(x):
    return np.prod(2 * x, axis=1)
def sobol_product(n, rng):
    engines = [qmc.Sobol(3, {}) for i in range(8)]
    return mc.estimate([product(each.random(n // 8)).mean() for each in engines])
"""
WINS = """
wins = []
def double_six(n, rng):
    rolls = rng.integers(1, 7, size=(n, 24, 2))
    wins.extend((rolls == 6).all(axis=2).any(axis=1)[:{}].tolist())
    return mc.estimate(wins)
"""
SEEN = """
def cycle_length(a, c, m, x, seen={}):
    step = 0
    while x not in seen:
        seen[x] = step
        x, step = (a * x + c) % m, step + 1
    return step - seen[x]
"""
KEPT_TABLE = """
table = {}
def waits(n, rng):
    return rng.exponential(table.setdefault("scale", 4), n)
"""
FSOLVE = """
def skin(share, d):
    return optimize.fsolve(lambda t: 1 - (1 - t) ** d - share, 1 / d)
"""
NO_AXIS = """
def directions(n, rng):
    z = rng.normal(size=(n, 3))
    return z / np.linalg.norm(z)
"""
ACCEPTED_ONLY = """
def metropolis(n, rng):
    x, kept = 0.0, []
    for step, u in zip(rng.normal(0, 20, n).tolist(), np.log(rng.random(n)).tolist()):
        if u < (x / 10) ** 4 - ((x + step) / 10) ** 4:
            x += step
            kept.append(x)
    return np.array(kept)
def tuned_mean_square(n, rng):
    return mc.estimate(metropolis(n, rng) ** 2)
"""
LAST_TEN = """
def consultations(n, rng):
    return reference.draw_lengths(n, rng)
def waiting_times(times, lengths):
    slack = np.cumsum(np.r_[0, lengths[:-1] - np.diff(times)])
    return slack - np.minimum.accumulate(slack)
def steady_wait(n, rng):
    times = np.cumsum(rng.exponential(30, n))
    return waiting_times(times, consultations(n, rng))[-10:].mean()
reference = mc.check.reference("lab_b_clinic")
"""
START, LLN, GENERATORS = "00_start_here", "01_lln_clt", "02_random_number_generators"
REJECTION, DIMENSIONS = "04_rejection", "08_curse_of_dimensionality"


@pytest.fixture
def clock():
    """Let time run: a diagnosis tries odd arguments, and must stop a loop on one."""


def waits(body):
    return f"def waits(n, rng):\n    return {body}"


def message(notebook, name, answer, times=1):
    run_cell(IMPORTS + answer, namespace := {})
    for _ in range(times):
        verdict = run_cell(f"mc.check.exercise({notebook!r}, {name!r})", namespace)
    assert repr(verdict).startswith("✗"), verdict
    return verdict.message


CASES = [
    (LLN, "mean_root", MEAN_ROOT.format("1.96"), "half-width"),
    (LLN, "mean_root", MEAN_ROOT.format("z"), "half-width"),
    *(
        (REJECTION, "semicircle", SEMICIRCLE.format(u, "kept"), "second generator")
        for u in ("np.random.rand()", "random.random()", "other.random()")
    ),
    (
        REJECTION,
        "semicircle",
        SEMICIRCLE.format("rng.random()", "np.array(kept), n / tries"),
        "2 things: an array of shape (10,), and one number. Return real numbers only, "
        "in this form: an array of shape (10,).",
    ),
    (DIMENSIONS, "sobol_product", SOBOL.format("seed=i"), "rng=rng in Sobol"),
    (DIMENSIONS, "sobol_product", SOBOL.format("random_state=rng"), "as rng=rng"),
    (START, "double_six", WINS.format(20), "remembers earlier calls: wins"),
    (GENERATORS, "cycle_length", SEEN, "remembers earlier calls: seen"),
    (DIMENSIONS, "skin", FSOLVE, "an array that holds one number"),
    ("05_gaussian_generation", "directions", NO_AXIS, "give it axis=1"),
    (START, "waits", waits("rng.random(n) ^ 2"), "A power is written **"),
    (START, "waits", waits("rng.exponential(1 / (len([n, n]) ^ 3), n)"), "no power"),
    (START, "waits", waits("-math.log(rng.random(n)) / 4"), "use np.log"),
    (START, "waits", waits("rng.rand(n)"), "rng.random(size)"),
    (START, "waits", waits("rng.randn(n)"), "rng.standard_normal(size)"),
    (START, "waits", waits("rng.randint(1, 7, n)"), "rng.integers("),
    (START, "waits", waits("rng.exponential(size=n / 2)"), "write //"),
    (START, "waits", waits("rng.exponential(size=(n / 2, 2))"), "write //"),
    (
        "10_markov_chain_monte_carlo",
        "tuned_mean_square",
        ACCEPTED_ONLY,
        "Repeats count",
    ),
    ("lab_b_clinic", "steady_wait", LAST_TEN, "does not improve with n"),
]


@pytest.mark.parametrize(
    ("notebook", "name", "answer", "says"),
    [pytest.param(*c, marks=pytest.mark.notebook(f"{c[0]}.ipynb")) for c in CASES],
    ids=[f"{name}-{says[:20]}" for _, name, _, says in CASES],
)
def test_the_cause_is_named(notebook, name, answer, says):
    said = message(notebook, name, answer)
    assert says in said
    assert "inf times" not in said


def test_memory_is_not_called_a_bias():
    assert "biased" not in message(START, "double_six", WINS.format(20))


def test_memory_is_still_named_once_it_has_stopped_growing():
    assert "remembers" in message(GENERATORS, "cycle_length", SEEN, times=3)


def test_a_kept_table_does_not_hide_the_real_mistake():
    said = message(START, "waits", KEPT_TABLE)
    assert "rate or the scale" in said and "remembers" not in said


def test_an_error_bar_that_is_doubled_otherwise_is_no_half_width():
    assert "half-width" not in message(LLN, "mean_root", MEAN_ROOT.format("4**0.5"))
