"""The progress bar appears only on long runs, and cleans up after itself."""

import sys

import numpy as np
import pytest
from scipy import stats

import mcutils as mc
from mcutils._estimators import progress as _progress

pytest.importorskip("tqdm")
find_bar_class = _progress._bar_class.__wrapped__


@pytest.fixture(autouse=True)
def bars(monkeypatch):
    """Count every run as long, and collect the bars that are made."""
    made = []

    class Recorded(_progress._bar_class()):
        def __init__(self, **options):
            super().__init__(**options, mininterval=0)
            made.append(self)

    monkeypatch.delenv("MCUTILS_PROGRESS", raising=False)
    monkeypatch.setattr(_progress, "DELAY", 1e-9)
    monkeypatch.setattr(_progress, "_bar_class", lambda: Recorded)
    return made


def run():
    return mc.expectation(np.exp, stats.uniform(), 10**6, rng=1)


def test_one_bar_counts_every_draw_and_is_wiped(bars, capsys):
    result = run()
    assert [(bar.n, bar.total) for bar in bars] == [(result.n, result.n)]
    shown = capsys.readouterr().err
    assert "draws" in shown and "\n" not in shown and shown.endswith(" \r")


def test_the_bar_is_wiped_after_an_error(capsys):
    calls = iter([0] * 10)
    with pytest.raises(ValueError, match="finite"):
        mc.integrate(
            lambda x: x + next(calls, np.nan), 0, 1, 64, method="sobol", vectorized=True
        )
    assert capsys.readouterr().err.endswith(" \r")


def test_a_short_run_has_no_bar(monkeypatch, capsys):
    monkeypatch.setattr(_progress, "DELAY", 3600)
    run()
    assert capsys.readouterr().err == ""


def test_the_environment_turns_it_off(monkeypatch, bars):
    monkeypatch.setenv("MCUTILS_PROGRESS", "0")
    run()
    assert not bars


def test_tqdm_is_optional(monkeypatch, capsys):
    monkeypatch.setitem(sys.modules, "tqdm", None)
    monkeypatch.setattr(_progress, "_bar_class", find_bar_class)
    assert run().n == 10**6
    assert capsys.readouterr().err == ""
