"""The quick form of `tools.quality.calibrate`, and tests of the tool itself."""

import numpy as np
import pytest
from scipy import stats

import mcutils as mc
from tools.quality import calibrate

SEEDS = 200


@pytest.mark.parametrize("case", calibrate.cases(), ids=lambda case: case.name)
def test_unbiased_with_an_honest_interval(case):
    result = calibrate.measure(case, SEEDS)
    # So few seeds cannot resolve 93% to 97%: allow what chance does to a true 95%.
    low, high = np.divide(stats.binom.interval(1 - 1e-6, SEEDS, 0.95), SEEDS)
    assert abs(result.bias) <= calibrate.BIAS_LIMIT
    assert low <= result.coverage <= max(high, case.most_coverage)


@pytest.mark.parametrize(
    "bias, error, status", [(0, 1, 0), (0.2, 1, 1), (0, 0.85, 1), (0, 1.3, 1)]
)
def test_the_tool_fails_a_bias_or_a_wrong_error_bar(
    bias, error, status, monkeypatch, capsys
):
    case = calibrate.Case("toy", lambda rng: mc.Estimate(rng.normal(bias), error, 1), 0)
    monkeypatch.setattr(calibrate, "cases", lambda: [case])
    monkeypatch.setattr(calibrate, "alarms", list)
    assert calibrate.main([]) == status
    assert ("FAIL" in capsys.readouterr().out) == bool(status)


@pytest.mark.parametrize("alarm", calibrate.draw_alarms(), ids=lambda alarm: alarm.name)
def test_the_warning_of_a_few_draws_comes_when_it_is_due(alarm):
    rate = calibrate.alarm_rate(alarm, SEEDS)
    assert rate >= 0.8 if alarm.due else rate <= 1 / SEEDS


@pytest.mark.parametrize("due, status", [(False, 0), (True, 1)])
def test_the_tool_fails_a_warning_that_does_not_come(due, status, monkeypatch):
    quiet = calibrate.Alarm("toy", lambda rng: mc.estimate(rng.random(9)), due)
    monkeypatch.setattr(calibrate, "cases", list)
    monkeypatch.setattr(calibrate, "alarms", lambda: [quiet])
    assert calibrate.main(["--seeds", "5"]) == status
