"""Results as plots, tables and data frames, and frames as pictures."""

import io
import pickle
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest
from matplotlib.figure import Figure
from PIL import Image

import antagon
import antagon_gui
from antagon import Scenario, Simulation, notebook
from antagon.model.frame import strains_in

PAIR = Scenario(size=32, sigma=0.2, delta=0.3, generations=20, seed=1)
ODD_NAMES = ["<b>a</b>", "$x^$", "_c"]
COMMUNITY = Scenario(size=32, strains=ODD_NAMES, generations=5, seed=1)


def grown(scenario):
    simulation = Simulation(scenario)
    simulation.advance(scenario.generations)
    return simulation


def survivals():
    return antagon.survival_sweep(PAIR, {"delta": [0.2, 0.3], "sigma": [0, 0.2, 0.3]}, runs=500)


@pytest.mark.parametrize(
    ("make", "rows", "column"),
    [
        (lambda: grown(COMMUNITY).series, 6, "fraction_2"),
        (lambda: antagon.survival(PAIR, runs=200), 1, "probability"),
        (lambda: antagon.analyze(grown(PAIR).frame), 1, "domain_size"),
        (survivals, 6, "probability"),
        (lambda: antagon.fit_survival(survivals()), None, "published"),
        (lambda: antagon.coarsening(PAIR, runs=2), None, "domain_size_error"),
        (lambda: antagon.coarsening(COMMUNITY, runs=2), None, "fraction_2"),
        (lambda: antagon.coarsening_sweep(PAIR, {"fraction": [0.3, 0.5]}, runs=2), None, "fraction"),
        (lambda: antagon.times(PAIR, runs=100, fixations=2), 1, "critical_radius"),
        (lambda: antagon.times_sweep(PAIR, {"sigma": [0.3, 0.4]}, runs=50, fixations=0), 2, "sigma"),
    ],
)
def test_a_result_draws_on_the_given_axes_alone_and_fills_a_table(make, rows, column):
    result, figure = make(), Figure()
    axes, other = figure.subplots(2)
    assert result.plot(axes) is axes
    figure.savefig(io.BytesIO())
    assert axes.has_data()
    assert axes.get_xlabel()
    assert not other.has_data()
    assert not figure.legends
    table = result.to_pandas()
    assert table[column].notna().any()
    assert rows in (None, len(table))
    assert f"<th>{column}</th>" in result._repr_html_()


def test_a_sweep_is_a_list_whose_table_has_its_numbers():
    results = pickle.loads(pickle.dumps(survivals()))
    assert isinstance(results, list)
    table = results.to_pandas()
    assert list(table.columns[:2]) == ["delta", "sigma"]
    assert list(table.probability) == [result.probability for result in results]


def test_a_series_keeps_its_numbers_and_its_strains_names(tmp_path):
    for series in (grown(COMMUNITY).series, antagon.run_scenario(COMMUNITY, tmp_path / "run").series):
        assert np.array_equal(series.to_pandas().filter(regex="^fraction_"), series.fractions)
        legend = series.plot(Figure().subplots()).get_legend()
        assert [text.get_text() for text in legend.get_texts()] == ODD_NAMES


def test_users_text_stays_text_in_tables(tmp_path):
    for shown in (COMMUNITY, grown(COMMUNITY), antagon.run_scenario(COMMUNITY, tmp_path / "run")):
        html = shown._repr_html_()
        assert "&lt;b&gt;a&lt;/b&gt;" in html
        assert "$x" not in html


def test_missing_pandas_is_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "pandas", None)
    series = grown(PAIR).series
    assert "<table>" in series._repr_html_()
    with pytest.raises(antagon.AntagonError, match="pip install --prefer-binary pandas"):
        series.to_pandas()


def test_nothing_for_notebooks_is_imported_until_it_is_used():
    code = "import sys, antagon, antagon_gui; antagon.presets(), antagon.Frame; print(*sys.modules)"
    code = f"import sys; sys.path[:0] = {sys.path!r}; {code}"
    modules = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout.split()
    assert not {"pandas", "IPython", "matplotlib", "numba", "vispy"} & set(modules)


