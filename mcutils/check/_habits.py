"""Notice an answer that remembers its earlier calls.

A table that is worked out once and kept is fine, so this only explains a cross.
"""

import contextlib
import pickle
from collections import deque
from collections.abc import Callable, Iterator
from types import CodeType
from typing import Any

from ._code import outside_values, reach
from ._verdict import Endless, TooSlow, Wrong

Variable = tuple[CodeType, str]  # a function, and a name that it reads

# A list of what has been seen may fill during one check, and not grow in the next.
_changed_in_earlier_checks: set[Variable] = set()


def is_repeatable(same_call: Callable[[], Any]) -> bool:
    """Whether two calls give the same result. One that cannot be compared counts."""
    try:
        return pickle.dumps(same_call()) == pickle.dumps(same_call())
    except (Wrong, TooSlow, pickle.PicklingError, TypeError, AttributeError):
        return True


@contextlib.contextmanager
def blaming_memory(fn: Any, same_call: Callable[[], Any]) -> Iterator[None]:
    """If the block ends in a cross, see whether `fn` carries values between calls."""
    before = _memory(fn)
    try:
        yield
    except Endless:
        raise
    except Wrong as wrong:
        after = _memory(fn)
        _changed_in_earlier_checks.update(_changes(before, after))
        kept = [
            variable for variable in after if variable in _changed_in_earlier_checks
        ]
        if not kept:
            raise
        if not is_repeatable(same_call) and (growing := _changes(after, _memory(fn))):
            fault = "The same call gave two different answers."
            raise Wrong(fault, _explanation(growing[0])) from None
        wrong.cause = wrong.cause or _explanation(kept[0])
        raise


def _memory(fn: Any) -> dict[Variable, Any]:
    """The length of each collection, and each number, that outlasts a call."""
    memory: dict[Variable, Any] = {}
    for function in reach(fn).students_functions:
        for name, value in outside_values(function).items():
            if isinstance(value, list | dict | set | deque):
                memory[function.__code__, name] = len(value)
            elif isinstance(value, int | float):
                memory[function.__code__, name] = repr(value)  # NaN equals nothing
    return memory


def _changes(before: dict[Variable, Any], after: dict[Variable, Any]) -> list[Variable]:
    return [key for key in before if key in after and before[key] != after[key]]


def _explanation(variable: Variable) -> str:
    code, name = variable
    return (
        f"Your function remembers earlier calls: {name} is made once, and each call "
        f"of {code.co_name} changes it. Make it afresh inside the function."
    )
