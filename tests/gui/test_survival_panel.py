"""The survival panel's views, against the library and exact values."""

import numpy as np
import pytest

from antagon import Scenario, theory, times
from antagon.studies.live import questions as survival_jobs
from antagon.studies.live import sweeps as survival_sweeps
from antagon.studies.live import times as survival_times
from antagon.studies.survival import survival
from antagon_gui.session import ensemble
from antagon_gui.widgets.chart.marks import Area, Dots, Line, Text
from tests.support.panels import column


def test_survival_in_both_geometries_meets_the_exact_first_step(open_panel, tmp_path, monkeypatch):
    monkeypatch.setattr(survival_jobs, "MAX_RUNS", 4000)
    bench = open_panel("Survival", generations=20)
    bench.wait(lambda: "Runs: 4,000 flat, 4,000 sphere" in bench.panel.caption.text())
    assert bench.named("sphere, R 10 to 30")
    assert not bench.named("published fit")
    [decay] = bench.named("exact late decay")
    assert decay.y[-1] == pytest.approx(bench.named("flat")[0].y[-1], rel=0.4)  # the paper's amplitude is far lower
    flat = [row for row in bench.table(tmp_path / "p.csv") if row["geometry"] == "flat"]
    assert column(flat, "probability")[1] == pytest.approx(19 / 27, abs=0.025)
    assert bench.panel.join(5)


def test_a_sweep_gives_what_the_library_gives(open_panel, tmp_path, monkeypatch):
    monkeypatch.setitem(survival_sweeps.MAX_RUNS, "direct", 200)
    monkeypatch.setattr(survival_sweeps, "FEWEST_SURVIVORS", 0)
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
    monkeypatch.setitem(survival_sweeps.MAX_RUNS, "direct", 200)
    monkeypatch.setattr(survival_sweeps, "FEWEST_SURVIVORS", 0)
    bench = open_panel("Survival", size=32, deme_size=5, sigma=0.1, delta=0.1)
    bench.wait(lambda: bench.named("demes, N = 5") and bench.named("flat"))
    bench.choose("migration")
    bench.wait(lambda: "200 runs a point." in bench.panel.caption.text())
    last = bench.table(tmp_path / "p.csv")[-1]
    scenario = Scenario(deme_size=5, migration=0.5, sigma=0.1, delta=0.1, seed=1)
    assert int(last["survived"]) == survival(scenario, runs=200, max_generations=10_000, threads=1).survived
    assert float(last["published_probability"]) == pytest.approx(0.1 * np.exp(-10 * np.pi / 27**0.5))
    bench.panel.formula.click()
    bench.wait(lambda: bench.named("theory"))


def test_infinite_demes_have_no_mutant_but_a_sharp_critical_disc(open_panel, tmp_path):
    bench = open_panel("Survival", size=32, deme_size="inf", start="stripe", sigma=0.2, delta=0.06)
    bench.wait(lambda: "no single mutant" in bench.panel.caption.text())
    bench.choose("disc_radius")
    bench.wait(lambda: "one run decides" in bench.panel.caption.text() and bench.estimate.final)
    assert list(column(bench.table(tmp_path / "p.csv"), "probability")) == [0] * 4 + [1] * 7
    bench.session.edit(start="disc", disc_radius=2)
    bench.choose("curve")
    bench.wait(lambda: "radius 2 is lost by generation" in bench.panel.caption.text())
    assert bench.estimate.answer[0].measured.runs == 1


@pytest.mark.parametrize(("delta", "reach"), [(0.1, 10), (0.02, 20), (0.005, 80), (0.001, 10), (0, 10), (-0.1, 10)])
def test_the_discs_reach_past_a_critical_radius_that_is_not_too_large(delta, reach):
    scenario = Scenario(deme_size="inf", migration=0.5, sigma=0.1, delta=delta, start="disc")
    assert survival_jobs.against_option(scenario, 0, "disc_radius").scenarios[-1].disc_radius == reach


def test_an_endless_ensemble_stops_behind_a_tab_or_when_its_time_is_up(open_panel, monkeypatch):
    monkeypatch.setattr(survival_jobs, "MAX_RUNS", 10**12)
    bench = open_panel("Survival", generations=20)
    panel = bench.panel
    bench.wait(lambda: "so far" in panel.caption.text())
    bench.bring_up("Phase diagram")
    assert panel.join(60)
    monkeypatch.setattr(ensemble, "MAX_PROCESSOR_SECONDS", 0.2)
    bench.bring_up("Survival")
    bench.wait(lambda: "Runs:" in panel.caption.text())
    assert panel.join(5)


def finished(bench):
    """The words under the chart, once the ensemble has ended."""
    panel = bench.panel
    bench.wait(lambda: bench.estimate.final and panel.sheet.figure.caption == panel.figure().caption)
    bench.wait(lambda: panel.sheet.figure.remarks == panel.figure().remarks)
    return f"{panel.sheet.figure.remarks}\n{panel.caption.text()}"


