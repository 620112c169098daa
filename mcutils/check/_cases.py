"""Try a function with no randomness in it on a list of cases."""

from collections.abc import Sequence
from copy import deepcopy
from dataclasses import dataclass
from typing import Any

import numpy as np

from .._inputs import Floats
from ._mistakes import wrong_shape
from ._running import call, numbers_from
from ._text import form_of_shape, show_arguments
from ._verdict import Wrong

Arguments = tuple[Any, ...]


@dataclass(frozen=True)
class Outcome:
    """What an answer gave in one case, beside what it should have given."""

    arguments: Arguments
    got: Floats
    right: Floats
    rtol: float

    @property
    def matching_entries(self) -> Any:
        scale = np.where(self.right == 0, 1, abs(self.right))
        return abs(self.got - self.right) <= self.rtol * scale

    @property
    def is_right(self) -> bool:
        return self.got.shape == self.right.shape and self.matching_entries.all()

    @property
    def first_wrong_entry(self) -> tuple[int, ...]:
        return tuple(np.argwhere(~self.matching_entries)[0].tolist())


class Cases:
    """An answer, and the arguments to try it on. A bare value is one case with none."""

    def __init__(self, answer: Any, at: Sequence[Any] | None, rtol: float) -> None:
        self.answer = answer
        self.rtol = rtol
        self.is_function = at is not None
        self.arguments: list[Arguments] = [()]
        if at is not None:
            self.arguments = [a if isinstance(a, tuple) else (a,) for a in at]
        if not self.arguments:
            raise ValueError("at is empty, so any answer would pass")

    def results_of(self, given: Any) -> list[Floats]:
        """Read `exact`, or a mistake, as one array for each case."""
        if not self.is_function:
            results = [given]
        elif callable(given):
            results = [given(*deepcopy(arguments)) for arguments in self.arguments]
        else:
            results = given
        return [np.asarray(result, dtype=float) for result in results]

    def call(self, arguments: Arguments) -> Any:
        if not self.is_function:
            return self.answer
        return call(self.answer, *deepcopy(arguments))  # it may change its arguments

    def call_each(self) -> list[Any]:
        return [self.call(arguments) for arguments in self.arguments]

    def attempt(self, arguments: Arguments, right: Floats) -> Outcome:
        """End the check unless the answer gives numbers, in the shape of `right`."""
        try:
            got = numbers_from(lambda: self.call(arguments), form_of_shape(right.shape))
            if got.shape != right.shape:
                raise wrong_shape(got.shape, right.shape)
        except Wrong as wrong:
            if self.is_function:
                wrong.fault = f"With {show_arguments(arguments)}: {wrong.fault}"
            raise
        return Outcome(arguments, got, right, self.rtol)
