"""A multivariate Student distribution whose draws are the same on any computer.

SciPy factors the shape matrix by its eigenvectors, which one last bit can turn round,
so one seed can give other draws on another processor. Cholesky's factor is unique.
"""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._inputs import Floats, Seed

_DEGREES_OF_FREEDOM = 5


def student_proposal(centre: ArrayLike, shape: ArrayLike) -> Any:
    """Return `scipy.stats.multivariate_t(centre, shape, df=5)`, with portable draws.

    Its tails are heavy enough to make it a safe proposal for most posteriors.

    Parameters
    ----------
    centre : array_like
        Its mode, of shape ``(d,)``.
    shape : array_like
        A positive definite matrix, of shape ``(d, d)``.

    Examples
    --------
    >>> q = mc.student_proposal([0, 0], [[1, 0.5], [0.5, 1]])
    >>> q.logpdf(q.rvs(3, random_state=1)).shape
    (3,)
    """
    from scipy import stats  # slow to import

    distribution = stats.multivariate_t(centre, shape, df=_DEGREES_OF_FREEDOM)
    root = np.linalg.cholesky(distribution.shape)

    def rvs(size: int, random_state: Seed = None) -> Floats:
        rng = np.random.default_rng(random_state)
        normals = rng.normal(size=(size, len(root))) @ root.T
        variances = rng.chisquare(_DEGREES_OF_FREEDOM, (size, 1)) / _DEGREES_OF_FREEDOM
        return distribution.loc + normals / np.sqrt(variances)

    distribution.rvs = rvs
    return distribution
