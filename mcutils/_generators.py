"""The random generators that a function uses, to see whether a call drew from them."""

import inspect
import pickle
import random
from collections.abc import Iterator
from contextlib import suppress
from types import FunctionType
from typing import Any

import numpy as np


def generator_states(f: Any) -> bytes:
    """The states of the global generators, and of those that `f`'s own code names."""
    named = [generator.bit_generator.state for generator in _generators(f, set())]
    return pickle.dumps([named, np.random.get_state(), random.getstate()])  # noqa: NPY002


def _generators(f: Any, visited: set[FunctionType]) -> Iterator[np.random.Generator]:
    """Those that `f` names, itself or through other functions of its module."""
    if not inspect.isfunction(f) or f in visited:
        return
    visited.add(f)
    for thing in _named_by(f):
        if isinstance(thing, np.random.Generator):
            yield thing
        elif inspect.isfunction(thing) and thing.__module__ == f.__module__:
            yield from _generators(thing, visited)


def _named_by(f: FunctionType) -> Iterator[Any]:
    """Its global variables, its default arguments, and the variables around it."""
    for name in f.__code__.co_names:
        yield f.__globals__.get(name)
    yield from f.__defaults__ or ()
    for cell in f.__closure__ or ():
        with suppress(ValueError):  # the variable has no value yet
            yield cell.cell_contents
