"""What keeps a large tumor out of memory, tried on a small one by lowering the size from which it applies."""

import sys

import numpy as np
import psutil
import pytest

from antagon import InputError, Scenario, Simulation, open_run, resume_run, run_scenario, survival
from antagon.engines.runtime import pages
from antagon.engines.sphere.children import find_children
from antagon.io.packing.cache import cached_packings, load_packing, matching_packing

SCENARIO = Scenario(initial_radius=8, final_radius=30, sigma=0.2, delta=0.1, packing_seed=40, seed=3)

linux_only = pytest.mark.skipif(sys.platform != "linux", reason="reads the resident size of a mapped file")


@pytest.fixture
def all_large(monkeypatch):
    monkeypatch.setattr(pages, "LARGE_BYTES", 0)


@pytest.fixture(scope="module")
def expected():
    simulation = Simulation(SCENARIO)
    simulation.advance(SCENARIO.generations)
    return simulation.frame.cells.copy()


def resident_share(array):
    [region] = [
        region
        for region in psutil.Process().memory_maps(grouped=False)
        if int(region.addr.split("-")[0], 16) == array.ctypes.data
    ]
    return region.rss / array.nbytes


@linux_only
def test_growing_and_measuring_leave_the_packing_on_the_disk(expected, all_large):
    simulation = Simulation(SCENARIO, threads=1)
    simulation.advance(SCENARIO.generations)
    assert len(simulation.series.generation) == SCENARIO.generations + 1
    packing = simulation.frame.packing
    assert resident_share(packing.parents) == resident_share(packing.positions) == 0
    assert np.array_equal(simulation.frame.cells, expected)


@linux_only
def test_listing_children_lets_go_of_a_large_packing_only(monkeypatch):
    parents = load_packing(30, SCENARIO.packing_seed).parents
    kept = find_children(parents, threads=1)
    assert resident_share(parents) > 0.9
    monkeypatch.setattr(pages, "LARGE_BYTES", 0)
    assert np.array_equal(find_children(parents, threads=1).lists, kept.lists)
    assert resident_share(parents) == 0


def test_a_stored_tumor_is_the_same_from_the_cache_as_from_its_file(expected, all_large, tmp_path, monkeypatch):
    run_scenario(SCENARIO.replace(final_radius=20), tmp_path)
    mapped = resume_run(tmp_path, generations=SCENARIO.generations).frame()
    monkeypatch.setenv("ANTAGON_CACHE_DIR", str(tmp_path / "empty"))
    read = open_run(tmp_path).frame()

    assert isinstance(mapped.packing.positions.base.base, np.memmap)
    assert read.packing.positions.base is None
    assert np.array_equal(mapped.cells, expected)
    assert np.array_equal(read.cells, expected)
    assert np.array_equal(mapped.positions, read.positions)
    assert np.array_equal(mapped.packing.parents, read.packing.parents)
    assert cached_packings() == []


def test_another_packing_does_not_stand_in():
    counts = load_packing(12, SCENARIO.packing_seed).counts
    assert matching_packing(SCENARIO.packing_seed, counts[:1151]).radius == 11.5
    assert matching_packing(SCENARIO.packing_seed, load_packing(12, 41).counts) is None


def test_too_little_memory_is_refused_before_packing(tmp_path, monkeypatch):
    monkeypatch.setenv("ANTAGON_CACHE_DIR", str(tmp_path))
    memory = psutil.virtual_memory()._replace(available=4e9)
    monkeypatch.setattr(psutil, "virtual_memory", lambda: memory)
    with pytest.raises(InputError, match=r"radius 400 needs 5\.5 GB of memory.*smaller --final-radius"):
        survival(Scenario(initial_radius=40, final_radius=400), runs=10)
    assert cached_packings() == []
