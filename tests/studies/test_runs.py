import h5py
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from antagon import InputError, Scenario, Simulation, open_run, resume_run, run_scenario
from antagon.errors import Cancelled
from antagon.io.locks import locked_folder
from antagon.io.run_file.planning import plan_record, stored_bytes
from antagon.studies import runs
from tests.support.runs import assert_same_run

FLAT = Scenario(size="70x32", generations=20, sigma=0.3, delta=0.05, seed=1)
SPHERE = Scenario(initial_radius=4.7, generations=14, sigma=0.3, delta=0.05, seed=1)
MUTANT = Scenario(initial_radius=4, generations=14, delta=3, start="single", seed=1)
kinds = pytest.mark.parametrize(
    ("scenario", "store"),
    [(FLAT, "all"), (SPHERE, "all"), (SPHERE, "surface"), (MUTANT, "all"), (MUTANT, "surface")],
    ids=["flat", "sphere", "surface", "mutant", "mutant-surface"],
)


def stopping_at(generation, exception):
    def progress(task, done, total):
        if task == "Growing" and done >= generation:
            raise exception

    return progress


@kinds
def test_the_file_holds_what_a_simulation_gives(tmp_path, scenario, store):
    run_scenario(scenario, tmp_path, every=6, store=store)
    run, simulation = open_run(tmp_path), Simulation(scenario)
    assert sorted(path.name for path in tmp_path.iterdir()) == ["run.h5", "scenario.toml", "series.csv"]
    assert run.generations == (*range(0, scenario.generations, 6), scenario.generations)
    for generation in run.generations:
        simulation.advance(generation - simulation.generation)
        frame, expected = run.frame(generation), simulation.frame
        known = slice(getattr(frame, "first_known", 0), None)
        assert known.start == 0 or store == "surface"
        assert np.array_equal(frame.cells[known], expected.cells[known])
        assert np.array_equal(frame.positions[known], expected.positions[known])
        assert frame.yellow_fraction == expected.yellow_fraction
    assert np.array_equal(run.series.interface_density, simulation.series.interface_density)


@kinds
@settings(max_examples=5)
@given(
    stops=st.lists(
        st.tuples(st.integers(0, 12), st.sampled_from([Cancelled, KeyboardInterrupt])), min_size=1, max_size=3
    )
)
def test_a_run_that_is_stopped_and_resumed_equals_an_unbroken_one(tmp_path_factory, scenario, store, stops):
    unbroken = run_scenario(scenario, tmp_path_factory.mktemp("unbroken"), every=2 + len(stops), store=store)
    folder = tmp_path_factory.mktemp("broken")
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(runs, "_MAX_PENDING_BYTES", -1)  # a checkpoint at every step
        [first, *others] = sorted(stops, key=lambda stop: stop[0])
        with pytest.raises(first[1]):
            run_scenario(scenario, folder, every=2 + len(stops), store=store, progress=stopping_at(*first))
        for generation, exception in others:
            assert open_run(folder).frame().generation == open_run(folder).series.generation[-1]
            with pytest.raises(exception):
                resume_run(folder, progress=stopping_at(generation, exception))
    assert_same_run(resume_run(folder), unbroken)


@kinds
def test_a_finished_run_is_extended_without_the_cache(tmp_path, monkeypatch, scenario, store):
    unbroken = run_scenario(scenario, tmp_path / "unbroken", every=4, store=store)
    run_scenario(scenario.replace(generations=8), tmp_path / "short", every=4, store=store)
    monkeypatch.setenv("ANTAGON_CACHE_DIR", str(tmp_path / "empty"))
    assert_same_run(resume_run(tmp_path / "short", generations=scenario.generations), unbroken)
    assert not (tmp_path / "empty").exists()
    assert (tmp_path / "short" / "series.csv").read_bytes() == (tmp_path / "unbroken" / "series.csv").read_bytes()


def test_a_stored_tumor_goes_on_from_its_own_cells_when_the_cache_differs(tmp_path):
    other = SPHERE.replace(packing_seed=1)
    expected = run_scenario(other, tmp_path / "expected").frame()
    Simulation(SPHERE).advance(100)
    run_scenario(other.replace(generations=5), tmp_path / "relabelled")
    with h5py.File(tmp_path / "relabelled" / "run.h5", "r+") as file:
        file.attrs["scenario"] = np.bytes_(file.attrs["scenario"].replace(b"packing_seed = 1", b"packing_seed = 0"))
    frame = resume_run(tmp_path / "relabelled", generations=14).frame()
    assert np.array_equal(frame.positions, expected.positions)
    assert np.array_equal(frame.cells, expected.cells)


@pytest.mark.parametrize("store", ["all", "surface"])
def test_the_size_is_known_beforehand(tmp_path, store):
    scenario = Scenario(initial_radius=5, final_radius=35)
    run_scenario(scenario, tmp_path, every=15, store=store)
    assert (tmp_path / "run.h5").stat().st_size == pytest.approx(
        stored_bytes(plan_record(scenario, 15, store)), rel=0.15
    )


def test_refusals_lose_nothing(tmp_path):
    run_scenario(SPHERE.replace(final_radius=8), tmp_path)
    before = (tmp_path / "run.h5").read_bytes()
    with pytest.raises(InputError, match="--overwrite"):
        run_scenario(FLAT, tmp_path)
    with pytest.raises(InputError, match="extended but not cut"):
        resume_run(tmp_path, generations=2)
    with pytest.raises(InputError, match="cut its last generation short"):
        resume_run(tmp_path, generations=9)
    with pytest.raises(InputError, match="TB of disk"):
        run_scenario(Scenario(size=32768, generations=10**8), tmp_path, every=1, overwrite=True)
    with locked_folder(tmp_path), pytest.raises(InputError, match="Another antagon"):
        resume_run(tmp_path)
    assert (tmp_path / "run.h5").read_bytes() == before
