"""What each release promised: its notebooks run, and their cells keep their names.

A cell that a later version has word for word is tested there. So it is run again only
if another cell needs it, or with WHOLE=1, which `make sweep` sets.
"""

import builtins
import os
import re
import warnings

import pytest
from nbformat.v4 import new_code_cell

import mcutils as mc
from mcutils._bytecode import global_names
from mcutils._course.work import cell_names
from tests.released import NAMES, released
from tools.course import COURSE, exercises, has_tag, read, solved, tagged
from tools.judge import run_cells, stage

RELEASED = [(release, name) for release in NAMES for name in NAMES[release]]


def later_code(release, name):
    releases = [*NAMES]
    later = releases[releases.index(release) + 1 :]
    notebooks = [released(name, each) for each in later if name in NAMES[each]]
    notebooks += [read(path) for path in COURSE if path.name == name]
    return {cell.source for notebook in notebooks for cell in solved(notebook).cells}


def cells_to_run(cells, tested):
    """Every check, all code that is not in `tested`, and the cells that those need."""
    kept, needed = [], set()
    for cell in reversed(cells):
        if cell.cell_type != "code":
            continue
        defined, used = global_names(compile(cell.source, "cell", "exec"))
        # A cell that defines nothing may change something in place.
        may_be_needed = defined & needed or not defined
        if has_tag(cell, "check") or cell.source not in tested or may_be_needed:
            kept.insert(0, cell)
            needed = (needed - defined) | set(used)
    return kept


def test_a_repeated_cell_is_run_only_if_another_needs_it():
    needed = ["a = [1]", "a = a * 2", "a.append(3)"]
    repeated = ["a = 0", *needed, "b = 2"]
    cells = [new_code_cell(source) for source in [*repeated, "c = a"]]
    kept = cells_to_run(cells, tested=set(repeated))
    assert [cell.source for cell in kept] == [*needed, "c = a"]


@pytest.mark.parametrize(("release", "name"), RELEASED)
def test_it_runs_on_this_package_and_its_solutions_pass(release, name):
    notebook = solved(released(name, release))
    if not os.environ.get("WHOLE"):
        notebook.cells = cells_to_run(notebook.cells, later_code(release, name))
    with stage() as namespace:
        # A method shown failing may have gained a warning, which stops no reader.
        warnings.filterwarnings("ignore", ".*few draws", mc.DoubtfulResultWarning)
        verdicts = run_cells(notebook, namespace, {"scale": 0.25})
    assert all(verdicts), verdicts


@pytest.mark.parametrize(
    ("release", "path"),
    [(release, p) for p in COURSE for release in NAMES if p.name in NAMES[release]],
    ids=lambda value: getattr(value, "stem", value),
)
def test_cells_keep_their_ids_and_exercises_their_names(release, path):
    old, new = released(path.name, release), read(path)
    why = f"Students' copies of release {release} are graded and updated by these."
    for tag in ("parameters", "exercise", "check", "solution", "open-answer"):
        assert {c.id for c in tagged(old, tag)} <= {c.id for c in tagged(new, tag)}, why
    now = {exercise.stub.id: exercise.stub for exercise in exercises(new).values()}
    for stub in tagged(old, "exercise"):
        names = re.compile(r"^(?:def .*|\w+ =)", re.M)
        assert names.findall(stub.source) == names.findall(now[stub.id].source), why
    assert {cell.id for cell in old.cells} <= {cell.id for cell in new.cells}, why


@pytest.mark.parametrize(
    "path", [p for p in COURSE if p.name in NAMES["1.2.0"]], ids=lambda path: path.stem
)
def test_a_check_that_an_instructor_edited_in_its_cell_finds_its_names(path):
    defined = set(dir(builtins))
    for cell in read(path).cells:
        defined |= cell_names(cell)[0]
    for check in tagged(released(path.name, "1.2.0"), "check"):
        assert cell_names(check)[1] <= defined