def test_rare_points_are_measured_by_splitting_and_marked(open_panel, tmp_path, monkeypatch):
    monkeypatch.setattr(survival_sweeps, "MAX_RUNS", {"direct": 2000, "splitting": 100})
    bench = open_panel("Survival", sigma=0.9, delta=0.06)
    bench.choose("sigma")
    words, rows = finished(bench), bench.table(tmp_path / "p.csv")
    split = [row for row in rows if row["method"] == "splitting"]
    assert rows[0]["method"] == "direct"
    assert f"{len(split)} points by splitting" in words
    assert list(bench.named("by splitting")[0].x) == list(column(split, "sigma"))
    assert not bench.named("upper limit")
    expected = survival(Scenario(sigma=1, delta=0.06, seed=1), runs=100, method="splitting", threads=1)
    assert column(rows, "probability")[-1] == pytest.approx(expected.probability, rel=1e-9)
    assert 0 < bench.panel.sheet.figure.charts[0].y.low < expected.ci_high < 1 / 2000


def test_a_point_out_of_reach_is_given_up_with_the_rarer_ones(open_panel, monkeypatch):
    monkeypatch.setattr(survival_sweeps, "MAX_RUNS", {"direct": 500, "splitting": 100})
    monkeypatch.setattr(survival_sweeps, "_FIRST_SPLIT", 1e-6)
    bench = open_panel("Survival", sigma=0.9, delta=0.002)
    bench.choose("sigma")
    words, points = finished(bench), bench.estimate.answer.points
    unseen = [point.scenario.sigma for point in points if not point.probability]
    assert f"Splitting gave up on {len(unseen)} points." in words
    assert "500 runs a point" in words
    bands = [(min(band.x), max(band.x)) for band in bench.marks(Area)]
    assert [x for point in points for low, high in bands if low < (x := point.scenario.sigma) < high] == unseen
    assert bench.named("too rare to measure here")
    assert not bench.named("upper limit")
    assert not bench.named("by splitting")


@pytest.mark.parametrize(("view", "task"), [("sigma", "Choosing levels"), ("times", "Following clones")])
def test_a_change_of_the_rule_stops_the_work_under_way(open_panel, monkeypatch, view, task):
    monkeypatch.setitem(survival_sweeps.MAX_RUNS, "direct", 500)
    monkeypatch.setattr(ensemble, "MAX_PROCESSOR_SECONDS", 10**6)
    monkeypatch.setattr(survival_times, "_QUICK", 0)
    bench = open_panel("Survival", sigma=4, delta=0.002)
    panel, tasks = bench.panel, set()
    bench.choose(view)
    panel.ensembles[bench.session].worker.activity.connect(lambda activity: tasks.add(activity and activity.task))
    bench.wait(lambda: task in tasks and bench.estimate.answer)
    monkeypatch.setattr(ensemble, "_SETTLING_MS", 10**6)
    bench.session.edit(delta=0.001)
    assert bench.estimate.answer is None
    assert panel.join(30)  # the work would take far longer


def test_the_times_are_those_of_the_library(open_panel, tmp_path, monkeypatch):
    monkeypatch.setattr(survival_times, "ENOUGH_SURVIVORS", 20)
    bench = open_panel("Survival", size=200, sigma=0.675, delta=0.2)
    bench.choose("times")
    bench.panel.formula.click()
    words, rows = finished(bench), bench.table(tmp_path / "t.csv")
    assert "Flat 64 × 64" in words
    assert all(bench.named(name) for name in ("extinction", "critical size", "fixation", "paper"))
    expected = times(Scenario(size=64, sigma=0.675, delta=0.2, seed=1), runs=int(rows[0]["runs"]), threads=2)
    shown = {row["quantity"]: row for row in rows}
    for name in ("critical_radius", "front_speed", "extinction_mean", "nucleation_mean", "fixation_mean"):
        assert float(shown[name]["value"]) == pytest.approx(expected.row()[name])
        assert float(shown[name]["error"]) == pytest.approx(expected.row()[f"{name}_error"])
    assert float(shown["fixation_mean"]["paper_estimate"]) == pytest.approx(expected.paper["fixation_time"])
    assert f"(paper {theory.critical_radius(0.675, 0.2):.3g})" in words
    deaths = [row for row in rows if row["quantity"] == "extinction"]
    assert list(column(deaths, "count")) == list(expected.extinction.counts)
    assert bench.named("extinction")[0].y[1] == expected.extinction.counts[0] / expected.extinction.count


UNPACKED_TUMOR = {"initial_radius": 6, "final_radius": 60, "packing_seed": 77}  # no other test fills its cache


