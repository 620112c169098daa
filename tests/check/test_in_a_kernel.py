"""What a student sees at the moment of checking, in one real kernel."""

import nbclient
import pytest
from nbformat.v4 import new_code_cell, new_notebook
from traitlets.config import Config

pytestmark = pytest.mark.notebook("00_start_here.ipynb")

CHECK = 'import mcutils\nmcutils.check.exercise("00_start_here", "waits")'
TALLY = 'mcutils.check.tally("00_start_here")'
RIGHT = "def waits(n, rng):\n    return rng.exponential(1 / 4, n)"
HELPED = "def waits(n, rng):\n    return rng.exponential(gap(), n)"
NOISY = """
import logging
import matplotlib.pyplot as plt
from IPython.display import HTML, display
from tqdm import tqdm
logging.basicConfig()

def waits(n, rng):
    w = rng.exponential(1 / 4, n)
    if n < 1000:
        plt.hist(w)
        plt.show()
        plt.figure().gca()
    display(w, HTML("<b>w</b>"))
    display({"text/plain": "raw"}, raw=True)
    logging.error("drawn")
    list(tqdm(range(3)))
    return w
"""
INTERRUPTED = """
import signal
def waits(n, rng):
    signal.raise_signal(signal.SIGINT)
"""

# Each is a list of cells. The outputs of the last are kept.
STORIES = {
    "too early": [CHECK],
    "noisy": [NOISY, CHECK],
    "a plot afterwards": ["plt.plot([1, 2]);"],
    "interrupted": [INTERRUPTED, CHECK],
    "syntax error": [RIGHT, CHECK, RIGHT.replace("):", ")"), CHECK],
    "its tally": [TALLY],
    "fixed": [RIGHT, CHECK],
    "error above the def": [RIGHT, f"1 / 0\n{RIGHT}", CHECK],
    "spoilt helper": ["def gap():\n    return 0.25", HELPED, "def gap(:", CHECK],
    "broken trial": [RIGHT, "print(waits(3, rng)", CHECK],
    "draft in quotes": [RIGHT, f'"""\n{HELPED}\n"""', CHECK],
    "in a magic": [HELPED, f"%%capture\n{RIGHT}", CHECK],
    "tally": [TALLY],
}


@pytest.fixture(scope="module")
def outputs(tmp_path_factory):
    cells = {name: [*map(new_code_cell, story)] for name, story in STORIES.items()}
    notebook = new_notebook(cells=[cell for story in cells.values() for cell in story])
    address = str(tmp_path_factory.mktemp("kernel") / "k")
    sockets = Config(KernelManager={"transport": "ipc", "ip": address})
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("MCUTILS_PROGRESS", "0")
        done = nbclient.execute(notebook, config=sockets, allow_errors=True)
    by_id = {cell.id: cell.outputs for cell in done.cells}
    return {name: by_id[story[-1].id] for name, story in cells.items()}


def verdict(outputs):
    (only,) = outputs
    return " ".join(only.data["text/plain"].split())


# One test, so that parallel workers do not each start a kernel.
def test_what_is_shown(outputs):
    assert "run the cells above" in verdict(outputs["too early"])

    assert verdict(outputs["noisy"]).startswith("✓")
    assert "image/png" in outputs["a plot afterwards"][0].data

    (error,) = outputs["interrupted"]
    assert error.traceback == ["The check was interrupted, so it has no verdict."]

    for story in ("syntax error", "error above the def"):
        assert verdict(outputs[story]).startswith("✗ The cell that defines waits")
    assert "defines gap ended in an error" in verdict(outputs["spoilt helper"])
    for story in ("fixed", "broken trial", "draft in quotes", "in a magic"):
        assert verdict(outputs[story]).startswith("✓"), story

    assert outputs["its tally"][0].text.startswith("✗ failed")
    lines = outputs["tally"][0].text.splitlines()
    assert lines[0].startswith("✓ passed") and lines[1].startswith("- not checked")
