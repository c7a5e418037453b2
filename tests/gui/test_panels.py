"""The analysis panels, docked round a real session."""

import tracemalloc
import weakref

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from PIL import Image
from PyQt6.QtCore import QPoint, QPointF, Qt
from PyQt6.QtGui import QColor, QWheelEvent
from PyQt6.QtWidgets import QApplication
from scipy.ndimage import gaussian_filter

from antagon import Scenario
from antagon.analysis.peak import half_width
from antagon.analysis.spectrum import spectrum
from antagon.analysis.structure_factor import middle_part, ring_average, structure_factor, windowed_structure_factor
from antagon.model.frame import LatticeFrame, one_against_rest
from antagon.model.strains import YELLOW, hex_code
from antagon_gui.panels.plots.phase_plane import VALID, nearest_rule
from antagon_gui.scene.look import Look
from antagon_gui.session import spectra
from antagon_gui.widgets.chart.marks import Dots, Line, Raster, Text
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
    assert bench.marks(Line)[0].ink == hex_code(YELLOW)
    rows = bench.table(tmp_path / "c.csv")
    assert "side" not in rows[0]
    assert column(rows, "generation").tolist() == list(range(41))
    assert column(rows, "yellow_fraction")[-1] == pytest.approx(bench.session.view.frame.yellow_fraction)
    assert column(rows, "interface_density")[0] == pytest.approx(0.5, abs=0.01)
    assert 5 < column(rows, "domain_size")[-1] < 60


def test_the_phase_diagram_steers_zooms_and_stops_at_its_edge(open_panel, qtbot, tmp_path):
    bench = open_panel("Phase diagram")
    sheet, session = bench.panel.sheet, bench.session
    qtbot.mouseClick(sheet, LEFT, pos=bench.pixel(-0.6, -0.8))
    assert (session.scenario.sigma, session.scenario.delta) == pytest.approx((0.7, 0.2), abs=0.03)
    bench.wait(lambda: "the mutant needs a critical nucleus" in bench.panel.caption.text())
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
            assert panel.figure().title == "σ = 0, δ = 0"
        bench.export(tmp_path / f"{title}.pdf")
        assert (tmp_path / f"{title}.pdf").read_bytes().startswith(b"%PDF")
    bench.export(tmp_path / "picture.png")
    with Image.open(tmp_path / "picture.png") as picture:
        assert picture.size == (2000, 1520)
        assert np.asarray(picture.convert("L"))[40:100, 40:300].min() < 50  # σ and δ
        assert 0.002 < (np.asarray(picture.convert("L")) < 128).mean() < 0.2


def test_an_export_does_not_replace_a_file_unasked(open_panel, tmp_path):
    bench = open_panel("Phase diagram")
    (tmp_path / "sigma0.5.csv").write_text("mine", encoding="utf-8")
    bench.export(tmp_path / "sigma0.5", ".csv")
    assert "already exists" in bench.failures.pop()
    assert (tmp_path / "sigma0.5.csv").read_text(encoding="utf-8") == "mine"


@pytest.mark.parametrize("title", ["Phase diagram", "Structure factor", "Coarsening"])
def test_both_sides_are_drawn_labelled_and_exported(open_panel, tmp_path, title):
    bench = open_panel(title, sigma=0.675)
    bench.compare(sigma=0)
    bench.go_to(10)
    if title == "Structure factor":
        bench.wait(lambda: {"first", "second"} == {row[0] for row in bench.panel.table().rows if row[1] == 10})
    bench.wait(lambda: {"curve", "contrast"} <= {mark.ink for mark in bench.marks(Line) if len(mark.x) > 5})
    assert [bench.named(label)[0].ink for label in ("First: σ = 0.675", "Second: σ = 0")] == ["curve", "contrast"]
    assert bench.panel.figure().title == "First: σ = 0.675, δ = 0\nSecond: σ = 0, δ = 0"
    names = [mark.name for mark in bench.marks(Line | Dots) if mark.name]
    assert len(names) == len(set(names))
    rows = bench.table(tmp_path / "both.csv")
    first, second = ([[*row.values()][1:] for row in rows if row["side"] == side] for side in ("first", "second"))
    assert [] != first != second != []
    bench.end_comparison()
    bench.wait(lambda: not bench.named("Second: σ = 0"))


