import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from PIL import Image
from PyQt6.QtCore import QRectF

from antagon_gui.widgets.chart.drawing import Placed
from antagon_gui.widgets.chart.export import export
from antagon_gui.widgets.chart.marks import EDGES, Axis, Chart, Figure, Line, Table, guide
from antagon_gui.widgets.chart.overlay import Layer, overlay
from antagon_gui.widgets.chart.ticks import log_label, log_ticks, ticks


@given(low=st.floats(-9, 3), span=st.floats(0.8, 12), room=st.integers(4, 12))
def test_log_ticks_are_few_distinct_and_in_range(low, span, room):
    labelled, plain = log_ticks(low, low + span, room)
    assert 1 <= len(labelled) <= room
    assert all(low <= tick <= low + span for tick in labelled + plain)
    assert len({log_label(tick) for tick in labelled + plain}) == len(labelled + plain)


@pytest.mark.parametrize(("exponent", "label"), [(0, "1"), (-2, "0.01"), (3, "1000"), (-4, "10⁻⁴"), (5.30103, "2×10⁵")])
def test_log_labels(exponent, label):
    assert log_label(exponent) == label


@given(low=st.floats(-9, 9), span=st.floats(0.005, 20), room=st.integers(3, 12))
def test_linear_ticks_are_few_and_say_their_value(low, span, room):
    found = ticks(Axis("x", low, low + span), room)
    assert 1 <= len(found) <= room + 1
    for value, label in found:
        assert low - 1e-6 <= value <= low + span + 1e-6
        assert float(label.replace("−", "-")) == pytest.approx(value)


def test_an_overlay_joins_the_axes_and_gives_what_is_shared_once():
    def layer(name, ink, top):
        marks = [guide(EDGES, [1, 1]), Line([0, 1], [1, top], ink, name="data")]
        chart = Chart(Axis("x", 0, 1), Axis("y", 1, top, log=True), marks)
        return Layer(Figure([chart], f"Shared.\nUp to {top}."), ink, name, name)

    figure = overlay([layer("A", "curve", 10), layer("B", "contrast", 100)])
    [chart] = figure.charts
    assert list(chart.y.share([*EDGES, 10])) == pytest.approx([0, 1, 0.5])
    assert [mark.ink for mark in chart.marks if len(mark.x)] == ["muted", "curve", "contrast"]
    assert [mark.name for mark in chart.marks if mark.name] == ["A", "B", "data"]
    assert figure.caption == "A: Up to 10.\nB: Up to 100.\nShared."


def test_a_page_grows_to_hold_its_words(qapp, tmp_path):
    figure = Figure([Chart(Axis("x", 0, 1), Axis("y", 0, 1))], "Many words. " * 150, title="σ = 1")
    export(tmp_path / "long.png", figure, Table((), ()))
    with Image.open(tmp_path / "long.png") as picture:
        inked = np.flatnonzero(np.asarray(picture.convert("L")).min(axis=1) < 128)
        assert 1520 < inked[-1] < picture.height - 30


def test_a_pixel_outlives_the_next(qapp):
    placed = Placed(Chart(Axis("x", 0, 1), Axis("y", 0, 1)), QRectF(0, 0, 10, 10))
    pixels = [placed.pixel(x, 0) for x in (0.1, 0.5, 1)]
    assert [pixel.x() for pixel in pixels] == pytest.approx([1, 5, 10])
