"""Count what an answer draws and evaluates, where the prompt names a method.

This catches honest shortcuts, and is no guard against a determined cheat.
"""

import contextlib
import sys
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from types import CodeType, FrameType
from typing import Any

import numpy as np

from .._estimate import Estimate
from ._code import reach
from ._habits import is_repeatable
from ._running import call_with_rng
from ._verdict import Wrong

_PASS_IT_ON = (
    "Use the rng that is passed in for every draw, in place of np.random or another "
    "generator. SciPy takes it as rng=rng in Sobol and the like, and as "
    "random_state=rng in rvs."
)
_SAME_DISTRIBUTION = {"uniform": "random", "normal": "standard_normal"}
_SAME_DISTRIBUTION |= {f"standard_{name}": name for name in ("exponential", "gamma")}


class _Counting(np.random.Generator):
    """A generator that tallies the numbers that each of its methods gives."""

    def __init__(self, bits: np.random.BitGenerator, tally: Counter[str]) -> None:
        super().__init__(bits)
        self.tally, self.busy = tally, False

    def spawn(self, n_children: int) -> list[Any]:
        return [_Counting(b, self.tally) for b in self.bit_generator.spawn(n_children)]


def _counted(name: str) -> Callable[..., Any]:
    def method(self: _Counting, *args: Any, **kwargs: Any) -> Any:
        nested, self.busy = self.busy, True  # choice calls integers, for one
        try:
            result = getattr(np.random.Generator, name)(self, *args, **kwargs)
        finally:
            self.busy = nested
        if not nested:
            self.tally[name] += np.size(result)
        return result

    return method


for _name in dir(np.random.Generator):
    if _name[0] != "_" and _name not in ("bit_generator", "spawn"):
        setattr(_Counting, _name, _counted(_name))


def position(rng: np.random.Generator) -> str:
    """Text that changes whenever `rng` is drawn from or spawns."""
    return f"{rng.bit_generator.state} {rng.bit_generator.seed_seq}"


def require_few_draws(
    fn: Any,
    n: int,
    rng: np.random.Generator,
    draw_from: Sequence[str],
    draws_each: float | tuple[float, float] | None,
    evaluations: Mapping[str, float],
) -> None:
    """Run `fn` once, watching what it draws and what it evaluates."""
    if not draw_from and draws_each is None and not evaluations:
        return
    drawn = Counter[str]()
    before = position(rng)
    with _counting_values(fn, evaluations) as evaluated:
        answer = call_with_rng(fn, n, _Counting(rng.bit_generator, drawn))
    if position(rng) == before:
        raise Wrong("Nothing was drawn from the rng that is passed in.", _PASS_IT_ON)
    if draw_from:
        _require_methods(drawn, draw_from)
    for name, most in evaluations.items():
        _require_at_most(most, evaluated[name], n, f"evaluations of {name}")
    if draws_each is None:
        return
    least, most = draws_each if isinstance(draws_each, tuple) else (0, draws_each)
    if drawn.total() < 10 and isinstance(answer, Estimate):
        # A library has made streams of its own, but it reports what it spent.
        _require_at_most(max(most, 1), answer.n, n, "evaluations")
    else:
        _require_at_most(most, drawn.total(), n, "random numbers")
        _require_at_least(least, drawn.total(), n, fn)


def _code_behind(fn: Any, name: str) -> CodeType | None:
    """The code of the function that `fn` knows as `name`, under any decorator."""
    for function in reach(fn).functions:
        if name in function.__globals__:
            named = function.__globals__[name]
            inside = reach(named).functions
            return getattr(inside[0] if inside else named, "__code__", None)
    return None


@contextlib.contextmanager
def _counting_values(fn: Any, names: Iterable[str]) -> Iterator[Counter[str]]:
    """Count the values that each of the named functions returns meanwhile."""
    watched = {_code_behind(fn, name): name for name in names}
    counts = Counter[str]()

    def watch(frame: FrameType, event: str, values: Any) -> None:
        if event == "return" and frame.f_code in watched:
            counts[watched[frame.f_code]] += np.size(values)

    profiler = sys.getprofile()
    if watched:
        sys.setprofile(watch)
    try:
        yield counts
    finally:
        sys.setprofile(profiler)


def _require_methods(used: Iterable[str], draw_from: Sequence[str]) -> None:
    allowed = {_SAME_DISTRIBUTION.get(name, name) for name in draw_from}
    for name in used:
        if _SAME_DISTRIBUTION.get(name, name) not in allowed:
            wanted = " and ".join(f"rng.{name}" for name in draw_from)
            raise Wrong(f"This draws from rng.{name}. Build it from {wanted} alone.")


def _require_at_most(each: float, count: int, n: int, what: str) -> None:
    if count > 1.02 * each * n + 10:
        raise Wrong(
            f"For n = {n:,} this uses {count:,} {what}, and the prompt allows "
            f"{each * n:,.0f}.",
            advice="Which can go?",
        )


def _require_at_least(each: float, count: int, n: int, fn: Any) -> None:
    if count >= 0.9 * each * n:
        return
    if _has_second_generator(fn, n):
        raise Wrong("Some of the draws come from a second generator.", _PASS_IT_ON)
    raise Wrong(
        f"For n = {n:,} this uses {count:,} random numbers, and the prompt's method "
        f"takes at least {each * n:,.0f}."
    )


def _has_second_generator(fn: Any, n: int) -> bool:
    """One that runs on spoils a repeat. One that is seeded anew shows in the code."""
    if reach(fn).names & {"default_rng", "RandomState", "seed"}:
        return True
    return not is_repeatable(lambda: call_with_rng(fn, n, np.random.default_rng(0)))
