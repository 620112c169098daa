"""Start the server in a process of its own, and gather its results."""

import contextlib
import json
import os
import pickle
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import IO, NamedTuple

from tqdm import tqdm

from mcutils._course import work

from ...course import ROOT, solved
from ..collect.assignment import Assignment
from ..stopping import Refused
from .program import Program, steps
from .results import Outcome, Result


class Job(NamedTuple):
    notebook: Path
    seed: int
    programs: list[Program]


def _environment(scratch: str) -> dict[str, str]:
    """Nothing is inherited, so none of the instructor's secrets."""
    return {
        "PATH": os.defpath,
        "HOME": scratch,
        "TMPDIR": scratch,
        "PYTHONPATH": str(ROOT),
        "PYTHONHASHSEED": "0",
        "PYTHONUTF8": "1",
        "MPLBACKEND": "agg",
        "OMP_NUM_THREADS": "1",
        "OPENBLAS_NUM_THREADS": "1",
        # On macOS, a process that has started threads may crash when it forks.
        "VECLIB_MAXIMUM_THREADS": "1",
        "OBJC_DISABLE_INITIALIZE_FORK_SAFETY": "YES",
    }


@contextlib.contextmanager
def _server(job: Job, errors: IO[bytes]) -> Iterator[IO[bytes]]:
    """Yield its output."""
    with (
        tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch,
        subprocess.Popen(
            [sys.executable, "-m", "tools.grade.mark.server"],
            cwd=scratch,
            env=_environment(scratch),
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=errors,
        ) as server,
    ):
        assert server.stdin and server.stdout
        try:
            with contextlib.suppress(BrokenPipeError), server.stdin:
                pickle.dump(job, server.stdin)
            yield server.stdout
        except BaseException:
            server.terminate()
            server.wait()  # after Ctrl-C, Popen would leave it behind
            raise


def _printed_solutions(assignment: Assignment) -> Program:
    ours = assignment.notebook
    matches = work.match(solved(ours), ours, assignment.path.stem)
    return Program(steps(matches, assignment.exercises), ())


def _insist_on_full_marks(results: dict[str, Result]) -> None:
    for name, result in results.items():
        if result.outcome is not Outcome.PASSED:
            raise Refused(
                f"Nothing was marked, because the printed solution of {name} does not "
                f"pass here. {result.message} {result.skipped}\nIf make test passes, "
                "look at this machine's limits: ulimit -a."
            )


def run_programs(
    assignment: Assignment, seed: int, programs: list[Program]
) -> dict[Program, dict[str, Result]]:
    """Run each program once, after the printed solutions, which test the server."""
    printed = _printed_solutions(assignment)
    distinct = list(dict.fromkeys([printed, *programs]))
    results = {}
    with (
        tempfile.TemporaryFile() as errors,
        _server(Job(assignment.path, seed, distinct), errors) as lines,
        tqdm(lines, "Marking", len(distinct), leave=False, disable=None) as counted,
    ):
        for line in counted:
            number, found = json.loads(line)
            program = distinct[number]
            results[program] = {k: Result.from_json(v) for k, v in found.items()}
            if program is printed:
                _insist_on_full_marks(results[program])
        if len(results) < len(distinct):
            errors.seek(0)
            said = errors.read().decode(errors="replace")
            raise Refused(f"{said}Marking stopped early, so nothing was written.")
    return results
