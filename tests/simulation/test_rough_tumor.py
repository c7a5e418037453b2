import csv
import shutil

import numpy as np
import pytest
from scipy.spatial import KDTree

from antagon import InputError, Scenario, export_cells, open_run, resume_run, run_scenario
from antagon.engines.rough.growth import RoughGrowth
from antagon.errors import Cancelled
from antagon.io import capacity
from antagon.io.run_file.reader import files_of
from antagon.io.scenario.presets import preset_named
from antagon.model.brush import PAINT_DEPTH, cells_along, cells_near
from antagon.model.rule import Rule
from antagon.progress import silent
from antagon.simulation.lineage import Lineage
from antagon.simulation.run_history import RunHistory
from antagon.studies import runs

SCENARIO = Scenario(geometry="rough", initial_radius=5, final_radius=17, sigma=0.2, delta=0.3, seed=3)
THREE = Scenario(
    geometry="rough",
    initial_radius=5,
    final_radius=17,
    payoffs=[[0, -0.3, 0], [0, 0.5, -0.2], [0.1, 0, -0.4]],
    mutations=[[0, 0.01, 0], [0, 0, 0.01], [0, 0, 0]],
    seed=4,
)


def grown(scenario=SCENARIO, generation=None):
    history = RunHistory.started(scenario, 1, silent)
    history.seek(scenario.generations if generation is None else generation)
    return history


def contents(frame, first=0):
    arrays = (
        frame.cells[first:],
        frame.positions[first:],
        frame.packing.parents[first : len(frame.cells)],
        frame.frontier,
    )
    return [array.tobytes() for array in arrays], frame.centre


def edit(history):
    history.paint(cells_near(history.frame(), int(history.frame().frontier[-1]), 5), 1)
    history.seek(history.generation + 2)
    history.set_rule(Rule(0.5, -0.2))
    history.seek(12)


def test_a_branch_is_the_run_that_was_edited_at_once_and_leaves_old_frames_alone():
    history, direct = grown(), grown(generation=4)
    old = history.frame()
    before = contents(old)
    history.measurements()
    history.seek(4)
    edit(history)
    edit(direct)
    assert contents(old) == before
    assert contents(history.frame()) == contents(direct.frame())
    assert not np.array_equal(history.frame().positions, old.positions)
    assert np.array_equal(history.measurements(), direct.measurements())
    history.replace_edits([], [])
    history.seek(12)
    assert contents(history.frame()) == before


def test_scrubbing_grows_nothing_again_even_in_an_opened_run(tmp_path, monkeypatch):
    history = grown(generation=4)
    edit(history)
    runs.save_history(history, tmp_path / "run.h5")
    opened = RunHistory.resumed(files_of(open_run(tmp_path)), SCENARIO, 1, silent)
    with monkeypatch.context() as patch:
        patch.delattr(RoughGrowth, "grow")
        for generation in (7, 0, 4, 12, 3):
            history.seek(generation)
            opened.seek(generation)
            assert (
                contents(opened.frame()) == contents(history.frame()) == contents(open_run(tmp_path).frame(generation))
            )
    opened.replace_edits([], [])
    opened.seek(12)
    assert contents(opened.frame()) == contents(grown().frame())


def test_the_centre_and_the_width_are_those_of_the_cells(tmp_path):
    frame = run_scenario(THREE, tmp_path).frame()
    centre = frame.positions.mean(axis=0, dtype=np.float64)
    assert len(frame.cells) == round(4.4 * 17**3)
    assert frame.centre == pytest.approx(centre)
    last = list(csv.DictReader((tmp_path / "series.csv").read_text(encoding="utf-8-sig").splitlines()))[-1]
    width = np.linalg.norm(frame.positions[frame.frontier] - centre, axis=1).std()
    assert float(last["surface_width"]) == pytest.approx(width, rel=1e-5)


@pytest.mark.slow
@pytest.mark.parametrize("store", ["all", "surface"])
@pytest.mark.parametrize("scenario", [SCENARIO, THREE, SCENARIO.replace(start="single")])
def test_a_stopped_killed_or_extended_run_resumes_to_the_same_cells(tmp_path, monkeypatch, scenario, store):
    def stop(task, done, total):
        if (task, done) == ("Growing", 10):
            shutil.copytree(tmp_path / "stopped", tmp_path / "killed", ignore=shutil.ignore_patterns(".lock*"))
            raise Cancelled

    monkeypatch.setattr(runs, "_CHECKPOINT_SECONDS", (-1e9, -1e9))
    with pytest.raises(Cancelled):
        run_scenario(scenario, tmp_path / "stopped", every=3, store=store, progress=stop)
    longer = scenario.replace(generations=18)
    whole = grown(longer)
    for name in ("stopped", "killed"):
        run = resume_run(tmp_path / name, generations=18)
        assert (run.frame().first_known > 0) == (store == "surface")
        assert np.array_equal(run.series.surface_width, whole.measurements()[:, -1])
        for generation in run.generations:
            whole.seek(generation)
            frame = run.frame(generation)
            assert contents(frame, frame.first_known) == contents(whole.frame(), frame.first_known)


