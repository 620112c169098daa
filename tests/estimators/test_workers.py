"""Other processes run the very task that was meant, or say why they cannot."""

import multiprocessing
import sys
import threading
import warnings
from concurrent.futures import Executor, ProcessPoolExecutor
from functools import partial
from types import ModuleType

import numpy as np
import pytest
from scipy import stats

import mcutils as mc
from tests.estimators.test_tasks import results
from tests.test_estimate import agrees


@pytest.fixture(scope="module", params=multiprocessing.get_all_start_methods())
def pool(request):
    with ProcessPoolExecutor(1, multiprocessing.get_context(request.param)) as pool:
        with warnings.catch_warnings(action="ignore"):  # of forking beside threads
            pool.submit(int).result()
        yield pool


@pytest.fixture
def notebook(monkeypatch):
    """A __main__ with no file, which no worker has seen."""
    monkeypatch.setitem(sys.modules, "__main__", main := ModuleType("__main__"))
    return vars(main)


def mean(f, executor):
    return mc.expectation(f, stats.uniform(), 1000, rng=1, executor=executor)


def scaled(x):
    return FACTOR * x


FACTOR = 1


def test_processes_give_the_same_bits(pool):
    assert results(pool) == results(None)


def test_a_normal_keeps_its_parameters(pool):
    law = stats.Normal(mu=10, sigma=3)
    assert agrees(mc.expectation(np.positive, law, 1e4, rng=1, executor=pool), 10)


def test_a_function_from_a_notebook_is_sent_as_it_now_is(pool, notebook):
    for cell in "k = 1\ndef f(x): return k * x", "k = 2", "f = lambda x: x > 0.9":
        exec(cell, notebook)
        assert mean(notebook["f"], pool) == mean(notebook["f"], None)


def test_what_cannot_be_pickled_is_refused_with_advice(pool):
    lock = threading.Lock()
    with pytest.raises(TypeError, match="another process.*lock.*use threads"):
        mean(lambda x: lock and x, pool)


def test_a_module_that_changed_after_the_pool_started(pool, monkeypatch):
    monkeypatch.setitem(globals(), "FACTOR", 2)
    with pytest.raises(ValueError, match="other values in a worker.*new pool"):
        mean(scaled, pool)


def test_a_function_that_the_worker_lacks_leaves_the_pool_usable(pool, monkeypatch):
    exec("def late(x): return x", globals(), made := {})
    monkeypatch.setitem(globals(), "late", made["late"])
    with pytest.raises(TypeError, match="cannot find f.*new pool"):
        mean(made["late"], pool)
    assert mean(scaled, pool) == mean(scaled, None)


def noisy(rng, x):
    return x + rng.random(len(x))


def test_a_generator_that_every_task_would_copy_warns(pool):
    with pytest.warns(mc.DoubtfulResultWarning, match="random numbers of its own"):
        mean(partial(noisy, np.random.default_rng(1)), pool)


def test_an_executor_that_pickles_nothing_takes_any_function():
    class Here(Executor):
        def map(self, *arguments):
            return map(*arguments)

    lock = threading.Lock()
    assert mean(lambda x: lock and x, Here()) == mean(scaled, None)


def test_dask_gives_the_same_bits(notebook):
    distributed = pytest.importorskip("distributed")
    exec("def f(x): return x * x", notebook)
    with distributed.Client(
        n_workers=1,
        threads_per_worker=2,
        host="127.0.0.1",
        dashboard_address=None,
        # With no dashboard the scheduler still serves HTTP, by default on port 8787.
        scheduler_kwargs={"dashboard_address": "127.0.0.1:0"},
    ) as client:
        assert results(client.get_executor()) == results(None)
        assert mean(notebook["f"], client.get_executor()) == mean(notebook["f"], None)
