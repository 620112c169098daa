"""Slow and endless answers, on a clock that the answer itself advances."""

import itertools
import re
import threading

import pytest
from scipy import stats

import mcutils as mc
from mcutils.check import _stopwatch


@pytest.fixture
def taking(clock):
    def slowed(seconds, fn):
        def slow(n, rng):
            clock[0] += seconds
            return fn(n, rng)

        return slow

    return slowed


def mean(shift):
    return lambda n, rng: rng.random(n).mean() + shift


@pytest.mark.parametrize("shift", [0, 0.004])
def test_speed_changes_no_tick_or_cross(shift, taking):
    fast = mc.check.estimator(mean(shift), 0.5)
    slow = mc.check.estimator(taking(0.05, mean(shift)), 0.5)
    assert slow.judged and slow.passed == fast.passed == (shift == 0)


def test_code_too_slow_for_a_tick_is_left_unjudged(taking):
    for verdict in (
        mc.check.estimator(taking(1, mean(0)), 0.5),
        mc.check.sampler(taking(2, lambda n, rng: rng.random(n)), stats.uniform()),
    ):
        assert (verdict.passed, verdict.judged) == (False, False)
        assert repr(verdict).startswith("? Too slow to judge")


def test_a_plain_fault_is_found_even_in_slow_code(taking):
    verdict = mc.check.estimator(taking(0.5, mean(0.5)), 0.5)
    assert verdict.judged and "biased" in verdict.message


def test_a_long_check_shows_that_it_is_working(taking, capsys, monkeypatch):
    monkeypatch.delenv("MCUTILS_PROGRESS", raising=False)
    mc.check.estimator(taking(0.05, mean(0)), 0.5)
    seconds = re.findall(r"Still checking: about (.*?) s", capsys.readouterr().out)
    assert min(map(int, seconds)) == 1


def test_an_endless_loop_is_stopped_without_signals(clock):
    verdicts = []

    def endless(x):
        clock[0] += 2 * _stopwatch.CALL_SECONDS
        for _ in itertools.count():
            try:
                x += 1
            except Exception:
                continue

    # Off the main thread no signal arrives, as no alarm does on Windows.
    thread = threading.Thread(
        target=lambda: verdicts.append(mc.check.value(endless, [1], at=[1])),
        daemon=True,
    )
    thread.start()
    thread.join()
    assert verdicts[0].judged and "endless loop" in verdicts[0].message