def test_a_stored_surface_holds_all_that_resuming_reads_under_a_slow_strain(tmp_path):
    scenario = SCENARIO.replace(payoffs=[[-0.7, -0.7], [0, 0]], start="stripe", initial_radius=10, final_radius=20)
    stored = run_scenario(scenario, tmp_path, every=3, store="surface").frame()
    whole = grown(scenario.replace(generations=14), 10)
    frame = whole.frame()
    depths = KDTree(frame.positions[frame.frontier]).query(frame.positions)[0]
    assert 0 < stored.first_known <= np.flatnonzero(depths <= 3)[0] < frame.outer_shell(3).start
    resumed = resume_run(tmp_path, generations=14).frame()
    whole.seek(14)
    assert contents(resumed, resumed.first_known) == contents(whole.frame(), resumed.first_known)


def test_an_extended_history_keeps_its_past():
    history = grown(SCENARIO.replace(generations=6))
    history.extend(SCENARIO)
    for generation in (12, 2):
        history.seek(generation)
        assert contents(history.frame()) == contents(grown(generation=generation).frame())


def test_without_mutation_a_cell_has_its_founders_strain():
    history = grown()
    founders = Lineage(history).founders_at(12)
    assert np.array_equal(history.frame().cells[founders], history.frame().cells)


def test_the_brush_and_the_stored_surface_reach_under_a_slow_strain():
    frame = grown(SCENARIO.replace(sigma=0, delta=0).replace(payoffs=[[-0.8, -0.8], [0, 0]], start="stripe")).frame()
    depths = KDTree(frame.positions[frame.frontier]).query(frame.positions)[0]
    assert frame.oldest_within(2.5) == np.flatnonzero(depths < 2.5)[0]
    low, high = (int(frame.frontier[pick(frame.heights)]) for pick in (np.argmin, np.argmax))
    assert np.array_equal(cells_near(frame, high, 1000), np.flatnonzero(depths < PAINT_DEPTH))
    for cell in (low, high):
        beside = np.linalg.norm(frame.positions - frame.positions[cell], axis=1) < 1.9
        assert np.isin(np.flatnonzero(beside), cells_near(frame, cell, 2)).all()
    assert np.isin(cells_near(frame, high, 2), cells_along(frame, low, high, 2)).all()


def test_an_export_holds_the_frontier(tmp_path):
    frame = grown().frame()
    for suffix in ("npz", "csv", "xyz", "vtp"):
        assert export_cells(frame, tmp_path / f"cells.{suffix}") == len(frame.frontier)
    with np.load(tmp_path / "cells.npz") as cells:
        assert np.array_equal(cells["index"], frame.frontier)
        assert np.array_equal(cells["positions"], frame.positions[frame.frontier])
        assert np.array_equal(cells["strain"], frame.cells[frame.frontier])
    assert np.arange(len(frame.frontier), dtype=np.int32).tobytes() in (tmp_path / "cells.vtp").read_bytes()


def test_too_little_memory_is_refused_before_growing(monkeypatch):
    monkeypatch.setattr(capacity, "free_memory", lambda: 10**8)
    with pytest.raises(InputError, match="rough tumor of --final-radius 200 needs"):
        RunHistory.started(SCENARIO.replace(final_radius=200), 1, silent)


@pytest.mark.slow
def test_in_the_presets_clones_bulge_and_borders_sink():
    bulges, grooves = (
        grown(preset_named(name).scenario.replace(final_radius=40, seed=1)).frame() for name in ("bulges", "grooves")
    )
    yellow = bulges.cells[bulges.frontier] == 1
    assert bulges.heights[yellow].mean() > bulges.heights[~yellow].mean() + 1
    points, yellow = grooves.positions[grooves.frontier], grooves.cells[grooves.frontier] == 1
    gaps = np.maximum(*(KDTree(points[side]).query(points)[0] for side in (yellow, ~yellow)))
    assert grooves.heights[gaps < 1.5].mean() < grooves.heights[gaps > 5].mean() - 1
