"""Run each student's notebook in a forked copy of this process.

`launch` starts it with a bare environment. It reads a pickled `Job` from its input,
and prints a line of results for each program as that ends.
"""

import json
import pickle
import signal
import sys
import types
from collections import deque
from pathlib import Path
from typing import NoReturn

from ...course import read, stubs
from ...forks import Ending, Report, cores, forked
from ...judge import Judge, run_cell, stage
from .journal import Journal, Progress
from .launch import Job
from .limits import MOST_RESTARTS
from .program import Action, Step
from .rerun import Rerun
from .results import Outcome, Result

_STOPPING_SIGNALS = signal.SIGINT, signal.SIGTERM


def _stop(*_: object) -> NoReturn:
    """Ctrl-C sends both signals, and the second must not cut the tidying short."""
    for each in _STOPPING_SIGNALS:
        signal.signal(each, signal.SIG_IGN)
    raise KeyboardInterrupt  # the checker would take SystemExit for an answer's


def _run_opening(path: Path, module: types.ModuleType) -> tuple[Step, ...]:
    """Run the cells above the first stub, once for all who have left them alone."""
    notebook = read(path)
    above = notebook.cells[: notebook.cells.index(stubs(notebook)[0])]
    code = [c.source for c in above if c.cell_type == "code" and c.source.strip()]
    sys.modules["__main__"] = module
    for source in code:
        run_cell(source, vars(module))
    return tuple(Step(Action.RUN, source) for source in code)


def _mishap(ending: Ending) -> str:
    if ending.timed_out:
        return "ran out of time"
    cause = signal.strsignal(-ending.status) if ending.status < 0 else "it exited"
    return f"crashed ({cause})"


def _results(progress: Progress, ending: Ending, judge: Judge) -> dict[str, Result]:
    """Take in a run. No results mean that the notebook is to be run again."""
    progress.read(ending.reports)
    if progress.results is not None:
        return progress.results
    if progress.last_begun and len(progress.mishaps) < MOST_RESTARTS:
        progress.mishaps[progress.last_begun] = _mishap(ending)
        return {}
    lost = Result(Outcome.UNJUDGED, f"The notebook {_mishap(ending)} every time.")
    return dict.fromkeys(judge.exercises, lost)


def main() -> None:
    for each in _STOPPING_SIGNALS:
        signal.signal(each, _stop)
    job: Job = pickle.load(sys.stdin.buffer)
    out = sys.stdout  # `stage` hides it
    progress = [Progress() for _ in job.programs]
    waiting = deque(range(len(job.programs)))
    opened = types.ModuleType("__main__")

    def rerun(number: int, report: Report) -> None:
        program, journal = job.programs[number], Journal(progress[number], report)
        if program.steps[: len(opening)] == opening:
            Rerun(judge, opened, journal).run(program, start=len(opening))
        else:
            Rerun(judge, types.ModuleType("__main__"), journal).run(program, start=0)

    with stage(job.seed, strict=False) as namespace:
        judge = Judge(job.notebook, namespace, job.seed)
        opening = _run_opening(job.notebook, opened)
        for number, ending in forked(rerun, waiting, workers=cores()):
            if results := _results(progress[number], ending, judge):
                print(json.dumps([number, results]), file=out, flush=True)
            else:
                waiting.appendleft(number)


if __name__ == "__main__":
    main()
