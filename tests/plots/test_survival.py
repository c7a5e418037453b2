import numpy as np
import pytest

from antagon import Scenario, survival_sweep, theory
from antagon.plots import survival as plots


@pytest.fixture
def drawn(figures):
    """Sweeps a grid, and gives the results with the two figures, laid out but not saved."""

    def draw(grid, runs=100, **options):
        results = survival_sweep(Scenario(seed=1), grid, runs=runs, max_generations=2000, **options)
        plots.plot_survival(results, list(grid), None)
        plots.plot_curves(results, list(grid), None)
        return results, *figures

    return draw


def legend(figure):
    return [text.get_text() for text in figure.legends[0].get_texts()]


def test_a_line_shows_values_upper_limits_and_the_theory(drawn):
    results, final, curves = drawn({"sigma": [0, 0.1, 3], "delta": [0.1]}, runs=500)
    values, limits, predicted = final.axes[0].lines
    assert values.get_ydata().tolist() == [result.probability for result in results[:2]]
    assert limits.get_xydata().tolist() == [[3, results[2].ci_high]]
    assert np.allclose(predicted.get_ydata(), theory.survival(predicted.get_xdata(), 0.1), atol=0)
    assert legend(final) == ["simulation", "published theory", "none survived: upper limit"]
    assert legend(curves) == ["σ = 0", "σ = 0.1", "σ = 3"]


def test_discs_have_no_theory_and_a_third_option_makes_panels(drawn):
    _, final, _ = drawn({"size": [8, 10, 12], "disc_radius": [1, 2], "delta": [0.1, 0.2]}, win_fraction=1)
    assert [panel.get_title() for panel in final.axes] == ["disc radius = 1", "disc radius = 2"]
    assert legend(final) == ["δ = 0.1", "δ = 0.2"]


def test_a_large_grid_is_a_map(drawn):
    results, final, curves = drawn({"sigma": "0:1:10", "delta": "0.5:1:11"}, runs=10)
    shown = final.axes[0].collections[0].get_array().filled(0)
    assert shown.ravel().tolist() == [result.probability for result in results]
    assert "9 of 10 panels" in curves.get_suptitle()


def test_the_titles_say_which_runs_were_split(drawn):
    _, final, curves = drawn({"delta": [0.4]}, runs=1, method="splitting")
    assert final.get_suptitle().endswith(" 1 run, splitting")
    assert curves.get_suptitle().endswith(" 1 direct run")
