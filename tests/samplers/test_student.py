import numpy as np
import pytest
from scipy import stats

import mcutils as mc

CENTRE, SHAPE = np.array([1.0, -2]), np.array([[4.0, 1.2], [1.2, 1]])


def test_its_draws_follow_its_density():
    gaps = mc.student_proposal(CENTRE, SHAPE).rvs(50_000, random_state=1) - CENTRE
    squared_distances = np.sum(gaps @ np.linalg.inv(SHAPE) * gaps, axis=1)
    mc.check.follows(squared_distances / 2, stats.f(2, 5))
    mc.check.follows(gaps[:, 0] / 2, stats.t(5))


def test_the_last_bit_of_a_nearly_diagonal_matrix_does_not_move_its_draws():
    draws = [
        mc.student_proposal(CENTRE, [[1, e], [e, 1]]).rvs(5, random_state=1)
        for e in (1e-15, -1e-15)
    ]
    assert np.allclose(*draws)


def test_a_matrix_that_is_not_positive_definite_is_refused():
    with pytest.raises(ValueError, match="positive"):
        mc.student_proposal(CENTRE, [[1, 2], [2, 1]])
