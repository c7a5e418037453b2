"""The Muller view of the coarsening panel."""

import numpy as np
import pytest

from antagon import Scenario, run_scenario
from antagon_gui.widgets.chart.marks import Area
from tests.support.panels import column


def caught_up(bench, session):
    def agrees():
        muller, view = bench.panel.trackers[session].muller, session.view
        if muller is None or view is None or not session.is_current(view):
            return False
        shares = [np.bincount([band.strain for band in muller.bands], each) for each in muller.shares.T]
        return len(shares) == len(view.series.fractions) and np.allclose(shares, view.series.fractions)

    bench.wait(agrees)
    return bench.panel.trackers[session].muller


def test_it_works_only_once_chosen_and_follows_paint_undo_and_both_sides(open_panel, tmp_path):
    bench = open_panel("Coarsening")
    session, trackers = bench.session, bench.panel.trackers
    bench.go_to(20)
    assert all(tracker.worker._thread is None for tracker in trackers.values())
    bench.choose("muller")
    before = caught_up(bench, session)
    session.paint(2000, 12, 1)
    assert "paint" in {band.kind for band in caught_up(bench, session).bands}
    session.undo()
    assert np.array_equal(caught_up(bench, session).shares, before.shares)
    session.edit(delta=0.3)
    bench.go_to(30)
    caught_up(bench, session)

    bench.compare(sigma=0.5)
    bench.sides.changed.emit()
    bench.go_to(10)
    assert all(caught_up(bench, side).generations[-1] == 10 for side in bench.sides.both)
    bench.wait(lambda: len(bench.marks(Area)) == 52)
    rows = bench.table(tmp_path / "m.csv")
    assert {row["side"] for row in rows} == {"first", "second"}
    assert column(rows, "share").sum() == pytest.approx(22)
    bench.export(tmp_path / "m.png")
    bench.end_comparison()
    assert trackers[bench.sides.second].muller is None
    bench.choose("all")
    assert trackers[session].muller is None


def test_an_opened_run_is_traced_unless_it_has_no_cells_to_trace(open_panel, tmp_path):
    bench = open_panel("Coarsening", geometry="demes", size=8)
    bench.choose("muller")
    bench.go_to(5)
    assert len(caught_up(bench, bench.session).bands) == 2
    bench.wait(lambda: "Demes" in bench.panel.caption.text())
    for store, words in (("surface", "--store surface"), ("all", "24 founders")):
        run_scenario(Scenario(initial_radius=3, generations=5, seed=1), tmp_path / store, store=store)
        bench.session.open_run(tmp_path / store)
        caught_up(bench, bench.session)
        bench.wait(lambda: words in bench.panel.caption.text())  # noqa: B023
