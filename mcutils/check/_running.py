"""Run a student's code, and turn whatever happens into a verdict."""

import functools
import inspect
from collections.abc import Callable
from contextvars import ContextVar
from dataclasses import replace
from typing import Any, ParamSpec

import numpy as np

from .._inputs import Floats, as_floats
from ._errors import NOT_FINITE, RUN_THE_CELLS, explained, place_of
from ._quiet import FirstLines, closing_new_figures, quiet
from ._stopwatch import Stopped, Stopwatch
from ._text import form_of
from ._verdict import Endless, Interrupted, NotAttempted, TooSlow, Verdict, Wrong

P = ParamSpec("P")

stopwatch: ContextVar[Stopwatch] = ContextVar("stopwatch")

_TOO_SLOW = (
    "Too slow to judge: no fault was found, but a tick needs more runs than there is "
    "time for. Draw whole arrays, as in rng.random(n), in place of one number at a "
    "time, take out any plot, and move calls to scipy.stats, rng.choice and np.append "
    "out of loops."
)


def never_raises(judge: Callable[P, Verdict]) -> Callable[P, Verdict]:
    """Turn whatever goes wrong during a check into a verdict. An interrupt stops it."""

    @functools.wraps(judge)
    def guarded(*args: P.args, **kwargs: P.kwargs) -> Verdict:
        printed = FirstLines()
        try:
            with Stopwatch() as watch, quiet(printed):
                stopwatch.set(watch)
                verdict = judge(*args, **kwargs)
        except KeyboardInterrupt:
            raise Interrupted from None
        except (Exception, Stopped) as ending:
            verdict = _verdict_after(ending)
        return replace(verdict, _printed=printed.head())

    return guarded


def not_attempted(advice: str) -> Verdict:
    return Verdict(False, f"Exercise not attempted yet: {advice}", attempted=False)


def _verdict_after(ending: BaseException) -> Verdict:
    if isinstance(ending, NotAttempted):
        return not_attempted(str(ending) or "replace the ... and run both cells.")
    if isinstance(ending, TooSlow | Stopped):
        return Verdict(False, _TOO_SLOW, judged=False)
    if isinstance(ending, Wrong):
        return Verdict(False, str(ending), _misfit=ending.misfit)
    if isinstance(ending, NameError):
        return Verdict(False, f"The check needs more: {ending}. {RUN_THE_CELLS}")
    return Verdict(False, f"The check could not use this answer: {ending!r}.")


def call(fn: Any, *args: Any, size: int = 1, **kwargs: Any) -> Any:
    """Run a student's function on a task of the given size."""
    if fn is ...:
        raise NotAttempted
    if not callable(fn):
        raise Wrong(f"A function is wanted here, not {fn!r:.60}.")
    try:
        with closing_new_figures():
            return stopwatch.get().run(lambda: fn(*args, **kwargs), size)
    except NotImplementedError:
        raise NotAttempted from None
    except TooSlow:
        raise
    except Stopped as error:
        raise Endless(
            f"Your code did not finish, and was stopped{place_of(error)}.",
            "Is there an endless loop? If not, it is far too slow: work on arrays.",
        ) from None
    except (Exception, SystemExit) as error:
        if "ellipsis" in str(error) and isinstance(error, TypeError | AttributeError):
            raise NotAttempted("a ... is left in it, or in one that it uses.") from None
        raise explained(error) from None


def call_with_rng(fn: Any, n: int, rng: np.random.Generator) -> Any:
    """Ask for `n`, whatever the function calls its generator."""
    if _takes_rng_by_name(fn):
        return call(fn, n, rng=rng, size=n)
    return call(fn, n, rng, size=n)


def _takes_rng_by_name(fn: Any) -> bool:
    try:
        parameters = inspect.signature(fn).parameters
    except (TypeError, ValueError):
        return True
    takes_any_name = any(p.kind is p.VAR_KEYWORD for p in parameters.values())
    return "rng" in parameters or takes_any_name


def numbers_from(run: Callable[[], Any], wanted: str) -> Floats:
    """Return what `run` gives as finite numbers, or say that `wanted` is their form."""
    answer = run()
    parts = answer if isinstance(answer, tuple) else [answer]
    if any(part is ... for part in parts):
        raise NotAttempted
    if answer is None:
        raise Wrong("The answer is None. Is a return missing?")
    try:
        values = as_floats(np.real_if_close(answer, tol=1e-12), "answer")
    except (TypeError, ValueError, OverflowError):
        raise Wrong(
            f"The answer is {form_of(answer)}.",
            f"Return real numbers only, in this form: {wanted}.",
        ) from None
    if not np.isfinite(values).all():
        with np.errstate(all="raise", under="ignore"):
            run()  # again, to find the line
        raise Wrong(NOT_FINITE)
    return values
