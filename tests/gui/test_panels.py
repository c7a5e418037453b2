"""The analysis panels, docked round a real session."""

import csv
import threading

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from PIL import Image
from PyQt6.QtCore import QPoint, QPointF, Qt
from PyQt6.QtGui import QColor, QWheelEvent
from PyQt6.QtWidgets import QApplication, QDialogButtonBox, QDockWidget, QFileDialog, QLineEdit, QMainWindow

from antagon import Scenario, theory
from antagon.analysis.spectrum import spectrum
from antagon.studies.survival import survival
from antagon_gui.panels.chart.marks import Dots, Line, Text
from antagon_gui.panels.docks import analysis_panels
from antagon_gui.panels.phase_plane import VALID, nearest_rule
from antagon_gui.session import Session
from antagon_gui.theme import DARK, LIGHT
from antagon_gui.workers import ensemble, survival_jobs

LEFT = Qt.MouseButton.LeftButton


class Bench:
    """All the panels behind tabs, with one in front."""

    def __init__(self, qtbot, title, scenario):
        self.qtbot, self.session, self.window = qtbot, Session(scenario, threads=1), QMainWindow()
        self.panels, self.docks, self.failures = analysis_panels(self.session, DARK), {}, []
        for name, panel in self.panels.items():
            panel.failed.connect(self.failures.append)
            self.docks[name] = dock = QDockWidget(name)
            dock.setWidget(panel)
            self.window.addDockWidget(Qt.DockWidgetArea.RightDockWidgetArea, dock)
            if len(self.docks) > 1:
                self.window.tabifyDockWidget(self.docks["Phase diagram"], dock)
        self.window.resize(340, 340)
        with qtbot.waitExposed(self.window):
            self.window.show()
        self.bring_up(title)
        self.session.restart()
        self.wait(lambda: self.session.view)

    def wait(self, condition):
        self.qtbot.waitUntil(lambda: bool(condition()), timeout=120_000)

    def bring_up(self, title):
        self.docks[title].raise_()
        self.panel = self.panels[title]
        self.wait(lambda: [each for each in self.panels.values() if each.watched] == [self.panel])
        self.wait(lambda: self.panel.sheet.figure.charts)

    def choose(self, view):
        box = self.panel.choice
        self.qtbot.keyClick(box, Qt.Key.Key_Home)
        for _ in range(box.findData(view)):
            self.qtbot.keyClick(box, Qt.Key.Key_Down)

    def go_to(self, generation):
        self.session.seek(generation)
        self.wait(lambda: self.session.view.frame.generation == generation)

    def marks(self, kind):
        return [mark for chart in self.panel.sheet.figure.charts for mark in chart.marks if isinstance(mark, kind)]

    def named(self, name):
        return [mark for mark in self.marks(Line | Dots) if mark.name == name]

    def pixel(self, x, y):
        return self.panel.sheet.placed()[0].pixel(x, y).toPoint()

    def colour_at(self, x, y):
        return self.panel.sheet.grab().toImage().pixelColor(self.pixel(x, y))

    def export(self, path, suffix=None):
        actions = self.panel.export_button.menu().actions()
        next(action for action in actions if (suffix or path.suffix)[1:].upper() in action.text()).trigger()
        [dialog] = [dialog for dialog in self.panel.findChildren(QFileDialog) if dialog.isVisible()]
        dialog.findChild(QLineEdit, "fileNameEdit").setText(str(path))
        self.qtbot.mouseClick(dialog.findChild(QDialogButtonBox).button(QDialogButtonBox.StandardButton.Save), LEFT)
        if suffix is None:
            self.wait(path.exists)

    def table(self, path):
        self.export(path)
        return list(csv.DictReader(path.read_text(encoding="utf-8").splitlines()))


def column(rows, name):
    return np.array([float(row[name] or "nan") for row in rows])


@pytest.fixture
def open_panel(themed, qtbot):
    before, benches = set(threading.enumerate()), []

    def open_panel(title, **options):
        benches.append(Bench(qtbot, title, Scenario(**{"seed": 1, "size": 64} | options)))
        return benches[-1]

    yield open_panel
    for bench in benches:
        for stage in (lambda part: part.stop() is None, lambda part: part.join(120)):
            assert all(stage(part) for part in (bench.session, *bench.panels.values()))
        bench.window.close()
        bench.window.deleteLater()
        assert not bench.failures
    assert set(threading.enumerate()) <= before


