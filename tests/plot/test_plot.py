import subprocess
import sys
from types import SimpleNamespace

import ipywidgets
import numpy as np
import pytest
from scipy import stats

import mcutils as mc


@pytest.fixture
def displayed(monkeypatch):
    bundles = []

    def display(bundle, **_):
        bundles.append(bundle)
        return SimpleNamespace(update=display)

    monkeypatch.setattr("IPython.display.display", display)
    return bundles


def line(slope):
    fig, ax = mc.plot.figure()
    ax.plot([0, 1], [0, slope])
    return fig


def test_the_numerics_load_no_teaching_library():
    code = (
        "import sys, mcutils as mc; mc.estimate([1, 2]);"
        "assert 'scipy.stats' not in sys.modules, 'it is slow to import';"
        "mc.check.agrees;"
        "print({'matplotlib', 'ipywidgets', 'IPython'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", code]).strip() == b"set()"


def test_a_figure_carries_its_alt_text(displayed):
    mc.plot.show(line(1), 'A "rising" line')
    assert 'alt="A &quot;rising&quot; line"' in displayed[0]["text/html"]
    assert displayed[0]["image/png"] in displayed[0]["text/html"]
    with pytest.raises(ValueError, match="alt"):
        mc.plot.show(line(1), " ")


def test_a_slider_redraws_and_leaves_a_still(displayed):
    mc.plot.slider(line, [1, 2, 3], start=2, label="slope", alt="A line")
    widget, picture = displayed
    assert "slope: 2" in widget["text/html"]
    model = widget["application/vnd.jupyter.widget-view+json"]["model_id"]
    control = ipywidgets.widgets.widget._instances[model]
    control.value = 3
    assert displayed[-1]["image/png"] != picture["image/png"]
    control.value = 2
    assert displayed[-1] == picture


def test_a_slider_is_a_still_without_ipywidgets(displayed, monkeypatch):
    monkeypatch.setitem(sys.modules, "ipywidgets", None)
    mc.plot.slider(line, [1, 2], label="slope", alt="A line")
    assert set(displayed[0]) == {"text/html", "image/png", "text/plain"}
    with pytest.raises(ValueError, match="start"):
        mc.plot.slider(line, [1, 2], start=5, label="slope", alt="A line")


def test_bars_count_the_draws_outside_the_limits():
    _, ax = mc.plot.figure()
    mc.plot.histogram(ax, [0.5, 0.5, 0.5, 9], stats.cauchy(), limits=(0, 1), bins=1)
    assert ax.patches[0].get_data().values == [0.75]


def test_the_running_mean_and_its_band():
    _, ax = mc.plot.figure()
    values = np.array([1, 3, 8]) + 1e9
    mc.plot.running_mean(ax, values, band=True)
    np.testing.assert_array_equal(ax.lines[0].get_ydata() - 1e9, [1, 2, 4])
    top = ax.collections[0].get_paths()[0].vertices[:, 1].max()
    assert top - 1e9 == pytest.approx(4 + 1.96 * stats.sem(values))


def test_intervals_are_drawn_at_95_percent():
    _, ax = mc.plot.figure()
    mc.plot.intervals(ax, {"one": mc.Estimate(0, 1, 100)}, 0)
    np.testing.assert_allclose(ax.lines[0].get_xdata(), [-1.96, 1.96], rtol=1e-4)


@pytest.mark.parametrize(
    "draws", [np.ma.masked_equal([0.5, 0.5, 0.5, 9, -1], -1), [[0.5, 0.5], [0.5, 9]]]
)
def test_limits_may_be_an_array_and_draws_masked_or_in_rows(draws):
    _, ax = mc.plot.figure()
    mc.plot.histogram(ax, draws, stats.cauchy(), limits=np.array([0, 1]), bins=1)
    assert ax.patches[0].get_data().values == [0.75]
