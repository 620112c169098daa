"""Write values, arguments and shapes as a verdict shows them."""

from typing import Any

import numpy as np


def show(item: Any) -> str:
    if callable(item):
        return getattr(item, "__name__", "a function")
    try:
        array = np.asarray(item)
    except ValueError:
        return f"{item!r:.60}"
    if array.ndim > 1 and array.size > 16:
        return form_of_shape(array.shape)
    digits = "{:.6g}" if array.ndim else "{:.10g}"
    formatter: Any = {"float_kind": digits.format}
    text = np.array2string(array, separator=", ", threshold=9, formatter=formatter)
    return " ".join(text.split()).replace("[ ", "[")


def show_arguments(arguments: tuple[Any, ...]) -> str:
    return f"({', '.join(map(show, arguments))})"


def form_of_shape(shape: tuple[int, ...]) -> str:
    return f"an array of shape {shape}" if shape else "one number"


def form_of(item: Any) -> str:
    """Say what kind of thing an answer is, and leave out its digits."""
    try:
        array = np.asarray(item)
        if array.dtype.kind in "biuf":
            return form_of_shape(array.shape)
        if array.dtype.kind == "c":
            return "complex, which a fractional power of a negative number can be"
    except ValueError:
        pass  # its parts differ in shape
    if isinstance(item, tuple) and len(item) <= 3:
        return f"{len(item)} things: {', and '.join(map(form_of, item))}"
    if isinstance(item, tuple | list):
        return f"a {type(item).__name__} of {len(item)} things, not all of them numbers"
    return f"of the type {type(item).__name__}"
