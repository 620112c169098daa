"""Settings shared by the doctests in mcutils/ and the tests in tests/."""

import gc
from pathlib import Path

import numpy as np
import pytest
from hypothesis import settings
from scipy import stats

import mcutils
from tools.course import COURSE, find

# They hold no doctest, and two of one name cannot both be imported for it.
collect_ignore_glob = ["*conftest.py"]

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


def pytest_addoption(parser):
    parser.addoption("--notebook", help="run only what concerns one: 03, or a")


def _notebooks_read(item):
    """The names of the notebooks that a test is given, or else is marked with."""
    given = item.callspec.params.values() if hasattr(item, "callspec") else []
    names = {path.name for path in given if isinstance(path, Path)}
    return names or {
        name for mark in item.iter_markers("notebook") for name in mark.args
    }


def pytest_collection_modifyitems(config, items):
    listed = {path.name for path in COURSE}
    for item in items:
        if isinstance(item, pytest.DoctestItem):
            item.add_marker("stored")
        for mark in item.iter_markers("notebook"):
            if not listed >= set(mark.args):
                item.add_marker(pytest.mark.skip("its notebook is left out"))
    if name := config.getoption("notebook"):
        wanted = find(name).name
        items[:] = [
            item
            for item in items
            if wanted in _notebooks_read(item)
            or item.get_closest_marker("any_notebook")
        ]


@pytest.fixture(autouse=True, scope="module")
def _spare_the_imports():
    """Each full collection of garbage would otherwise search every library again."""
    gc.freeze()
    gc.enable()


def pytest_configure(config):
    gc.disable()  # while the tests are imported: see _spare_the_imports
    if name := config.getoption("notebook"):
        find(name)  # a wrong name stops here, before the workers start
    # Matplotlib 3.9 calls pyparsing by names that it has since deprecated.
    config.addinivalue_line("filterwarnings", r"ignore:'\w+' (argument is )?deprecated")


@pytest.fixture(autouse=True)
def _usual_imports(doctest_namespace):
    doctest_namespace.update(mc=mcutils, np=np, stats=stats)
