"""The two ways to call a user's function. Each gives one float for each point."""

import time
from dataclasses import dataclass
from typing import Any

import numpy as np

from ._estimate import warn
from ._inputs import Floats, Points, Vectorised, as_floats

LONG_SECONDS, LONG_CALLS = 3.0, 10**6  # point by point, either earns advice on speed


@dataclass
class OnBlocks:
    """Call `f` once for all the points."""

    f: Vectorised
    name: str

    def __call__(self, points: Points) -> Floats:
        return self.values_and_type(points)[0]

    def values_and_type(self, points: Points) -> tuple[Floats, np.dtype[Any]]:
        """The values as floats, and the type that `f` gave them."""
        result, n = self.f(points), len(points)
        values = as_floats(result, f"the values of {self.name}")
        if values.shape != (n,):
            if not (values.size == n == 1 or values.shape == points.shape == (n, 1)):
                raise ValueError(
                    f"{self.name} returned shape {values.shape} for points of shape "
                    f"{points.shape}. It must give one value for each point, shape "
                    f"({n},): sum over coordinates with axis=1. If it is written for "
                    "a single point, pass vectorized=False"
                )
            values = values.reshape(n)
        return values, getattr(result, "dtype", values.dtype)


@dataclass
class PointByPoint:
    """Call `f` once for each point."""

    f: Vectorised
    name: str
    may_advise: bool = True
    in_lists: bool = False  # give a point on the line as [x], which math.prod needs
    calls: int = 0
    seconds: float = 0.0

    def __call__(self, points: Points) -> Floats:
        if self.in_lists:
            points = points[:, np.newaxis]
        start, values = time.time() - self.seconds, []
        for point in points:
            values.append(self._value(point))
            if self.may_advise:
                self._advise_if_long(start)
        return np.array(values, dtype=float)

    def refusal(self, points: Points) -> Exception | None:
        """Why `f` does not take the first of these points, or None if it does."""
        first = points[:1].copy()
        try:
            self._value(first if self.in_lists else first[0])
        except Exception as error:
            return error
        return None

    def _value(self, point: Any) -> float:
        value = self.f(point)
        if isinstance(value, float | int | np.bool_):
            return float(value)
        value = as_floats(value, f"the values of {self.name}")
        if value.size != 1:
            raise ValueError(
                f"{self.name} returned shape {value.shape} for one point, and must "
                "return one number: sum over the coordinates, or over the data"
            )
        return value.item()

    def _advise_if_long(self, start: float) -> None:
        self.calls += 1
        self.seconds = time.time() - start
        if self.calls >= LONG_CALLS or self.seconds > LONG_SECONDS:
            self.may_advise = False
            warn(
                f"{self.name} is being called one point at a time, which is slow. "
                "Vectorised, it may be 100 times faster: use np.exp for math.exp, "
                "np.where for if, x[:, 0] for x[0], and sum along an axis. To keep it "
                "as it is, pass vectorized=False",
                UserWarning,
            )
