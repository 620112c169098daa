"""Write an executed copy of a lecture with other parameters (make run)."""

import math
import sys
from collections.abc import Sequence

import nbformat

from .arguments import read_arguments, read_seed
from .course import BUILD, find, read
from .kernel import CellFailed, execute

SMALLEST_SCALE = 0.25  # below this, some failures on show have too few draws to appear


def _read_scale(text: str) -> float:
    try:
        scale = float(text)
    except ValueError:
        scale = math.nan
    if not SMALLEST_SCALE <= scale < math.inf:
        sys.exit(f"SCALE={text} is refused: give {SMALLEST_SCALE} or more.")
    return scale


def parse(assignments: Sequence[str]) -> tuple[str, dict[str, float]]:
    """Read NB=, SEED= and SCALE=. papermill itself only warns of a mistyped name."""
    given = read_arguments(assignments, ["NB", "SEED", "SCALE"])
    parameters: dict[str, float] = {}
    if "SEED" in given:
        parameters["seed"] = read_seed(given["SEED"])
    if "SCALE" in given:
        parameters["scale"] = _read_scale(given["SCALE"])
    return given.get("NB", ""), parameters


def main(assignments: Sequence[str]) -> None:
    name, parameters = parse(assignments)
    lecture = find(name)
    parts = [f"_{key}{value}" for key, value in sorted(parameters.items())]
    suffix = "".join(part.removesuffix(".0") for part in parts)
    target = BUILD / "runs" / f"{lecture.stem}{suffix}.ipynb"
    try:
        executed = execute(read(lecture), parameters, progress=True)
    except CellFailed as failure:
        sys.exit(f"{lecture.name} failed. {failure}")
    target.parent.mkdir(parents=True, exist_ok=True)
    nbformat.write(executed, target)
    print(f"Wrote {target}")


if __name__ == "__main__":
    main(sys.argv[1:])
