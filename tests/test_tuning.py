"""Lecture 10's tuning of a random walk, when a chain is slow to find the peak."""

import numpy as np
import pytest
from scipy import stats

import mcutils as mc
from tools.course import find, read

pytestmark = pytest.mark.notebook("10_markov_chain_monte_carlo.ipynb")


def run_cells(*beginnings, **names):
    """Run the lecture's cells that begin with these words, and return their names."""
    cells = read(find("10")).cells
    names |= {"np": np, "stats": stats, "mc": mc}
    for words in beginnings:
        (source,) = [cell.source for cell in cells if cell.source.startswith(words)]
        exec(source, names)
    return names


def share_accepted(paths):
    return np.mean(np.diff(paths[:, :, 0]) != 0)


def test_a_chain_that_is_still_far_away_does_not_spoil_the_step():
    sample = run_cells("def random_walk", "def sample")["sample"]
    starts = np.zeros((16, 1))
    starts[0] = 2000  # which is more than the warm-up can walk
    rng = np.random.default_rng(1)
    warm_up, paths = sample(lambda x: -(x[:, 0] ** 2) / 2, starts, 2, 500, rng)
    assert warm_up[0, -1, 0] > 100
    best = 2 / np.pi * np.arctan(2 / 2.38)
    assert share_accepted(paths[1:]) == pytest.approx(best, abs=0.05)


def test_the_stack_loss_chains_arrive_before_they_are_tuned():
    """On this seed, half the guessed step leaves a chain astray for over 700 steps."""
    names = run_cells(
        "def random_walk",
        "loss, air, water",
        "def stack_model",
        "models =",
        "def sample",
        "ranges =",
        seed=367019758,
    )
    for kind, paths in names["draws"].items():
        log_sigma = names["warm_ups"][kind][:, 500:, 1]
        assert log_sigma.max() < 2.7  # it is near 1.3 at the peak, and 4 far from it
        assert 0.2 < share_accepted(paths) < 0.4
