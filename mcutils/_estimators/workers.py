"""Sending a task to another process, and making sure that the same task arrives.

Pickle sends a function by name. A worker may not know that name, or may know an older
function by it, so we use cloudpickle, which sends a notebook's function as code. The
worker first repeats a tiny run of ours, and must get our answer.
"""

import io
import pickle
from collections.abc import Callable
from concurrent.futures import Executor, ProcessPoolExecutor, ThreadPoolExecutor
from functools import partial
from typing import Any

import cloudpickle

from .._estimate import Moments, warn
from .._inputs import Seed
from .._laws import reduce_law

Task = Callable[[int, Seed], Moments]

_ADVICE = "Define them with def in a module and start a new pool, or use threads"


def portable(task: Task, executor: Executor, size: int) -> Task:
    """Return `task` in a form that `executor` can run. `size` suits a tiny run."""
    if not isinstance(executor, Executor):
        raise TypeError(
            "executor must be a concurrent.futures executor, such as "
            f"ThreadPoolExecutor() or Dask's client.get_executor(), not {executor!r}"
        )
    if isinstance(executor, ThreadPoolExecutor):
        return task
    try:
        parcel = _pack(task)
    except (pickle.PicklingError, AttributeError, TypeError) as error:
        if not isinstance(executor, ProcessPoolExecutor):
            return task  # it may have no need to pickle
        raise TypeError(
            f"f and sampler cannot be sent to another process ({error}). {_ADVICE}"
        ) from error
    if _alike(answer := task(size, 0), task(size, 0)):
        return partial(_run, parcel, answer)
    warn(
        "f or sampler has random numbers of its own, which workers may all repeat. "
        "Take every random number from the rng that sampler is given"
    )
    return partial(_run, parcel, None)


class _Pickler(cloudpickle.Pickler):
    """Also keeps the parameters that some SciPy distributions lose in a pickle."""

    def reducer_override(self, thing: Any) -> Any:
        return reduce_law(thing) or super().reducer_override(thing)


def _pack(task: Task) -> bytes:
    file = io.BytesIO()
    _Pickler(file).dump(task)
    return file.getvalue()


def _run(parcel: bytes, answer: Moments | None, n: int, seed: Seed) -> Moments:
    try:
        task = pickle.loads(parcel)
    except (AttributeError, ImportError) as error:
        raise TypeError(
            f"a worker cannot find f or sampler ({error}). {_ADVICE}"
        ) from error
    if answer and not _alike(answer, task(answer.n, 0)):
        raise ValueError(
            "f or sampler gives other values in a worker than here. Were they, or "
            "something that they use, changed after the pool started? Start a new pool"
        )
    return task(n, seed)


def _alike(a: Moments, b: Moments) -> bool:
    """Equal, but for the rounding that differs between machines."""
    gap = abs(a.mean - b.mean) + abs(a.spread - b.spread)
    return gap <= 1e-6 * (abs(a.mean) + a.spread)
