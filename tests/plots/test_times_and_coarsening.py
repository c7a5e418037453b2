import numpy as np

from antagon import Scenario, coarsening_sweep, times, times_sweep
from antagon.plots.coarsening import save_plots
from antagon.plots.times import draw_distribution, plot_times
from antagon.studies.times import Distribution


def test_a_sweep_has_cumulative_curves_and_the_band_is_in_the_legend(figures):
    results = times_sweep(Scenario(sigma=0.6, size=16, seed=1), {"delta": [0.3, 0.4]}, runs=200, fixations=4)
    plot_times(results, ["delta"], None)
    [figure] = figures
    ages, shares = figure.axes[1].lines[0].get_data()
    assert ages[np.argmax(shares >= 0.5)] == results[0].nucleation.median.value
    assert figure.legends[0].get_texts()[-1].get_text() == "critical radius ± its error"


def test_what_is_certain_has_no_bars_and_a_narrow_histogram_has_whole_ticks(figures):
    plot_times([times(Scenario(deme_size="inf", sigma=0.4, delta=0.2, disc_radius=4, size=16), runs=1)], [], None)
    _, _, fixation, discs = figures[0].axes
    assert "every run takes" in fixation.texts[0].get_text()
    assert not discs.containers[0].has_yerr
    narrow = figures[0].add_subplot()
    draw_distribution(narrow, Distribution(np.array([1179]), np.array([1]), 0), False, "black")
    assert 1179 in narrow.get_xticks()
    assert not np.any(narrow.get_xticks() % 1)


def test_a_series_without_a_half_width_is_in_the_legend(figures, tmp_path):
    scenario = Scenario(geometry="demes", sigma=0.1, size=32, generations=20, seed=1)
    save_plots(tmp_path, coarsening_sweep(scenario, {"deme_size": [10, "inf"]}, runs=1), ["deme_size"])
    assert [text.get_text() for text in figures[0].legends[0].get_texts()] == ["N = 10", "N = ∞"]
