import pytest

from antagon import Scenario
from antagon_gui.panels.viewport.view_controls import ViewControls
from tests.support.panels import column


def test_the_surface_width_is_shown_and_exported_only_for_a_rough_tumor(open_panel, tmp_path):
    bench = open_panel("Coarsening", geometry="rough", initial_radius=5, final_radius=12)
    bench.go_to(7)
    assert [chart.y.label for chart in bench.panel.figure().charts] == ["f", "ρ", "ξ", "w"]
    bench.choose("width")
    widths = column(bench.table(tmp_path / "c.csv"), "surface_width")
    assert widths[-1] == pytest.approx(bench.session.view.frame.heights.std())
    bench.session.load(Scenario(size=32))
    assert bench.panel.choice.findData("width") < 0
    assert "surface_width" not in bench.panel.table().columns


def test_height_is_offered_only_for_a_rough_tumor(open_window):
    user = open_window(geometry="rough", initial_radius=5, final_radius=8)
    height = user.window.findChild(ViewControls).colouring.options["height"]
    user.wait(height.isVisible)
    height.trigger()
    user.wait(lambda: user.session.view.drawable.look.colouring == "height")
    user.session.load(Scenario(initial_radius=4, final_radius=6))
    user.wait(lambda: not height.isVisible())
    assert user.session.view.drawable.look.colouring == "strain"
