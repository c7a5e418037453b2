"""The analysis panels, docked round a real session."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from PIL import Image
from PyQt6.QtCore import QPoint, QPointF, Qt
from PyQt6.QtGui import QColor, QWheelEvent
from PyQt6.QtWidgets import QApplication

from antagon.analysis.spectrum import spectrum
from antagon_gui.panels.plots.phase_plane import VALID, nearest_rule
from antagon_gui.widgets.chart.marks import Text
from antagon_gui.widgets.theme import DARK, LIGHT
from tests.support.panels import LEFT, column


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


def test_the_phase_diagram_steers_zooms_and_stops_at_its_edge(open_panel, qtbot, tmp_path):
    bench = open_panel("Phase diagram")
    sheet, session = bench.panel.sheet, bench.session
    qtbot.mouseClick(sheet, LEFT, pos=bench.pixel(-0.6, -0.8))
    assert (session.scenario.sigma, session.scenario.delta) == pytest.approx((0.7, 0.2), abs=0.03)
    bench.wait(lambda: "yellow needs a critical nucleus" in bench.panel.caption.text())
    assert bench.colour_at(-0.6, -0.8) == QColor(DARK.text)

    delta = session.scenario.delta
    qtbot.keyClick(sheet, Qt.Key.Key_Right)
    bench.wait(lambda: session.scenario.delta == pytest.approx(delta + 0.005))
    bench.wait(lambda: [row[1] for row in bench.panel.table().rows][:1] == [session.scenario.delta])
    potential = column(bench.table(tmp_path / "v.csv"), "potential")
    assert (potential[0], potential[-1]) == pytest.approx((0, -session.scenario.delta / 3))

    at, none = QPointF(bench.pixel(-0.6, -0.8)), Qt.KeyboardModifier.NoModifier
    scroll = (QPoint(), QPoint(0, 1200), Qt.MouseButton.NoButton, none, Qt.ScrollPhase.NoScrollPhase, False)
    QApplication.sendEvent(sheet, QWheelEvent(at, at, *scroll))
    bench.wait(lambda: sheet.figure.charts[0].x.high < 0)
    assert sheet.placed()[0].value(at) == pytest.approx((-0.6, -0.8), abs=0.02)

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


@pytest.mark.parametrize(("geometry", "words"), [("flat", "no barrier"), ("demes", "needs a critical nucleus")])
def test_the_barrier_is_that_of_the_geometry_at_hand(open_panel, geometry, words):
    bench = open_panel("Phase diagram", geometry=geometry, sigma=0.1, delta=0.1)
    assert words in bench.panel.figure().caption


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
