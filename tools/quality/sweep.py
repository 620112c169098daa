"""Run every lecture and lab on fresh seeds and at other scales (make sweep)."""

import argparse
import secrets
import sys
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import NamedTuple

from nbformat import NotebookNode
from nbformat.v4 import new_code_cell

from ..course import (
    LECTURES,
    exercises,
    has_tag,
    main_line,
    read,
    select,
    short_name,
    solved,
)
from ..forks import cores
from ..judge import run_cells, stage
from ..kernel import CellFailed

_SOLVED_EVERY = 5  # seeds; judging the exercises costs more than all the rest


class Run(NamedTuple):
    lecture: Path
    seed: int
    scale: float = 1
    twice: bool = False  # each cell twice over, as a reader's double Shift+Enter does
    solved: bool = False  # with the solutions in, and checked on this seed
    main_line: bool = False  # without the optional sections


def _notebook_for(run: Run) -> NotebookNode:
    notebook = read(run.lecture)
    if run.solved:
        notebook = solved(notebook)
    if run.main_line:
        notebook = main_line(notebook)
    if run.twice:
        cells, notebook.cells = notebook.cells, []
        for cell in cells:
            notebook.cells.append(cell)
            if cell.cell_type == "code" and not has_tag(cell, "parameters"):
                notebook.cells.append(new_code_cell(cell.source))
    return notebook


def attempt(run: Run) -> str | None:
    """Return the reason for a failure, with the command that repeats it."""
    notebook = _notebook_for(run)
    command = f"make run NB={short_name(run.lecture)} SEED={run.seed} SCALE={run.scale}"
    if run.twice:
        command += " (each cell twice)"
    if run.solved:
        command += " (solved)"
    if run.main_line:
        command += " (without the optional sections)"
    try:
        with stage(check_seed=run.seed) as namespace:
            parameters = {"seed": run.seed, "scale": run.scale}
            verdicts = run_cells(notebook, namespace, parameters)
    except CellFailed as failure:
        return f"{command}\n{failure}"
    if run.solved:
        names = exercises(read(run.lecture))
        for name, verdict in zip(names, verdicts, strict=True):
            if not verdict:
                return f"{command}\n{name}: {verdict}"
    return None


def _runs_of(lecture: Path, seeds: int) -> list[Run]:
    def fresh_seed() -> int:
        return secrets.randbits(32)

    runs = [
        Run(lecture, fresh_seed(), solved=count % _SOLVED_EVERY == 0)
        for count in range(seeds)
    ]
    runs.append(Run(lecture, fresh_seed(), scale=0.25))
    runs.append(Run(lecture, fresh_seed(), scale=4))
    runs.append(Run(lecture, fresh_seed(), twice=True))
    if lecture in LECTURES:
        runs.append(Run(lecture, fresh_seed(), main_line=True))
    return runs


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("lecture", nargs="?", default="")
    parser.add_argument("--seeds", type=int, default=20)
    options = parser.parse_args()
    if options.seeds < 1:
        parser.error(f"SEEDS must be at least 1, not {options.seeds}")
    failed = 0
    with ProcessPoolExecutor(cores()) as pool:
        for lecture in select(options.lecture):
            runs = _runs_of(lecture, options.seeds)
            failures = list(filter(None, pool.map(attempt, runs)))
            passed = f"{lecture.stem}: {len(runs) - len(failures)} of {len(runs)} pass"
            print(passed, *failures, sep="\n", flush=True)
            failed += len(failures)
    return 1 if failed else 0


if __name__ == "__main__":
    sys.exit(main())