def test_the_spectrum_keeps_its_past_and_forgets_what_was_undone(open_panel, tmp_path):
    bench = open_panel("Structure factor", size=128, sigma=0.675)
    for generation in (0, 3, 30):
        bench.go_to(generation)
        bench.wait(lambda: bench.named(f"generation {generation}"))  # noqa: B023
    assert {"k⁻²", "k⁻³", "HWHM"} == {text.words for text in bench.marks(Text)}
    rows = bench.table(tmp_path / "s.csv")
    generations = column(rows, "generation")
    assert set(generations) == {0, 3, 30}
    assert column(rows, "structure_factor")[generations == 30] == pytest.approx(
        spectrum(bench.session.view.frame).power
    )

    bench.choose("zone")
    bench.wait(lambda: len(bench.panel.sheet.figure.charts) == 2)
    assert bench.colour_at(0.15, 0).lightness() > bench.colour_at(3.5, 0).lightness() + 60
    assert bench.colour_at(4, 3.5) == QColor(DARK.well)
    bench.panel.set_theme(LIGHT)
    assert bench.colour_at(4, 3.5) == QColor(LIGHT.well)

    bench.choose("rings")
    bench.go_to(2)
    bench.wait(lambda: bench.named("generation 2"))
    assert {row[0] for row in bench.panel.table().rows} == {0, 2}
    bench.session.edit(fraction=0)
    bench.wait(lambda: "only one strain" in bench.panel.caption.text())
    assert {row[0] for row in bench.panel.table().rows} == {0}


@pytest.mark.parametrize(("sigma", "law"), [(0.675, "ρ ~ 1/√t"), (0, "ρ ~ 1/ln(t/t₀)")])
def test_coarsening_shows_the_run_and_its_law(open_panel, tmp_path, sigma, law):
    bench = open_panel("Coarsening", size=256, sigma=sigma)
    bench.go_to(40)
    bench.wait(lambda: "ξ =" in bench.panel.caption.text() and bench.named(law))
    rows = bench.table(tmp_path / "c.csv")
    assert column(rows, "generation").tolist() == list(range(41))
    assert column(rows, "yellow_fraction")[-1] == pytest.approx(bench.session.view.frame.yellow_fraction)
    assert column(rows, "interface_density")[0] == pytest.approx(0.5, abs=0.01)
    assert 5 < column(rows, "domain_size")[-1] < 60


def test_survival_in_both_geometries_meets_the_exact_first_step(open_panel, tmp_path, monkeypatch):
    monkeypatch.setattr(survival_jobs, "MOST_RUNS", 4000)
    bench = open_panel("Survival", generations=20)
    bench.wait(lambda: "Runs: 4,000 flat, 4,000 sphere" in bench.panel.caption.text())
    assert bench.named("sphere, R 10 to 30")
    assert bench.named("published fit")
    flat = [row for row in bench.table(tmp_path / "p.csv") if row["geometry"] == "flat"]
    assert column(flat, "probability")[1] == pytest.approx(19 / 27, abs=0.025)
    assert bench.panel.join(5)


def test_a_sweep_gives_what_the_library_gives(open_panel, tmp_path, monkeypatch):
    monkeypatch.setattr(survival_jobs, "MOST_SWEEP_RUNS", 200)
    bench = open_panel("Survival", sigma=0.1, delta=0.03)
    bench.choose("delta")
    bench.wait(lambda: "200 runs a point." in bench.panel.caption.text())
    rows = bench.table(tmp_path / "p.csv")
    expected = survival(Scenario(sigma=0.1, delta=0.1, seed=1), runs=200, max_generations=10_000, threads=1)
    assert column(rows, "survived")[-1] == expected.survived > 0
    assert column(rows, "published_probability")[-1] == pytest.approx(theory.survival(0.1, 0.1))
    assert bench.named("upper limit")[0].x[0] == 0
    assert [text.x for text in bench.marks(Text)] == [0.03]


def test_survival_among_demes_is_set_against_their_own_theory(open_panel, tmp_path, monkeypatch):
    monkeypatch.setattr(survival_jobs, "MOST_SWEEP_RUNS", 200)
    bench = open_panel("Survival", size=32, deme_size=5, sigma=0.1, delta=0.1)
    bench.wait(lambda: bench.named("demes, N = 5") and bench.named("flat"))
    bench.choose("migration")
    bench.wait(lambda: "200 runs a point." in bench.panel.caption.text())
    last = bench.table(tmp_path / "p.csv")[-1]
    scenario = Scenario(deme_size=5, migration=0.5, sigma=0.1, delta=0.1, seed=1)
    assert int(last["survived"]) == survival(scenario, runs=200, max_generations=10_000, threads=1).survived
    assert float(last["published_probability"]) == pytest.approx(0.1 * np.exp(-10 * np.pi / 27**0.5))
    assert bench.named("theory")


def test_infinite_demes_have_no_mutant_but_a_sharp_critical_disc(open_panel, tmp_path):
    bench = open_panel("Survival", size=32, deme_size="inf", start="stripe", sigma=0.2, delta=0.06)
    bench.wait(lambda: "no single mutant" in bench.panel.caption.text())
    bench.choose("disc_radius")
    bench.wait(lambda: "one run decides" in bench.panel.caption.text() and bench.panel.ensemble.estimate.final)
    assert list(column(bench.table(tmp_path / "p.csv"), "probability")) == [0] * 4 + [1] * 7