@pytest.mark.parametrize(
    "options",
    [{"size": 32}, {"size": 32, "deme_size": 1}, {"initial_radius": 8}],
    ids=["flat", "demes", "sphere"],
)
@pytest.mark.parametrize("fractions", [(0.8, 0.2), (0.6, 0.3, 0.1)])
def test_without_gl_a_frame_still_shows_its_strains_shares(monkeypatch, options, fractions):
    monkeypatch.setitem(sys.modules, "antagon_gui.export.hidden_context", None)
    frame = Simulation(Scenario(fractions=fractions, seed=1, **options)).frame
    pixels = np.asarray(Image.open(io.BytesIO(frame._repr_png_())).convert("RGBA"), float)
    palette = np.array([strain.colour for strain in strains_in(frame)])
    nearest = np.argmax(pixels[pixels[..., 3] > 0, :3] @ (palette.T / np.linalg.norm(palette, axis=1)), axis=1)
    tolerance = 0.08 if "initial_radius" in options else 0.01  # half of a tumor is hidden
    assert np.bincount(nearest) / len(nearest) == pytest.approx(frame.fractions, abs=tolerance)


@pytest.fixture
def outputs(monkeypatch):
    """A pretended notebook, in which bars appear at once."""
    shown = []

    def display(data, **_):
        shown.append(data["text/html"])
        return SimpleNamespace(update=display)

    shell = SimpleNamespace(kernel=None)
    ipython = SimpleNamespace(get_ipython=lambda: shell, display=SimpleNamespace(display=display))
    monkeypatch.setitem(sys.modules, "IPython", ipython)
    monkeypatch.setattr(notebook, "_DELAY", 0)
    return shown


def test_a_bar_shows_and_goes_unless_the_caller_has_a_callback(outputs):
    in_two_steps = PAIR.replace(change=[{"generation": 2, "sigma": 0}])
    for call in (lambda: antagon.survival(PAIR, runs=50), lambda: Simulation(in_two_steps).advance(5)):
        call()
        assert "<progress" in outputs[0]
        assert outputs[-1] == ""
        outputs.clear()
    tasks = []
    antagon.survival(PAIR, runs=50, progress=lambda *report: tasks.append(report))
    Simulation(in_two_steps).advance(5, lambda *report: tasks.append(report))
    assert tasks
    assert not outputs
    assert pickle.loads(pickle.dumps(antagon.survival)) is antagon.survival


def test_a_movie_is_a_path_that_plays(outputs, tmp_path):
    (tmp_path / "a.mp4").write_bytes(b"abc")
    movie = notebook.shown_inline(tmp_path / "a.mp4")
    assert isinstance(movie, Path)
    assert movie == tmp_path / "a.mp4"
    assert "data:video/mp4;base64,YWJj" in movie._repr_html_()
    assert movie.parent._repr_html_() is None


def test_outside_a_notebook_render_returns_a_plain_path(tmp_path):
    assert type(antagon_gui.render(grown(PAIR).frame, tmp_path / "a.png", size=32)) is type(tmp_path)


def test_presets_and_files_load_with_changes(tmp_path):
    assert all(antagon.load_scenario(name, seed=3).seed == 3 for name in antagon.presets())
    assert antagon.load_scenario("coarsening", size=64).options().items() >= {"size": 64, "sigma": 0.675}.items()
    path = tmp_path / "a.toml"
    path.write_text("sigma = 0.25\ndelta = 0.1")
    assert antagon.load_scenario(str(path), delta=0.2) == Scenario(sigma=0.25, delta=0.2)
    path.write_text("sigma = [0, 0.25]")
    for given, words in ((path, "single run"), ("tumour", "tumor"), (tmp_path / "b.toml", "b.toml"), (3, "preset")):
        with pytest.raises(antagon.InputError, match=words):
            antagon.load_scenario(given)
