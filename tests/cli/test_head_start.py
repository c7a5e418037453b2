import subprocess
import sys

import numpy as np
import psutil
import pytest

from antagon import Scenario
from antagon.io.packing.cache import cached_radius, load_packing
from antagon_cli.head_start import packing_ahead

TUMOR = Scenario(initial_radius=3, final_radius=9)


def children():
    return {child for child in psutil.Process().children() if "antagon_cli.head_start" in child.cmdline()}


def test_another_process_packs_the_same_tumor_into_an_empty_cache(tmp_path, monkeypatch):
    expected = load_packing(9).parents
    monkeypatch.setenv("ANTAGON_CACHE_DIR", str(tmp_path / "cache"))
    with packing_ahead(TUMOR, 2):
        [child] = children()
        assert child.wait(120) == 0
    assert cached_radius(0) == 9
    assert np.array_equal(load_packing(9).parents, expected)
    with packing_ahead(TUMOR.replace(final_radius=20), 2):
        assert not children()


@pytest.mark.parametrize(("scenario", "threads", "count"), [(TUMOR, 2, 1), (TUMOR, 1, 0), (Scenario(size=8), 2, 0)])
def test_it_needs_a_tumor_and_a_second_thread_and_ends_with_the_window(tmp_path, monkeypatch, scenario, threads, count):
    monkeypatch.setenv("ANTAGON_CACHE_DIR", str(tmp_path))
    (tmp_path / "packing-v1-seed0").mkdir()  # all that is left by a launch whose window could not open
    with packing_ahead(scenario, threads):
        assert len(children()) == count
    assert not children()


def test_it_ends_when_the_window_dies_without_a_word(tmp_path, monkeypatch):
    monkeypatch.setenv("ANTAGON_CACHE_DIR", str(tmp_path))
    subprocess.run([sys.executable, "-m", "antagon_cli.head_start", "60", "0"], input=b"", timeout=120, check=True)
    assert cached_radius(0) < 60


def test_it_leaves_a_disk_without_locks_to_the_window(tmp_path, monkeypatch):
    monkeypatch.setenv("ANTAGON_CACHE_DIR", str(tmp_path))
    script = """
import runpy, antagon.io.locks
antagon.io.locks.has_byte_locks = lambda path: print("asked", path.is_file())
runpy.run_module("antagon_cli.head_start", run_name="__main__")
"""
    with subprocess.Popen(
        [sys.executable, "-c", script, "3", "0"], stdin=subprocess.PIPE, stdout=subprocess.PIPE
    ) as child:
        assert (child.wait(120), child.stdout.read().strip()) == (0, b"asked True")
    assert not any(tmp_path.iterdir())


def test_the_kernels_compiled_ahead_are_those_that_the_tumor_needs():
    script = """
from numba.core.dispatcher import Dispatcher
import gc, antagon
from antagon.io.packing.cache import load_packing
from antagon_gui.session.compiling import compile_for_packed_tumor

def versions():
    return sum(len(one.signatures) for one in gc.get_objects() if isinstance(one, Dispatcher))

scenario = antagon.load_scenario("tumor")
load_packing(13)
compile_for_packed_tumor(scenario)
before, simulation = versions(), antagon.Simulation(scenario)
simulation.advance(2)
assert len(simulation.series.generation) == 3
assert versions() == before > 3
"""
    subprocess.run([sys.executable, "-c", script], timeout=120, check=True)
