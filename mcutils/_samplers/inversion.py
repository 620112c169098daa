"""Any distribution on the line from one uniform draw.

The quantile function Q(u) is the least x with F(x) ≥ u, so Q(u) ≤ x exactly when
u ≤ F(x). For uniform U that has chance F(x), which says that Q(U) has the cdf F.
"""

import math

import numpy as np

from .._blocks import allocate, fill, open_uniforms
from .._functions import as_function
from .._inputs import Distribution, Floats, Seed, Vectorised
from .._laws import coordinates, has_quantiles, is_law, quantile_function


def inversion(
    quantile: Vectorised | Distribution,
    n: int,
    *,
    vectorized: bool | None = None,
    rng: Seed = None,
) -> Floats:
    """Draw from a distribution by applying its quantile function to uniform draws.

    Parameters
    ----------
    quantile : callable or SciPy distribution
        The inverse cdf, or a distribution that has one. It is never called at 0 or 1,
        so tails of chance below 2^-53 are out of reach.
    n : int
        The number of draws.
    vectorized : bool, optional
        Whether a quantile function takes an array (True) or a single number (False).
        By default a trial finds out, and warns if it leaves a doubt.
    rng : optional
        A seed or generator: whatever `numpy.random.default_rng` takes.

    Returns
    -------
    ndarray, shape (n,)
        Or (n, d), for a distribution with lists for parameters: d independent
        coordinates.

    Examples
    --------
    >>> mc.inversion(lambda u: u ** (1 / 3), 3, rng=1).round(3)  # density 3x²
    array([0.8  , 0.983, 0.524])
    """
    shape: tuple[int, ...] = ()
    if has_quantiles(quantile):
        invert, shape = quantile_function(quantile), coordinates(quantile)
        shape = () if shape == (1,) else shape
    elif is_law(quantile):
        raise TypeError(
            "quantile must be a function, or a SciPy distribution on the line, "
            f"not {quantile!r:.60}"
        )
    else:
        invert = as_function(quantile, "quantile", vectorized)
    rng = np.random.default_rng(rng)

    def batch(size: int) -> Floats:
        u = open_uniforms(size * math.prod(shape), rng).reshape(size, *shape)
        x = invert(u)
        if not np.isfinite(x).all():
            first = np.isfinite(x).argmin()
            raise ValueError(
                f"quantile gave {x.flat[first]} at u = {u.flat[first]}, but must be "
                "finite between 0 and 1: check its formula and its parameters"
            )
        return x

    return fill(allocate(n, shape), batch)
