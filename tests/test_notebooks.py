"""Every lecture and lab, executed by nbval and by papermill."""

import base64
import io
import re
from pathlib import Path

import nbformat
import numpy as np
import pytest
from nbformat.v4 import new_code_cell, new_notebook, new_output
from nbval import plugin as nbval_plugin
from PIL import Image

from tests.course.house import OUR_LECTURES
from tools.course import COURSE, LECTURES, read
from tools.kernel import MOVE_SLIDERS, CellFailed, execute

HERE = Path(__file__).parent
FIX = "If the code is right, `make notebooks` stores its outputs afresh."
KEEP_THE_STILLS = """import IPython.display
IPython.display.DisplayHandle.update = lambda *_, **__: None"""
# nbval cannot see a picture. The run by papermill paints them, and compares them.
PAINT_NOTHING = """import matplotlib.figure
matplotlib.figure.Figure.draw = lambda *_: None"""
each_notebook = pytest.mark.parametrize("path", COURSE, ids=lambda path: path.stem)


@pytest.fixture
def nbval(capsys, tmp_path, monkeypatch):
    """Return nbval's status and report. In this process, it need import nothing."""
    (tmp_path / "startup.py").write_text(PAINT_NOTHING)
    monkeypatch.setenv("PYTHONSTARTUP", str(tmp_path / "startup.py"))

    def run(path):
        options = ["--nbval", "--nbval-current-env", "--nbval-sanitize-with"]
        bare = ["--noconftest", "-pno:cacheprovider", "-oaddopts=", "--color=no"]
        quick = ["--assert=plain", "--capture=no", "--disable-plugin-autoload"]
        arguments = [*options, str(HERE / "nbval.cfg"), *bare, *quick, str(path)]
        return pytest.main(arguments, [nbval_plugin]), capsys.readouterr().out

    return run


def pictures(cell):
    bundles = [output.get("data", {}) for output in cell.get("outputs", [])]
    html = "".join(bundle.get("text/html", "") for bundle in bundles)
    files = [io.BytesIO(base64.b64decode(x)) for x in re.findall('base64,(.*?)"', html)]
    return [np.asarray(Image.open(file).convert("RGB"), dtype=int) for file in files]


def look_alike(a, b):
    return a.shape == b.shape and np.mean(np.abs(a - b).max(axis=2) > 40) < 2e-4


@pytest.mark.pinned
@pytest.mark.stored
@each_notebook
def test_stored_text_is_what_the_code_prints(path, nbval):
    status, report = nbval(path)
    if status != pytest.ExitCode.OK:
        pytest.fail(f"{report}\n{FIX}", pytrace=False)


@pytest.mark.pinned
@pytest.mark.stored
@each_notebook
def test_stored_figures_are_what_the_code_draws_and_sliders_move(path):
    stored = read(path)
    ends = MOVE_SLIDERS.format(stops="(0, len(control.options) - 1)")
    stored.cells.append(new_code_cell(KEEP_THE_STILLS + ends))
    executed = execute(stored)
    slowest_redraw = float(executed.cells[-1].outputs[-1].text)
    assert slowest_redraw > 0 or path not in OUR_LECTURES, "no slider was moved"
    for old, new in zip(stored.cells, executed.cells, strict=True):
        assert "stderr" not in [o.get("name") for o in new.get("outputs", [])]
        if old.get("outputs") == new.get("outputs"):
            continue
        before, after = pictures(old), pictures(new)
        same = len(before) == len(after) and all(map(look_alike, before, after))
        assert same, f"The stored figure is stale:\n{old.source}\n{FIX}"


@pytest.mark.parametrize("stored", [[new_output("stream", text="3\n")], []])
def test_nbval_notices_a_stale_or_missing_output(stored, tmp_path, nbval):
    cell = new_code_cell("print(2)", execution_count=1, outputs=stored)
    nbformat.write(new_notebook(cells=[cell]), tmp_path / "stale.ipynb")
    assert "1 failed" in nbval(tmp_path / "stale.ipynb")[1]


def test_a_small_change_to_a_figure_is_noticed():
    picture = next(p for cell in read(LECTURES[1]).cells for p in pictures(cell))
    marked = picture.copy()
    marked[:3, :100] = 0
    assert look_alike(picture, picture + 5)
    assert not look_alike(picture, marked)


def test_a_warning_stops_a_lecture():
    notebook = read(LECTURES[0])
    notebook.cells = [new_code_cell("import numpy; numpy.log(0)")]
    with pytest.raises(CellFailed, match="RuntimeWarning"):
        execute(notebook)
