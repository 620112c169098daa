"""Run a student's estimator, and hold what many runs gave."""

from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from .._estimate import Estimate
from .._inputs import Floats
from ._mistakes import ONE_IN_AN_ARRAY
from ._running import call_with_rng, numbers_from
from ._verdict import Wrong


@dataclass(frozen=True)
class Runner:
    """An estimator, with the sample size and the generator that a check gives it."""

    fn: Any
    n: int
    rng: np.random.Generator
    needs_error_bar: bool

    def run(self, n: int = 0, rng: np.random.Generator | None = None) -> Floats:
        """Return the value, followed by its standard error if there is one."""

        def value_or_pair() -> Any:
            got = call_with_rng(self.fn, n or self.n, rng or self.rng)
            if isinstance(got, Estimate):
                return got.value, got.standard_error
            return got

        wanted = "an Estimate or a pair (value, standard error)"
        if not self.needs_error_bar:
            wanted = f"one number, {wanted}"
        numbers = numbers_from(value_or_pair, wanted)
        is_pair = numbers.shape == (2,)
        is_number = numbers.shape == ()
        if is_pair or (is_number and not self.needs_error_bar):
            return numbers.reshape(-1)
        if numbers.size == 1 and not self.needs_error_bar:
            raise Wrong(f"Return {wanted}.", ONE_IN_AN_ARRAY)
        raise Wrong(f"Return {wanted}.")


@dataclass(frozen=True)
class Runs:
    """The value of each run, and the standard error that each claimed."""

    values: Floats
    errors: Floats | None

    @classmethod
    def of(cls, results: list[Floats]) -> Self:
        table = np.array(results)
        errors = table[:, 1] if table.shape[1] == 2 else None
        return cls(table[:, 0], errors)
