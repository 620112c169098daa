"""Does each point of a block get a value of its own?

A function can give the right shape and the wrong values: a sum without an axis mixes
the points, and a draw without a size is shared by them all. So we call it again on a
few of the points, apart from the rest, and see that their values stay the same.
Values may also change for harmless reasons: noise that is drawn for each point, or the
tolerance of a solver. Many copies of those points tell the two kinds of reason apart.
"""

from contextlib import suppress
from enum import Enum, auto
from functools import cached_property
from itertools import count
from typing import Any

import numpy as np

from ._calls import OnBlocks
from ._generators import generator_states
from ._inputs import Floats, Points

COPIES = 200  # of each point, where there may be noise
ROUNDING = 1e-6  # enough for float32
SOLVER_ERROR = 0.02  # an adaptive solver's steps depend on all that it solves at once


class Finding(Enum):
    SOUND = auto()
    SEEDED = auto()  # each point has noise of its own, but every call has the same
    DEPENDENT = auto()  # on the other points, or on a random number that they share


def small_size(points: Points) -> int:
    """A number of points that no function can take for a number of coordinates."""
    return next(size for size in count(3) if size not in points.shape)


class Trial:
    """A trial of the `values` that a function gave to a block of `points`."""

    def __init__(self, on_blocks: OnBlocks, points: Points, values: Floats) -> None:
        self.on_blocks, self.f = on_blocks, on_blocks.f
        self.points = points
        self.values = values.copy()  # f may write its next values into the same array
        # The lowest and the highest value find even a single hit among zeros.
        self.rows = [0, int(values.argmin()), int(values.argmax())]
        if points.dtype.kind in "iuf":
            coordinate = points.reshape(len(points), -1)[:, 0]
            self.rows += [int(coordinate.argmin()), int(coordinate.argmax())]

    def finding(self) -> Finding:
        # To fail on a part of a block that succeeded is to depend on the rest.
        with suppress(Exception), np.errstate(all="ignore"):
            return self._examine()
        return Finding.DEPENDENT

    def _examine(self) -> Finding:
        rows, groups = np.array(self.rows), self._small_groups()
        in_block = self.values[rows]
        states = generator_states(self.f)
        apart = np.array([self._at(rows[group]) for group in groups])
        has_drawn = generator_states(self.f) != states
        if self._same(apart, in_block[groups]) and not has_drawn:
            return Finding.SOUND

        first, second = self._copies(), self._copies()
        if not self._same(first, second):
            is_shared = self._same(first, first[0]) and self._same(second, second[0])
            return Finding.DEPENDENT if is_shared else Finding.SOUND
        # A shared random event may be too rare to have shown in the values.
        if has_drawn and self._draws_for_no_points():
            return Finding.DEPENDENT
        # A solver neglects the few hardest points of a large block, so only the first
        # point, which is an ordinary one, must also be near its value there.
        if self._near(apart, first[0][groups]) and self._near(first[0, 0], in_block[0]):
            return Finding.SOUND
        if self._varies_by_place_alone(first):
            return Finding.SEEDED
        return Finding.SOUND if self._has_rare_noise() else Finding.DEPENDENT

    def _small_groups(self) -> list[list[int]]:
        """Places in `rows`. Each leads once, as np.vectorize takes the first's type."""
        copies, chosen = small_size(self.points) - 1, len(self.rows)
        return [[i] * copies + [(i + 1) % chosen] for i in range(chosen)]

    def _at(self, rows: Any) -> Floats:
        return self.on_blocks(self.points[rows]).copy()

    def _copies(self) -> Floats:
        """The values of many copies of the chosen points, a column for each point."""
        return self._at(self.rows * COPIES).reshape(COPIES, -1)

    def _draws_for_no_points(self) -> bool:
        """Whether `f` draws even for an empty block, and so not for each point."""
        states = generator_states(self.f)
        with suppress(Exception):
            self.f(self.points[:0])
        return generator_states(self.f) != states

    def _varies_by_place_alone(self, copies: Floats) -> bool:
        """Whether the later `copies` vary, and ignore a change to the earlier ones."""
        half = COPIES // 2
        earlier = [self.rows[1]] * len(self.rows) * half
        changed = self._at(earlier + self.rows * half).reshape(COPIES, -1)
        later = copies[half:]
        return not self._same(later, later[0]) and self._same(changed[half:], later)

    def _has_rare_noise(self) -> bool:
        """Whether a second call on the block changes some values, but not most."""
        changed = self.on_blocks(self.points.copy()) != self.values
        return bool(0 < changed[~np.isnan(self.values)].mean() < 0.5)

    def _same(self, a: Floats, b: Floats) -> bool:
        """Equal but for rounding."""
        if (a == b).all():
            return True
        _, spread = self._centre_and_spread
        return np.allclose(a, b, ROUNDING, ROUNDING * spread, equal_nan=True)

    def _near(self, a: Floats, b: Floats) -> bool:
        """Equal but for a small part of the spread, or of an outlier's distance."""
        centre, spread = self._centre_and_spread
        distance = np.nan_to_num(abs(b - centre), posinf=0)
        tolerance = SOLVER_ERROR * np.maximum(spread, distance)
        return np.allclose(a, b, ROUNDING, tolerance, equal_nan=True)

    @cached_property
    def _centre_and_spread(self) -> tuple[float, float]:
        finite = self.values[np.isfinite(self.values)]
        if not finite.size:
            return 0.0, 0.0
        centre = float(finite.mean())
        return centre, float(np.abs(finite - centre).mean())
