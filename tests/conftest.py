"""A browser that may not leave the machine, and a copy of the course to work in."""

import os
import re
import shutil
import subprocess
import sys

import pytest

from tools.course import ROOT, SETTINGS, select
from tools.publish.browser import MISSING, chromium, find_chromium


@pytest.fixture(scope="session", autouse=True)
def _as_if_solutions_were_not_set():
    """The tests of the published forms must pass in any week of a term."""
    with pytest.MonkeyPatch.context() as patch:
        if SETTINGS.solutions is not None:
            for module in ("edition", "handout", "manuscript"):
                unset = SETTINGS._replace(solutions=None)
                patch.setattr(f"tools.publish.{module}.SETTINGS", unset)
        yield


@pytest.fixture(scope="module")
def browser():
    if find_chromium() is None:
        (pytest.fail if os.environ.get("CI") == "true" else pytest.skip)(MISSING)
    with chromium() as running:
        yield running


@pytest.fixture(scope="module")
def _tab(browser):
    """A new tab costs a second, so the tests of a file share one."""
    with browser.new_context() as context:
        context.set_default_timeout(90_000)
        yield context.new_page()


@pytest.fixture
def page(_tab):
    """A blank 1280 x 720 tab. An outside request is blocked, and fails the test."""
    outside = []

    def block(route):
        outside.append(route.request.url)
        route.abort()

    _tab.set_viewport_size({"width": 1280, "height": 720})
    _tab.context.route(re.compile(r"^https?://(?!127\.0\.0\.1[:/])"), block)
    yield _tab
    for popup in _tab.context.pages[1:]:
        popup.close()
    _tab.goto("about:blank")
    _tab.context.unroute_all()
    assert outside == []


@pytest.fixture
def checkout(tmp_path):
    """A scratch copy of the course, so that no test can change the real lectures."""
    copy = tmp_path / "course"
    copy.mkdir()
    for name in ("docs", "mcutils", "notebooks", "requirements", "tests", "tools"):
        shutil.copytree(ROOT / name, copy / name)
    for file in ROOT.iterdir():
        if file.is_file() and not file.name.startswith("."):
            shutil.copy(file, copy)
    return copy


@pytest.fixture
def make(checkout):
    """Run make in the scratch copy, on the Python that runs these tests."""
    makefile = checkout / "Makefile"
    text = makefile.read_text().replace(".venv/bin/python", sys.executable)
    makefile.write_text(text)
    built = [f"--assume-old=.venv/.{name}" for name in ("lab", "publish", "dev")]
    outer = ("MAKEFLAGS", "NB", "ARGS", "PYTEST_XDIST_WORKER")
    variables = {k: v for k, v in os.environ.items() if k not in outer}

    def run(*arguments):
        return subprocess.run(
            ["make", *built, *arguments],
            cwd=checkout,
            env=variables | {"PYTHONPATH": str(checkout)},
            capture_output=True,
            text=True,
        )

    return run


@pytest.fixture(scope="session")
def chosen(request):
    """The notebook that `make test NB=` names, in a list that is otherwise empty."""
    return select(request.config.getoption("notebook"), [])