@pytest.mark.parametrize(
    ("title", "view", "options"), [("Frontier map", "map", {"initial_radius": 6}), ("Structure factor", "zone", {})]
)
def test_pictures_stand_side_by_side_and_let_go_of_a_run_that_is_gone(open_panel, title, view, options):
    bench = open_panel(title, **options)
    bench.choose(view)
    bench.compare(sigma=0.5)
    bench.wait(lambda: sum(raster.outline is not None for raster in bench.marks(Raster)) == 2)
    left, right, *_ = bench.panel.sheet.placed()
    assert (left.chart.title, right.chart.title) == ("First: σ = 0", "Second: σ = 0.5")
    assert left.box.right() < right.box.left()
    frames = [weakref.ref(session.view.frame) for session in bench.sides.both]
    bench.end_comparison()
    bench.session.load(Scenario(size=16))
    bench.wait(lambda: not any(frame() for frame in frames))


def test_a_large_lattice_is_measured_in_part_and_says_so(open_panel, monkeypatch):
    monkeypatch.setattr(spectra, "LARGEST_SIDE", 64)
    bench = open_panel("Structure factor", size=256)
    bench.wait(lambda: "the middle 64 × 64 sites only" in bench.panel.caption.text())
    assert np.mean([row[2] for row in bench.panel.table().rows]) == pytest.approx(1, abs=0.15)


def test_a_part_has_the_spectrum_of_the_whole():
    cells = gaussian_filter(np.random.default_rng(1).normal(size=(1024, 1024)), 3, mode="wrap") > 0.03
    whole, part = ring_average(structure_factor(cells), cells.shape), middle_part(cells, 512)
    power, independent = windowed_structure_factor(part)
    rings = ring_average(power, part.shape)
    assert part.shape == (512, 512)
    assert 0.5 < independent < 0.8
    assert half_width(rings) == pytest.approx(half_width(whole), rel=0.1)
    assert np.median(rings.power / np.interp(rings.k, whole.k, whole.power)) == pytest.approx(1, abs=0.03)
    assert not windowed_structure_factor(np.ones((64, 64), np.uint8))[0].any()


def test_the_largest_lattice_takes_no_gigabyte(qtbot):
    row = np.random.default_rng(1).integers(2, size=32768, dtype=np.uint8)
    live = spectra.Spectra()
    live.set_wanted(qtbot, True)
    tracemalloc.start()
    try:
        live.offer(LatticeFrame(0, Scenario().rule, np.broadcast_to(row, (32768, 32768))))
        qtbot.waitUntil(lambda: bool(live.history), timeout=120_000)
        assert live.worker.join(5)
        kept, peak = tracemalloc.get_traced_memory()
    finally:
        tracemalloc.stop()
    assert kept < 0.1e9
    assert peak < 0.6e9


def test_the_smallest_panel_still_has_room_for_its_plot(open_panel):
    bench = open_panel("Phase diagram")
    assert all(symbol in bench.panel.sheet.figure.remarks for symbol in "αβφ")
    for title, panel in bench.panels.items():
        assert (panel.minimumWidth(), panel.minimumHeight()) == (270, 170)
        if title in ("Phase diagram", "Structure factor"):
            panel.setFixedSize(270, 170)
            bench.bring_up(title)
            bench.wait(lambda panel=panel: panel.sheet.placed()[0].box.height() >= 60)


