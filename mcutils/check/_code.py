"""Read an answer's code, and that of its helpers, without running it."""

import contextlib
import functools
import inspect
from collections import deque
from collections.abc import Sequence
from dataclasses import dataclass, field
from types import CodeType, FunctionType
from typing import Any

from .._bytecode import global_names, instructions
from ._owners import check_sources, is_course_function
from ._verdict import Wrong

# What a 95% interval's multiplier is written as, or computed from.
_95_PERCENT = (1.96, 0.975, 0.025, 0.95)


@dataclass
class Reach:
    """All that an answer leads to, by way of the names in its code."""

    functions: list[FunctionType] = field(default_factory=list)  # the nearest first
    names: set[str] = field(default_factory=set)  # of attributes, and of imports

    @property
    def students_functions(self) -> list[FunctionType]:
        """Leave out those in which a check wraps the answer."""
        checks = check_sources()
        return [f for f in self.functions if f.__code__.co_filename not in checks]


def reach(answer: Any) -> Reach:
    """Follow the notebook's functions and classes, and stop at those of libraries."""
    found = Reach()
    waiting = deque([answer])
    seen = {id(answer): answer}  # holds each, so that no id is used again
    while waiting:
        thing = waiting.popleft()
        if is_course_function(thing):
            found.functions.append(thing)
        found.names |= _names_in(thing)
        for part in _parts_of(thing):
            if id(part) not in seen:
                seen[id(part)] = part
                waiting.append(part)
    return found


def outside_values(function: FunctionType) -> dict[str, Any]:
    """What a function reads that outlasts a call: globals, closure and defaults."""
    code = function.__code__
    _, read = global_names(code)
    known = function.__globals__
    values = {name: known[name] for name in read if name in known}
    for name, cell in zip(code.co_freevars, function.__closure__ or ()):
        with contextlib.suppress(ValueError):  # it has no value yet
            values[name] = cell.cell_contents
    positional = code.co_varnames[: code.co_argcount]
    values.update(zip(reversed(positional), reversed(function.__defaults__ or ())))
    values.update(function.__kwdefaults__ or {})
    return values


def _attributes(thing: Any) -> dict[str, Any]:
    return dict(getattr(thing, "__dict__", {})) if callable(thing) else {}


def _wrapped_by(thing: Any) -> list[Any]:
    """The function inside a decorator, or inside np.vectorize."""
    attributes = _attributes(thing)
    return [attributes[key] for key in ("__wrapped__", "pyfunc") if key in attributes]


def _parts_of(thing: Any) -> list[Any]:
    """What may run when `thing` is used."""
    wrapped = _wrapped_by(thing)
    if is_course_function(thing):
        return [*wrapped, *outside_values(thing).values()]
    if isinstance(thing, functools.partial):
        return [*wrapped, thing.func, *thing.args, *thing.keywords.values()]
    if inspect.ismethod(thing) or inspect.isbuiltin(thing):
        return [*wrapped, thing.__self__]
    members = vars(thing if inspect.isclass(thing) else type(thing))
    if any(is_course_function(members.get(key)) for key in ("__init__", "__call__")):
        return [*members.values(), *_attributes(thing).values()]
    return wrapped


def _names_in(thing: Any) -> set[str]:
    """A function's attributes and imports, or what a library calls its own object."""
    dotted = []
    if is_course_function(thing):
        for step in instructions(thing.__code__):
            if step.opname.startswith(("LOAD_ATTR", "LOAD_METHOD", "IMPORT_")):
                dotted.append(step.argval)
    elif not any(map(is_course_function, _wrapped_by(thing))) and (
        callable(thing) or inspect.ismodule(thing)
    ):
        dotted.append(getattr(thing, "__module__", ""))
        dotted.append(getattr(thing, "__name__", ""))
    return {name for path in dotted for name in str(path).split(".")}


def require_names(fn: Any, forbid: Sequence[str], require: Sequence[str]) -> None:
    """Read `fn` for the calls that the prompt rules out, or asks for."""
    reached = reach(fn)
    helpers = {function.__name__ for function in reached.functions[1:]}
    for name in forbid:
        if name.rpartition(".")[2] in reached.names or name in helpers:
            raise Wrong(f"This uses {name}, which the prompt rules out.")
    for name in require:
        if name.rpartition(".")[2] not in reached.names | helpers:
            raise Wrong(f"This does not use {name}, which the prompt asks for.")


def note_on_code(fn: Any) -> str:
    """Point out an argument that the answer never reads, or a ^ meant as a power."""
    for function in reach(fn).students_functions:
        code = function.__code__
        if name := _unused_argument(code):
            return f"Note that {code.co_name} never uses its argument {name}."
        if any(step.argrepr == "^" for step in instructions(code)):
            return f"Note that {code.co_name} uses ^, which is no power: that is **."
    return ""


def _unused_argument(code: CodeType) -> str:
    if code.co_name == "<lambda>":
        return ""
    read: set[str] = set()
    for step in instructions(code):
        if "LOAD" in step.opname and "CONST" not in step.opname:
            # A newer Python loads two names in one step.
            is_pair = isinstance(step.argval, tuple)
            read.update(step.argval if is_pair else [step.argval])
    for name in code.co_varnames[: code.co_argcount]:
        if name not in read and name not in ("rng", "self", "_"):
            return name
    return ""


def has_95_percent_multiplier(fn: Any) -> bool:
    """Whether the answer holds 1.96, or a level to compute it from, or an interval."""
    reached = reach(fn)
    for function in reached.students_functions:
        constants = [step.argval for step in instructions(function.__code__)]
        for value in [*constants, *outside_values(function).values()]:
            if isinstance(value, float) and round(value, 3) in _95_PERCENT:
                return True
    return "interval" in reached.names
