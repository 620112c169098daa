"""Checks on the numbers and arrays that users pass in."""

import numbers
from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats: TypeAlias = NDArray[np.float64]
Points: TypeAlias = NDArray[Any]  # shape (n,) or (n, d)
Seed: TypeAlias = Any  # whatever numpy.random.default_rng takes
Distribution: TypeAlias = Any  # SciPy's kinds share no base class
Vectorised: TypeAlias = Callable[[Any], ArrayLike]
Checked: TypeAlias = Callable[[Any], Floats]  # known to give one float for each point


def as_count(n: Any, name: str = "n", *, minimum: int = 0) -> int:
    """Return `n` as an int. A whole float such as 1e6 is welcome."""
    if isinstance(n, bool) or not isinstance(n, numbers.Real):
        raise TypeError(f"{name} must be a whole number such as 1000, not {n!r}")
    if not isinstance(n, numbers.Integral) and not float(n).is_integer():
        raise ValueError(f"{name} must be a whole number, not {n}: round it first")
    if n < minimum:
        raise ValueError(f"{name} must be at least {minimum}, not {n}")
    return int(n)  # type: ignore[call-overload]


def as_positive(value: Any, name: str) -> float:
    """Return `value` as a float above zero and below infinity."""
    if isinstance(value, bool) or not isinstance(value, numbers.Real):
        raise TypeError(f"{name} must be a positive number, not {value!r}")
    if not 0 < float(value) < np.inf:
        raise ValueError(f"{name} must be positive and finite, not {value}")
    return float(value)


def require_choice(value: Any, name: str, *choices: str) -> None:
    if value not in choices:
        listed = ", ".join(map(repr, choices[:-1]))
        raise ValueError(f"{name} must be {listed} or {choices[-1]!r}, not {value!r}")


def require_unmasked(values: Any, name: str) -> None:
    """Refuse a mask, which NumPy would drop, baring the values that it hides."""
    parts = values if isinstance(values, list | tuple) else [values]
    has_masks = any(issubclass(t, np.ma.MaskedArray) for t in set(map(type, parts)))
    if has_masks and any(map(np.ma.is_masked, parts)):
        raise ValueError(
            f"{name} must have no masked entries: replace them with .filled(value), "
            "or drop them with .compressed()"
        )


def as_floats(values: Any, name: str) -> Floats:
    """Return `values` as a float64 array, without dropping an imaginary part."""
    require_unmasked(values, name)
    try:
        array = np.asarray(values)
        if array.dtype.kind in "biufO" and values is not None:
            return array.astype(np.float64, copy=False)
    except (TypeError, ValueError):
        pass
    raise TypeError(f"{name} must be real numbers, not {values!r:.60}")


def as_sample(data: Any, name: str, advice: str) -> Floats:
    """Return at least two numbers as a flat array, without any that are masked."""
    if np.ma.isMaskedArray(data) and data.ndim == 1:
        data = data.compressed()
    if (array := as_floats(data, name)).ndim != 1 or len(array) < 2:
        raise ValueError(
            f"{name} has shape {array.shape}, but must be a flat array of at least 2 "
            f"numbers that are not masked: {advice}"
        )
    return array


def require_finite(values: Floats, name: str) -> Floats:
    """Refuse NaN and infinity, saying how many there are and where."""
    bad = np.flatnonzero(~np.isfinite(values))
    if bad.size:
        raise ValueError(
            f"{name} must be finite, but {bad.size} of {values.size} are NaN or "
            f"infinite (the first is {values.flat[bad[0]]}, at index {bad[0]}): "
            "look for missing data, log(0), 0/0 or overflow"
        )
    return values


def is_constant(values: Floats) -> bool:
    """Whether finite `values` agree to 12 digits, so that only rounding parts them."""
    return bool(np.ptp(values) <= 1e-12 * np.abs(values).max())


def may_be_constant(values: Floats) -> bool:
    """Whether finite `values` agree to 5 digits, and differ by only a few steps.

    That is what float32 leaves of a constant, or a subtraction of large numbers. But
    precise measurements can look the same. The rule uses ratios, and no units.
    """
    if is_constant(values):
        return True
    width = np.ptp(values)
    if width > 1e-5 * np.abs(values).max():
        return False
    smallest_step = np.diff(np.unique(values)).min()
    return bool(width < 16.5 * smallest_step)  # 16 steps, and room for their rounding
