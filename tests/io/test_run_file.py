import gc
import shutil
import weakref
from pathlib import Path

import h5py
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from antagon import InputError, Scenario, open_run, resume_run, run_scenario
from antagon.errors import Cancelled
from antagon.io.run_file.planning import stored_bytes
from antagon.io.run_file.reader import files_of
from antagon.model.schedule import RuleChange
from antagon.progress import silent
from antagon.simulation.run_history import RunHistory
from antagon.studies.runs import save_history
from tests.support.runs import assert_same_run
from tests.support.steering import regenerated, steered

FORMAT_1 = Path(__file__).with_name("format_1")
"""Files of the first format, which every later release must open. Never write them again."""

SCENARIOS = {
    "flat": Scenario(size="21x10", generations=8, sigma=0.675, delta=0.045, seed=2**62),
    "sphere": Scenario(initial_radius=2, generations=6, sigma=0.675, delta=0.045, seed=7),
    "demes": Scenario(size="9x8", deme_size=300, migration=0.4, generations=8, sigma=0.675, delta=0.045, seed=3),
}
every_geometry = pytest.mark.parametrize("geometry", SCENARIOS)


@every_geometry
def test_a_steered_run_is_regenerated_from_its_own_record(tmp_path, geometry):
    history = steered(SCENARIOS[geometry])
    last = history.frame()
    save_history(history, tmp_path / "steered.h5")
    assert list(tmp_path.iterdir()) == [tmp_path / "steered.h5"]
    assert np.array_equal(history.frame().cells, last.cells)

    run = open_run(tmp_path / "steered.h5")
    assert np.array_equal(run.frame().cells, last.cells)
    assert (run.frame(2).rule.sigma, run.frame(3).rule.sigma) == (0.675, -0.5)
    resumed = RunHistory.resumed(files_of(run), run.scenario, 1, silent)
    for again in (regenerated(run), resumed):
        for generation in run.generations:
            again.seek(generation)
            assert np.array_equal(again.frame().cells, run.frame(generation).cells)
        assert np.array_equal(again.measurements()[:, 1], run.series.interface_density)


def test_a_cancelled_save_keeps_the_older_file(tmp_path):
    def cancel(task, done, total):
        if done > 2:
            raise Cancelled

    (tmp_path / "run.h5").write_text("older")
    history = steered(SCENARIOS["flat"])
    with pytest.raises(Cancelled):
        save_history(history, tmp_path / "run.h5", cancel)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["older"]
    assert history.generation == 6


@pytest.mark.parametrize(
    ("geometry", "yellow_cells"), [("flat", [111, 121, 120, 75, 80, 80, 81]), ("sphere", [40, 132, 317, 411, 662])]
)
def test_format_1_opens_whole_and_goes_on_with_an_empty_cache(tmp_path, monkeypatch, geometry, yellow_cells):
    expected = steered(SCENARIOS[geometry])
    expected.seek(expected.scenario.generations)
    monkeypatch.setenv("ANTAGON_CACHE_DIR", str(tmp_path / "empty"))
    run = open_run(shutil.copy(FORMAT_1 / f"{geometry}.h5", tmp_path / "run.h5"))
    assert run.scenario == SCENARIOS[geometry]
    assert run.changes == (RuleChange(2, -0.5, 0.25),)
    assert [stroke.generation for stroke in files_of(run).record.strokes] == [0, 3]
    assert [run.frame(generation).cells.sum() for generation in run.generations] == yellow_cells
    assert run.series.yellow_fraction.tolist() == [run.frame(saved).yellow_fraction for saved in run.generations]
    assert np.array_equal(resume_run(tmp_path).frame().cells, expected.frame().cells)
    assert not (tmp_path / "empty").exists()


def test_format_1_of_demes_holds_counts_and_goes_on(tmp_path):
    expected = steered(SCENARIOS["demes"])
    expected.seek(8)
    run = open_run(shutil.copy(FORMAT_1 / "demes.h5", tmp_path / "run.h5"))
    with h5py.File(tmp_path / "run.h5") as file:
        counts = file["frames/cells"][()]
    assert (run.scenario, counts.dtype) == (SCENARIOS["demes"], np.uint16)
    assert np.array_equal(counts / 300, [run.frame(generation).cells for generation in run.generations])
    assert np.array_equal(resume_run(tmp_path).frame().cells, expected.frame().cells)


@pytest.mark.parametrize(("deme_size", "site_bytes"), [(1, 1), (255, 1), (256, 2), (10**9, 4), ("inf", 8)])
def test_demes_resume_bit_for_bit_and_fit_their_estimate(tmp_path, deme_size, site_bytes):
    scenario = Scenario(size="70x40", deme_size=deme_size, sigma=-0.1, disc_radius=12, generations=40, seed=1)
    run_scenario(scenario.replace(generations=20), tmp_path / "halves", every=10)
    whole = run_scenario(scenario, tmp_path / "whole", every=10)
    assert_same_run(resume_run(tmp_path / "halves", generations=40), whole)
    with h5py.File(tmp_path / "whole" / "run.h5") as file:
        lattices = file["frames/cells"].nbytes + file["state/cells"].nbytes
    assert lattices == 6 * 70 * 40 * site_bytes
    assert stored_bytes(files_of(whole).record) == pytest.approx(lattices, abs=3000)


def test_foreign_and_newer_files_are_told_apart(tmp_path):
    (tmp_path / "text.h5").write_text("sigma = 1\n")
    h5py.File(tmp_path / "other.h5", "w").close()
    with h5py.File(shutil.copy(FORMAT_1 / "flat.h5", tmp_path / "newer.h5"), "r+") as file:
        file.attrs.update(format_version=99, program_version="9.1")
    (tmp_path / "empty.h5").touch()
    for name, message in {
        "text": "not an antagon run file: it is not HDF5",
        "other": "not an antagon run file: it is another program's",
        "newer": r"newer antagon \(9.1\).*upgrade",
        "empty": "damaged",
        "missing": "No such file",
    }.items():
        with pytest.raises(InputError, match=message):
            open_run(tmp_path / f"{name}.h5")


@every_geometry
@settings(max_examples=120)
@given(place=st.floats(0, 1, exclude_max=True), seed=st.integers(0, 10**6), truncate=st.sampled_from([0, 0, 0, 1]))
def test_damage_is_reported_or_touches_nothing_that_is_read(tmp_path_factory, geometry, place, seed, truncate):
    content = bytearray((FORMAT_1 / f"{geometry}.h5").read_bytes())
    at = 8 + (int(place * len(content)) + seed) % (len(content) - 8)
    content[at] ^= 1 << seed % 8
    path = tmp_path_factory.mktemp("damaged") / "run.h5"
    path.write_bytes(content[:at] if truncate else content)
    message = None
    try:
        assert_same_run(open_run(path), open_run(FORMAT_1 / f"{geometry}.h5"))
    except InputError as error:
        message = str(error)
    assert "is damaged" in message if message else not truncate


def test_a_frame_that_was_not_saved_names_the_nearest():
    with pytest.raises(InputError, match=r"no frame of generation 50\. The nearest saved: 6"):
        open_run(FORMAT_1 / "flat.h5").frame(50)


def test_a_tumor_is_freed_as_soon_as_its_run_is_dropped():
    gc.disable()
    try:
        run = open_run(Path(__file__).parent / "format_1" / "sphere.h5")
        positions = weakref.ref(run.frame().packing.positions)
        assert positions() is not None
        del run
        assert positions() is None
    finally:
        gc.enable()