@pytest.mark.parametrize(
    ("options", "said", "curves"),
    [
        ({"sigma": 0.5, "delta": -0.2}, "Critical radius: with δ ≤ 0", {"extinction"}),
        (UNPACKED_TUMOR, "no straight front", {"extinction", "critical size"}),
        ({"deme_size": "inf", "start": "stripe", "sigma": 0.2, "delta": 0.06}, "Front speed 0.0", set()),
    ],
    ids=["doomed", "sphere", "infinite demes"],
)
def test_the_times_say_what_does_not_exist(open_panel, monkeypatch, options, said, curves):
    monkeypatch.setattr(survival_times, "MAX_RUNS", 1000)
    bench = open_panel("Survival", **options)
    bench.choose("times")
    words = finished(bench)
    assert said in words
    assert "slow" not in words
    assert {line.name for line in bench.marks(Line)} - {"", "paper"} == curves
    if "initial_radius" in options:
        packed = survival_jobs.bounded(bench.session.scenario, bench.session.view.packed_radius).final_radius
        assert packed < 60
        assert f"R 6 to {packed:g}," in words


def test_a_critical_size_out_of_reach_leaves_time_for_the_rest(open_panel, monkeypatch):
    monkeypatch.setattr(survival_times, "MAX_RUNS", 1000)
    monkeypatch.setitem(survival_times._SHARES, "critical_radius", 0.005)
    bench = open_panel("Survival", sigma=2, delta=0.001)
    bench.choose("times")
    critical, front, *_ = finished(bench).splitlines()
    assert "too slow" in critical
    assert "±" in front


def test_a_refusal_names_no_flag(open_panel):
    bench = open_panel("Survival", size=32, deme_size=5, disc_radius=2000)
    words = finished(bench)
    assert "Disc radius" in words
    assert "--" not in words


def test_the_formula_waits_to_be_asked_and_says_where_it_fails(open_panel, monkeypatch):
    monkeypatch.setattr(survival_jobs, "MAX_RUNS", 200)
    bench = open_panel("Survival", generations=20, sigma=0.2, delta=0.1)
    assert "fit" not in finished(bench)
    assert {line.stroke for line in bench.marks(Line)} == {"solid"}
    bench.panel.formula.click()
    assert "Published fit (flat): too low at δ > 0.045." in finished(bench)
    assert bench.named("published fit")
    bench.session.edit(delta=0.02, sigma=0.5)
    words = finished(bench)
    assert "(flat)" not in words
    assert "(sphere): too low as δ → 0" in words


def test_a_newborn_outlives_the_smallest_disc_and_both_plots_say_so(open_panel, monkeypatch):
    monkeypatch.setattr(survival_jobs, "MAX_RUNS", 1000)
    monkeypatch.setitem(survival_sweeps.MAX_RUNS, "direct", 1000)
    bench = open_panel("Survival", initial_radius=6, final_radius=12, sigma=0.2, delta=0.1)
    bench.go_to(6)
    assert "Newborn mutant" in finished(bench)
    newborn = bench.estimate.answer[0].measured.ci_low[-1]
    bench.choose("disc_radius")
    assert "half-buried" in finished(bench)
    assert bench.estimate.answer.points[0].ci_high < newborn


def test_compared_sides_show_their_own_geometry_and_the_second_stops_with_its_run(open_panel, tmp_path, monkeypatch):
    monkeypatch.setattr(survival_jobs, "MAX_RUNS", 10**12)
    monkeypatch.setattr(ensemble, "MAX_PROCESSOR_SECONDS", 10**6)
    bench = open_panel("Survival", generations=20)
    bench.compare(sigma=2)
    bench.wait(lambda: len(bench.marks(Area)) == 2 and "Second: P(20)" in bench.panel.caption.text())
    assert [band.ink for band in bench.marks(Area)] == ["curve", "contrast"]
    shown = {(row["side"], row["geometry"], float(row["sigma"])) for row in bench.table(tmp_path / "p.csv")}
    assert shown == {("first", "flat", 0), ("second", "flat", 2)}
    bench.end_comparison()
    assert bench.panel.ensembles[bench.sides.second].worker.join(30)
    bench.wait(lambda: bench.named("sphere, R 10 to 30"))


def test_unlike_geometries_share_one_sweep_and_one_table(open_panel, tmp_path, monkeypatch):
    monkeypatch.setitem(survival_sweeps.MAX_RUNS, "direct", 16)
    bench = open_panel("Survival", size=32, sigma=0.2, delta=0.1)
    bench.choose("disc_radius")
    bench.compare(geometry="demes", deme_size="inf")
    bench.wait(lambda: all(each.estimate.final for each in bench.panel.ensembles.values()))
    finished(bench)
    assert bench.panel.sheet.figure.charts[0].x.label == "disc radius (sites)"
    assert {dots.ink for dots in bench.marks(Dots) if len(dots.x)} == {"curve", "contrast"}
    rows = bench.table(tmp_path / "p.csv")
    assert {(row["side"], row["deme_size"]) for row in rows} == {("first", ""), ("second", "inf")}
    bench.end_comparison()
