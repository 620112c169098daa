import copy
import json
import os
import re
import shutil
import subprocess
import sys
import time

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_output

from mcutils._course.folder import RECORD
from mcutils._course.packing import dated_version
from mcutils._course.work import STAMP, stamp
from tests.course.house import OURS
from tools.course import (
    COURSE,
    LABS,
    LECTURES,
    ROOT,
    has_tag,
    read,
    solved,
    stubs,
    tagged,
)
from tools.kernel import execute
from tools.publish import handout
from tools.publish.edition import unlink
from tools.publish.withhold import MayHoldAnAnswer, withhold_answers

pytestmark = pytest.mark.notebook("00_start_here.ipynb")

WITH_STUBS = [path for path in OURS if path in LECTURES + LABS]
SECRET = "what the class worked out"


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    built = tmp_path_factory.mktemp("handout") / "handout"
    handout.build(built)
    return built


@pytest.fixture
def lecture():
    return read(LECTURES[0])


def sources(notebook):
    return [cell.source for cell in notebook.cells]


@pytest.mark.any_notebook
def test_no_solution_is_left_and_nothing_else_is_lost(folder):
    for path in COURSE:
        original, given = read(path), read(folder / "notebooks" / path.name)
        kept = [cell for cell in original.cells if not has_tag(cell, "solution")]
        for cell in stubs(original):
            if cell.get("outputs"):
                cell.update(outputs=[], execution_count=None)
        for cell in kept:
            cell.source = unlink(cell.source)
        assert given.cells[1:] == kept[1:]
        assert given.metadata[STAMP] == stamp(given)
        assert given.cells[0].source.endswith(kept[0].source.partition("\n")[2])
        text = "\n".join(sources(given))
        assert "<summary>Solution" not in text
        for cell in tagged(original, "solution"):
            for code in re.findall(r"```python\n(.*?)\n```", cell.source, re.S):
                assert code not in text


@pytest.mark.parametrize("path", WITH_STUBS, ids=lambda path: path.stem)
def test_lost_tags_and_answers_typed_in_class_give_nothing_away(path):
    taught = read(path)
    wanted = [cell.source for cell in taught.cells if not has_tag(cell, "solution")]
    for cell in taught.cells[taught.cells.index(stubs(taught)[0]) :]:
        if cell.cell_type == "code":
            cell.outputs = [new_output("stream", text=SECRET)]
    for cell in stubs(taught):
        cell.source = SECRET
    for cell in stubs(taught) + tagged(taught, "solution"):
        del cell.metadata["tags"]
    taught.metadata.widgets = {"state": SECRET}
    assert len(withhold_answers(taught)) == 2
    assert sources(taught) == wanted
    assert SECRET not in json.dumps(taught)


def test_a_verdict_goes_though_its_answer_was_rubbed_out(lecture):
    tagged(lecture, "check")[0].outputs = [new_output("stream", text=f"✓ {SECRET}")]
    assert withhold_answers(lecture)
    assert SECRET not in json.dumps(lecture)


@pytest.mark.parametrize(
    ("accident", "reason"),
    [
        ("answered at the end", "defines what an exercise asks for"),
        ("tried under the stub", "added inside an exercise"),
        ("stub retyped", "lost its stub"),
        ("record lost", "no blank text"),
        ("hint and solution merged", "solution inside it"),
    ],
)
def test_what_cannot_be_fixed_is_refused(accident, reason, lecture):
    cells, stub = lecture.cells, stubs(lecture)[0]
    row, solution = cells.index(stub), tagged(lecture, "solution")[0]
    if accident == "answered at the end":
        cells.append(new_code_cell(stubs(solved(lecture))[0].source))
    elif accident == "tried under the stub":
        cells.insert(row + 1, new_code_cell("rng.random(10).mean()"))
    elif accident == "stub retyped":
        cells[row] = new_code_cell(stub.source)
    elif accident == "record lost":
        del stub.metadata["stub"]
    else:
        cells[cells.index(solution) - 1].source += f"\n\n{solution.source}"
        cells.remove(solution)
    before = copy.deepcopy(lecture)
    with pytest.raises(MayHoldAnAnswer, match=reason):
        withhold_answers(lecture)
    assert lecture == before


def test_the_command_takes_no_stray_file_and_stops_at_a_doubt(checkout, lecture):
    def make_handout():
        command = [sys.executable, "-m", "tools.publish.handout"]
        return subprocess.run(command, cwd=checkout, capture_output=True, text=True)

    notebooks, given = checkout / "notebooks", checkout / "build/handout/notebooks"
    (notebooks / "course.toml").write_text(
        f'title = "A"\ninstructor = ""\nterm = ""\nnotebooks = ["{COURSE[0].name}"]'
    )
    (notebooks / "grades.csv").write_text("marks")
    nbformat.write(solved(lecture), notebooks / "00_start_here-Copy1.ipynb")
    assert "Copy1.ipynb: left out" in make_handout().stdout
    assert {file.name for file in given.iterdir()} == {
        COURSE[0].name,
        "checks",
        "course.toml",
        "rise.css",
        ".mcutils-version",
    }

    earlier = (given / COURSE[0].name).read_bytes()
    lecture.cells.append(new_code_cell(stubs(solved(lecture))[0].source))
    nbformat.write(lecture, notebooks / COURSE[0].name)
    refusal = make_handout()
    assert refusal.returncode == 1 and COURSE[0].name in refusal.stderr
    assert (given / COURSE[0].name).read_bytes() == earlier


def test_its_version_is_the_courses_whenever_it_is_unpacked(folder, tmp_path):
    unpacked = shutil.copytree(folder, tmp_path / "unpacked")
    os.utime(unpacked / "notebooks/course.toml", (0, time.time() + 3600))
    version = dated_version(ROOT)
    assert dated_version(unpacked) == version
    assert (unpacked / "notebooks" / RECORD).read_text() == version


def test_it_has_the_whole_package(folder):
    for file in ROOT.glob("mcutils/**/[!.]*.*"):
        assert file.suffix == ".pyc" or (folder / file.relative_to(ROOT)).exists()


def test_it_runs_on_its_own_copy_of_mcutils(folder, monkeypatch):
    # The first test shows that every notebook's code is the code that is tested.
    monkeypatch.setenv("PYTHONPATH", str(folder))
    monkeypatch.chdir(folder / "notebooks")
    notebook = read(folder / "notebooks" / LECTURES[0].name)
    del notebook.cells[notebook.cells.index(tagged(notebook, "parameters")[0]) :]
    notebook.cells.append(new_code_cell("print(mc.__file__)"))
    assert str(folder) in execute(notebook).cells[-1].outputs[0].text


def test_work_done_in_an_old_handout_is_not_overwritten(tmp_path):
    handout.build(tmp_path)
    edited = tmp_path / "notebooks" / LECTURES[0].name
    edited.write_text("my work")
    with pytest.raises(SystemExit, match=LECTURES[0].name):
        handout.build(tmp_path)
    assert edited.read_text() == "my work"
