"""Run a lab's cell on the student's own stages, finished or not."""

import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from .._bytecode import has_blank
from ._code import reach
from ._tally import lacks_a_tick

WAITING = "This experiment is waiting for"


class _Waiting(Exception):
    """Skips the rest of an experiment. Its text names the stubs."""


@contextmanager
def experiment() -> Iterator[Callable[..., None]]:
    """Run a block that uses a student's functions, without stopping Run All.

    The block begins by naming them. While one is still a stub, the rest is skipped.
    If one, or a stage that it calls, has not passed its check, a line says so above the
    results. If the block raises, the error is printed with the functions to look at.

    Examples
    --------
    >>> def simulate(n, rng):
    ...     return ...
    >>> with mc.check.experiment() as needs:
    ...     needs(simulate)
    ...     print(simulate(10, np.random.default_rng(1)).mean())
    This experiment is waiting for simulate.
    """
    used: list[str] = []

    def needs(*functions: Any) -> None:
        used.extend(map(_name_of, functions))
        if stubs := [_name_of(f) for f in functions if _is_blank(f)]:
            raise _Waiting(", ".join(stubs))
        if doubtful := _without_ticks(functions):
            print(
                "These results may be wrong. They rest on stages that have no tick: "
                f"{', '.join(doubtful)}. Run their checks."
            )

    try:
        yield needs
    except _Waiting as stubs:
        print(f"{WAITING} {stubs}.")
    except Exception as error:
        if ("error", None, Warning, None, 0) in warnings.filters:
            raise  # where warnings are errors, as in the course's tests, so is this
        print(f"This experiment stopped. {type(error).__name__}: {error}")
        print(f"It uses {', '.join(used)}.")
        print("Fix the first of those whose check fails, and run this cell again.")
        print("If all pass, try them on larger arrays and on other arguments.")


def _name_of(function: Any) -> str:
    return getattr(function, "__name__", "an unnamed function")


def _is_blank(function: Any) -> bool:
    return hasattr(function, "__code__") and has_blank(function.__code__)


def _without_ticks(functions: Sequence[Any]) -> list[str]:
    """The stages, among these and all that they call, whose checks have not passed."""
    names = []
    for function in functions:
        for helper in reach(function).functions:
            name = helper.__name__
            # A decorator may have put another object under the name.
            answer = helper.__globals__.get(name)
            if name not in names and lacks_a_tick(name, answer):
                names.append(name)
    return names
