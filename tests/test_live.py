"""JupyterLab and the live slides, in a real browser and on a real kernel."""

import contextlib
import json
import os
import subprocess
import sys
import time
from http.client import HTTPConnection

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell
from playwright.sync_api import expect

from tools.course import LECTURES, read, solved, tagged, title

pytestmark = pytest.mark.notebook("00_start_here.ipynb")

PATIENT = {"timeout": 90_000}


def first_reply(server, home):
    """Wait for the server. Return its record, and its reply to a tokenless call."""
    for _ in range(900):
        assert server.poll() is None, "Jupyter stopped"
        # The record is written a moment before the port opens.
        with contextlib.suppress(ValueError, ConnectionError):
            (record,) = home.glob("*/jpserver-*.json")
            info = json.loads(record.read_text())
            with contextlib.closing(HTTPConnection("127.0.0.1", info["port"])) as line:
                line.request("GET", "/api/contents")
                return info, line.getresponse().status
        time.sleep(0.1)
    raise TimeoutError("Jupyter did not start")


@contextlib.contextmanager
def jupyter(checkout, *arguments):
    """Launch as the Makefile does, and yield the address to open."""
    home = checkout.parent / "jupyter"
    names = ["JUPYTER_RUNTIME_DIR", "JUPYTER_CONFIG_DIR", "JUPYTERLAB_WORKSPACES_DIR"]
    server = subprocess.Popen(
        [sys.executable, "-m", "tools.launch", *arguments, "--no-browser", "--port=0"],
        cwd=checkout,
        env=os.environ | {name: str(home / name) for name in names},
    )
    try:
        info, status = first_reply(server, home)
        assert info["hostname"] == "127.0.0.1" and len(info["token"]) >= 32
        assert status == 403
        yield f"{info['url']}?token={info['token']}"
    finally:
        server.terminate()
        try:
            server.wait(10)
        except subprocess.TimeoutExpired:  # Jupyter can hang while it shuts down
            server.kill()
            server.wait()


def type_into(page, cell, source):
    cell.scroll_into_view_if_needed()  # JupyterLab draws only the cells in view
    cell.locator(".cm-content").click()
    page.keyboard.press("ControlOrMeta+a")
    page.keyboard.insert_text(source)


def move_slider(scope):
    cell = scope.locator(".jp-CodeCell:has(.noUi-base)").first
    picture = cell.locator(".jp-OutputArea img").last
    before = picture.get_attribute("src")
    track = cell.locator(".noUi-base")
    at_start = float(cell.locator(".noUi-handle").get_attribute("aria-valuenow")) == 0
    track.click(
        position={"x": track.bounding_box()["width"] / 2 if at_start else 5, "y": 1}
    )
    expect(picture).not_to_have_attribute("src", before, **PATIENT)


def test_a_student_runs_a_lecture_moves_its_slider_and_solves_an_exercise(
    page, checkout
):
    notebook = read(LECTURES[0])
    answer = tagged(solved(notebook), "exercise")[0]
    # JupyterLab is slow to draw a long page, and other tests read the prose.
    notebook.cells[3:] = [c for c in notebook.cells[3:] if c.cell_type == "code"]
    nbformat.write(notebook, checkout / "notebooks" / LECTURES[0].name)
    row = [cell.id for cell in notebook.cells].index(answer.id)
    with jupyter(checkout, "lab") as address:
        page.goto(address)
        page.locator("h1", has_text=title(notebook)).wait_for()
        lecture = page.locator(".jp-NotebookPanel:not(.lm-mod-hidden)")
        lecture.locator(".jp-OutputArea img[alt]").first.wait_for(state="attached")
        page.locator("#jp-main-statusbar", has_text="| Idle").wait_for()

        type_into(page, lecture.locator(".jp-Cell").nth(row), answer.source)
        page.get_by_role("menuitem", name="Run", exact=True).click()
        page.locator(".lm-Menu [data-command='runmenu:run-all']").click()

        check = lecture.locator(".jp-Cell").nth(row + 1)
        expect(check).to_contain_text("✓ Correct", **PATIENT)
        move_slider(lecture)
        assert lecture.locator("mjx-merror, [data-mime-type*=stderr]").count() == 0


DRAWING = """import mcutils as mc
def draw_line(slope):
    fig, ax = mc.plot.figure()
    ax.plot([0, 1, slope])
    return fig
mc.plot.slider(draw_line, [1, 2, 3], label="slope", alt="A line.")"""


@pytest.mark.pinned
def test_live_slides_run_cells_move_sliders_and_hide_drawing_code(page, checkout):
    slide_start = {"slideshow": {"slide_type": "slide"}}
    notebook = read(LECTURES[0])  # for its settings
    notebook.cells = [
        new_markdown_cell("# Opening", metadata=slide_start),
        new_markdown_cell("Extra", metadata={"slideshow": {"slide_type": "subslide"}}),
        new_code_cell("size = 100", metadata=slide_start),
        new_markdown_cell("## A line", metadata=slide_start),
        new_code_cell(DRAWING, metadata={"jupyter": {"source_hidden": True}}),
        new_markdown_cell("## Summary", metadata=slide_start),
    ]
    nbformat.write(notebook, checkout / "notebooks" / LECTURES[0].name)
    with jupyter(checkout, "present", "00") as address:
        # Run All does nothing until the page has its kernel.
        with page.expect_websocket(lambda socket: "/kernels/" in socket.url):
            page.goto(address)
        slide = page.locator(".reveal section.present:not(.stack)")
        expect(slide).to_contain_text("Opening", **PATIENT)
        page.keyboard.press("ControlOrMeta+Shift+C")
        page.locator(".lm-CommandPalette-input").fill("Run All Cells")
        page.get_by_text("Run All Cells", exact=True).first.click()
        slide.get_by_role("heading", name="Summary").click()
        page.keyboard.press("Home")
        expect(slide).to_contain_text("Opening")

        page.keyboard.press("ArrowRight")  # which passes over the optional slide
        expect(slide).to_contain_text("size = 100")
        type_into(page, slide.locator(".jp-CodeCell"), "print('size is', size + 1)")
        page.keyboard.press("Control+Enter")
        expect(slide).to_contain_text("size is 101", **PATIENT)

        page.keyboard.press("Escape")
        page.keyboard.press("Space")
        expect(slide).to_contain_text("A line")
        move_slider(slide)
        assert "draw_line" not in slide.inner_text()
