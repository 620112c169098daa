"""A user's function, made to give one float for each of a block of points.

It may be written for a block or for a single point, and `vectorized` says which. If
that is None we call it on a block, and point by point if that fails. A call that
succeeds may still be wrong, so its values are put on trial before they are used.
"""

import re
from typing import Any

import numpy as np

from ._calls import OnBlocks, PointByPoint
from ._estimate import warn
from ._inputs import Checked, Floats, Points, Vectorised
from ._trial import Finding, Trial, small_size

# What Python and NumPy say when given many points for one, and one for many.
_WANTS_ONE = "Python scalar|truth value|unhashable|unpack|as an integer|scalar index"
_WANTS_MANY = (
    r"many indices|scalar variable|axis|len\(\)|iterable|tuple index|subscript|"
    "assignment|dimension|return arrays|shape"
)


def as_function(f: Vectorised, name: str, vectorized: bool | None) -> Checked:
    """Return `f` in a form that takes a block, and gives one float for each point."""
    if not callable(f):
        raise TypeError(f"{name} must be a function, not {f!r:.60}")
    if not isinstance(vectorized, bool | np.bool_ | None):
        raise TypeError(f"vectorized must be True, False or None, not {vectorized!r}")
    if isinstance(f, np.vectorize) and f.otypes is None:
        # Or a block whose first value is the integer 0 is all cut to integers.
        f = np.vectorize(f.pyfunc, "d", excluded=f.excluded, signature=f.signature)
    if vectorized is None:
        return OnBlocks(f, name) if isinstance(f, np.ufunc) else Undeclared(f, name)
    return OnBlocks(f, name) if vectorized else PointByPoint(f, name, may_advise=False)


class Undeclared:
    """A function of which we must find out how it is called."""

    def __init__(self, f: Vectorised, name: str) -> None:
        self.name = name
        self._on_blocks = OnBlocks(f, name)
        self._singly = PointByPoint(f, name)
        self._in_lists = PointByPoint(f, name, in_lists=True)
        self._chosen: Checked | None = None  # once there is nothing more to find out
        self._trusted: set[np.dtype[Any]] = set()  # types of value that passed a trial
        self._has_used_its_seed = False

    def __call__(self, points: Points) -> Floats:
        if self._chosen:
            return self._chosen(points)
        if self._trusted:
            # An np.vectorize inside f can still cut a later block to integers.
            values, dtype = self._on_blocks.values_and_type(points)
            if dtype in self._trusted:
                return values
        return self._find_out(points)

    def _find_out(self, points: Points) -> Floats:
        try:
            self._try_a_small_block(points)
            values, dtype = self._on_blocks.values_and_type(points.copy())
        except Exception as failure:
            self._chosen = self._way_to_take_one(points, failure)
            return self._chosen(points)

        trial = Trial(self._on_blocks, points, values)
        finding = trial.finding()
        if finding is Finding.SEEDED:
            self._allow_only_one_block()
        elif finding is Finding.DEPENDENT:
            if self._singly.refusal(points) is None:
                self._doubt(self._singly, "It was given one point at a time")
                return self._singly(points)
            self._doubt(self._on_blocks, "It was given arrays all the same")
        elif trial.values.min() != trial.values.max():  # all 0s, say, prove nothing
            self._trusted.add(dtype)
        return trial.values

    def _try_a_small_block(self, points: Points) -> None:
        """Fail cheaply: given a whole block, x @ A @ x.T would fill the memory."""
        is_counts = points.ndim == 1 and points.dtype.kind in "iu"
        if is_counts and not np.ndim(self._on_blocks.f(points[:1].copy())):
            # Or size=k would take three counts for the sides of a cube.
            raise ValueError(f"{self.name} returned one number for an array of points")
        rows = np.arange(small_size(points)) % len(points)
        self._on_blocks(points[rows])

    def _way_to_take_one(self, points: Points, on_block: Exception) -> PointByPoint:
        refusal = self._singly.refusal(points)
        if refusal is None:
            return self._singly
        if points.ndim == 1 and self._in_lists.refusal(points) is None:
            return self._in_lists
        raise _real_fault(on_block, refusal) from None

    def _doubt(self, way: Checked, outcome: str) -> None:
        self._chosen = way
        warn(
            f"{self.name} gives a point a value that depends on the other points in "
            f"the array, or on a random number that they share. {outcome}. Look for a "
            "sum, mean, max or norm without axis=1, a draw without size, or a solver "
            "with a loose tolerance. If it is right as it is, pass vectorized=True for "
            "arrays of points, or vectorized=False for single points"
        )

    def _allow_only_one_block(self) -> None:
        """Noise from a fixed seed is sound until a second block repeats it."""
        if self._has_used_its_seed:
            self._chosen = self._on_blocks
            warn(
                f"{self.name} gives every array of points the same noise, so the error "
                "bar may be too small. Make its generator once, outside the function. "
                "If it is right as it is, pass vectorized=True"
            )
        self._has_used_its_seed = True


def _real_fault(on_many: Exception, on_one: Exception) -> Exception:
    """Of two failures, the one that does not come from calling `f` the wrong way."""
    if re.search(_WANTS_ONE, str(on_many)):
        return on_one
    misread = isinstance(on_many, TypeError | ValueError | IndexError)
    return on_one if misread and not re.search(_WANTS_MANY, str(on_one)) else on_many