def test_an_endless_ensemble_stops_behind_a_tab_or_when_its_time_is_up(open_panel, monkeypatch):
    monkeypatch.setattr(survival_jobs, "MOST_RUNS", 10**12)
    bench = open_panel("Survival", generations=20)
    panel = bench.panel
    bench.wait(lambda: "so far" in panel.caption.text())
    bench.bring_up("Phase diagram")
    assert panel.join(60)
    monkeypatch.setattr(ensemble, "MOST_PROCESSOR_SECONDS", 0.2)
    bench.bring_up("Survival")
    bench.wait(lambda: "Runs:" in panel.caption.text())
    assert panel.join(5)


def test_the_phase_diagram_steers_zooms_and_stops_at_its_edge(open_panel, qtbot, tmp_path):
    bench = open_panel("Phase diagram")
    sheet, session = bench.panel.sheet, bench.session
    qtbot.mouseClick(sheet, LEFT, pos=bench.pixel(-0.4, -0.8))
    assert (session.scenario.sigma, session.scenario.delta) == pytest.approx((0.6, 0.4), abs=0.03)
    bench.wait(lambda: "yellow needs a critical nucleus" in bench.panel.caption.text())
    assert bench.colour_at(-0.4, -0.8) == QColor(DARK.text)

    delta = session.scenario.delta
    qtbot.keyClick(sheet, Qt.Key.Key_Right)
    bench.wait(lambda: session.scenario.delta == pytest.approx(delta + 0.005))
    bench.wait(lambda: [row[1] for row in bench.panel.table().rows][:1] == [session.scenario.delta])
    potential = column(bench.table(tmp_path / "v.csv"), "potential")
    assert (potential[0], potential[-1]) == pytest.approx((0, -session.scenario.delta / 3))

    at, none = QPointF(bench.pixel(-0.4, -0.8)), Qt.KeyboardModifier.NoModifier
    scroll = (QPoint(), QPoint(0, 1200), Qt.MouseButton.NoButton, none, Qt.ScrollPhase.NoScrollPhase, False)
    QApplication.sendEvent(sheet, QWheelEvent(at, at, *scroll))
    bench.wait(lambda: sheet.figure.charts[0].x.high < 0)
    assert sheet.placed()[0].value(at) == pytest.approx((-0.4, -0.8), abs=0.02)

    bench.choose("whole")
    bench.wait(lambda: sheet.figure.charts[0].x.high > 9)
    edits = []
    session.scenario_changed.connect(lambda: edits.append(session.scenario))
    qtbot.mousePress(sheet, LEFT, pos=bench.pixel(0, 0))
    for alpha in np.linspace(0, 9, 30):
        qtbot.mouseMove(sheet, bench.pixel(alpha, 0))
    qtbot.mouseRelease(sheet, LEFT, pos=bench.pixel(9, 0))
    assert session.scenario.rule.p1 == pytest.approx(1, abs=0.01)
    assert len(edits) < 15


@given(alpha=st.floats(-20, 20), beta=st.floats(-20, 20), pixel=st.floats(1e-4, 0.1))
def test_any_point_gives_the_nearest_valid_rule(alpha, beta, pixel):
    rule = nearest_rule(alpha, beta, pixel)
    outline = np.concatenate([np.linspace(VALID[side], VALID[side + 1], 200) for side in range(4)])
    nearest_edge = np.hypot(*(outline - (alpha, beta)).T).min()
    assert np.hypot(rule.alpha - alpha, rule.beta - beta) <= nearest_edge + 3 * pixel + 1e-3


def test_every_view_exports_even_on_a_tumor_of_no_age(open_panel, tmp_path):
    bench = open_panel("Phase diagram", initial_radius=5, generations=0)
    for title, panel in bench.panels.items():
        bench.bring_up(title)
        for view in panel.VIEWS:
            bench.choose(view)
            bench.table(tmp_path / f"{title} {view}.csv")
            assert not panel.grab().isNull()
        bench.export(tmp_path / f"{title}.pdf")
        assert (tmp_path / f"{title}.pdf").read_bytes().startswith(b"%PDF")
    bench.export(tmp_path / "picture.png")
    with Image.open(tmp_path / "picture.png") as picture:
        assert picture.size == (2000, 1520)
        assert 0.002 < (np.asarray(picture.convert("L")) < 128).mean() < 0.2


def test_an_export_does_not_replace_a_file_unasked(open_panel, tmp_path):
    bench = open_panel("Phase diagram")
    (tmp_path / "sigma0.5.csv").write_text("mine", encoding="utf-8")
    bench.export(tmp_path / "sigma0.5", ".csv")
    assert "already exists" in bench.failures.pop()
    assert (tmp_path / "sigma0.5.csv").read_text(encoding="utf-8") == "mine"