COMMUNITY = {
    "strains": ["plain", "<b>killer", "resistant"],
    "colours": ["#ff0000", "#00ff00", "#0000ff"],
    "payoffs": [[0, -0.4, 0], [0, -0.1, -0.1], [-0.05, -0.05, -0.05]],
}


def test_coarsening_shows_every_share_and_the_changes_of_rule(open_panel, tmp_path):
    bench = open_panel("Coarsening", **COMMUNITY, change=[{"generation": 10, "payoff_0_1": 0}])
    bench.go_to(20)
    bench.wait(lambda: bench.named("rule changes") and bench.named("resistant")[0].x[-1] == 20)
    lines, shares = [bench.named(name)[0] for name in COMMUNITY["strains"]], bench.session.view.frame.fractions
    assert [line.ink for line in lines] == COMMUNITY["colours"]
    assert [line.y[-1] for line in lines] == pytest.approx(shares)
    assert set(bench.named("rule changes")[0].x) == {10}
    rows = bench.table(tmp_path / "c.csv")
    assert [column(rows, f"fraction_{strain}")[-1] for strain in range(3)] == pytest.approx(shares)
    assert np.flatnonzero(column(rows, "rule_changed")).tolist() == [10]
    bench.compare(payoffs=[[0, 0], [0, 0]], change=())
    bench.choose("all")
    bench.wait(lambda: bench.named("yellow (second)") and len(bench.panel.sheet.figure.charts) == 3)
    assert "None" not in bench.panel.figure().title


def test_the_spectrum_is_that_of_the_chosen_strain(open_panel):
    bench = open_panel("Structure factor", **COMMUNITY)
    bench.go_to(5)
    for chosen, strain in (None, 1), (2, 2):
        bench.session.set_look(Look(strain=chosen))
        expected = spectrum(one_against_rest(bench.session.view.frame, strain)).power
        bench.wait(lambda: 5 in {row[0] for row in bench.panel.table().rows})
        assert [row[2] for row in bench.panel.table().rows if row[0] == 5] == pytest.approx(expected)
        assert COMMUNITY["strains"][strain] in bench.panel.figure().remarks


def test_the_phase_diagram_and_survival_share_a_pair_and_do_not_steer(open_panel, qtbot):
    bench = open_panel("Phase diagram", **COMMUNITY, mutation_0_1=0.001)
    scenario = bench.session.scenario
    qtbot.mouseClick(bench.panel.sheet, LEFT, pos=bench.pixel(-0.6, -0.8))
    assert bench.session.scenario == scenario
    assert next(iter(bench.panel.table().rows))[:2] == pytest.approx((0.15, 0.3))
    qtbot.keyClick(bench.panel.pair_choice.resident, Qt.Key.Key_Down)
    assert next(iter(bench.panel.table().rows))[:2] == pytest.approx((0.15, -0.3))
    bench.bring_up("Survival")
    bench.choose("delta")
    bench.wait(lambda: bench.estimate.answer)
    assert bench.estimate.answer.points[0].scenario.rule.mutations == ((0, 0), (0, 0))
    assert [text.x for mark in bench.panel.figure().charts for text in mark.marks if isinstance(text, Text)] == [-0.3]
    assert "Mutant plain among resident <b>killer. Left out: other strains, mutation." in bench.panel.figure().remarks
    assert bench.panel.pair_choice.isVisible()
    bench.session.load(Scenario(size=64))
    assert not bench.panel.pair_choice.isVisible()


def test_the_map_has_the_strains_colours(open_panel):
    bench = open_panel("Frontier map", **COMMUNITY, initial_radius=8, final_radius=10)
    bench.wait(lambda: bench.marks(Raster))
    assert np.unique(bench.marks(Raster)[0].pixels[..., :3].reshape(-1, 3), axis=0).tolist() == [
        [0, 0, 255],
        [0, 255, 0],
        [255, 0, 0],
    ]
    assert {row[3:] for row in bench.panel.table().rows} == {(0, 0), (1, 1), (0, 2)}
