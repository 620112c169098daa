"""Keep a check's time, and stop a call that does not return.

Time never decides between a tick and a cross: the evidence that a tick needs is fixed
beforehand, and code that cannot supply it in time is left unjudged.
"""

import ctypes
import math
import os
import sys
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from typing import Any, Self

from ._verdict import TooSlow

CALL_SECONDS = 10.0  # a small call that takes longer is taken to be an endless loop
CHECK_SECONDS = 60.0
_HOPELESS_SECONDS = 6.0  # spent looking for a fault, even when no tick is in reach
_LONG_SECONDS = 1.5  # from here on, show progress and look for faults early


class Stopped(BaseException):
    """Raised inside a student's code, past any ``except Exception``."""


class Stopwatch:
    """While entered, a thread interrupts whatever `run` finds overdue."""

    def __enter__(self) -> Self:
        self._cpu, self._wall = time.process_time(), time.perf_counter()
        self._deadline, self._pace, self.patience = math.inf, 0.0, CALL_SECONDS
        self._screen, self._shown = sys.stdout, ""
        self._finished = threading.Event()
        self._watcher = threading.Thread(
            target=self._watch, args=[threading.get_ident()], daemon=True
        )
        self._watcher.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._finished.set()
        self._watcher.join()
        if self._shown:
            print("\r", " " * len(self._shown), end="\r", file=self._screen, flush=True)

    def _watch(self, thread: int) -> None:
        # Signals would not do: Windows has no alarm, and they need the main thread.
        interrupt = ctypes.pythonapi.PyThreadState_SetAsyncExc
        while not self._finished.wait(0.1):
            if self.spent() > self._deadline:
                interrupt(ctypes.c_ulong(thread), ctypes.py_object(Stopped))

    def spent(self) -> float:
        """Seconds of work, the same on a busy machine. Waiting counts a little."""
        wall = time.perf_counter() - self._wall
        return max(min(time.process_time() - self._cpu, wall), wall / 12)

    def run(self, work: Callable[[], Any], size: int) -> Any:
        """Do `work`, unless it takes far longer than earlier work did for its size."""
        start = self.spent()
        allowed = start + self.patience + 30 * self._pace * size
        try:
            self._deadline = min(allowed, CHECK_SECONDS)
            result = work()
        except Stopped:
            if allowed > CHECK_SECONDS:
                raise TooSlow from None
            raise
        finally:
            self._deadline = math.inf
        self._pace = max(self._pace, (self.spent() - start) / size)
        return result

    def gather(
        self, run: Callable[[], Any], looks: Sequence[int], needed: int
    ) -> Iterator[list[Any]]:
        """Repeat `run`, and yield all its results at each of `looks`.

        Looks before `needed` results can only find a fault, so fast code skips them.
        """
        results: list[Any] = []
        start = self.spent()
        for look in looks:
            goal = max(look, needed)
            while len(results) < look:
                results.append(run())
                spent = self.spent()
                forecast = start + (spent - start) * goal / len(results)
                if spent > _HOPELESS_SECONDS and forecast > CHECK_SECONDS:
                    if looks[0] // 4 < len(results) < needed:
                        yield results
                    raise TooSlow
                if spent > _LONG_SECONDS:
                    seconds_left = max(round(forecast - spent), 1)
                    self._show(f"Still checking: about {seconds_left} s to go.")
            if look >= needed or self.spent() > _LONG_SECONDS:
                yield results

    def _show(self, line: str) -> None:
        if line != self._shown and os.environ.get("MCUTILS_PROGRESS") != "0":
            print(f"\r{line} ", end="", file=self._screen, flush=True)
            self._shown = line
