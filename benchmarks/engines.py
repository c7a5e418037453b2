"""Cells a second for each engine, on one thread. Run it on a quiet machine: python benchmarks/engines.py"""

import os
import statistics
import tempfile
import time

from antagon import Scenario, Simulation
from antagon.io.packing_cache import load_packing

REPEATS = 5


def seconds(work, *arguments, **options):
    began = time.perf_counter()
    work(*arguments, **options)
    return time.perf_counter() - began


def flat():
    simulation = Simulation(Scenario(size=2048, seed=0), threads=1)
    return 2048**2 * 60 / seconds(simulation.advance, 60)


def replay():
    cells = load_packing(100).shell(10, 100)
    simulation = Simulation(Scenario(initial_radius=10, final_radius=100, seed=0), threads=1)
    return (cells.stop - cells.start) / seconds(simulation.advance, 90)


def pack():
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as empty:
        os.environ["ANTAGON_CACHE_DIR"] = empty
        taken = seconds(load_packing, 40, threads=1)
        return load_packing(40).count_inside(40) / taken


if __name__ == "__main__":
    for rate in (flat, replay, pack):
        rate()  # compiles
        print(f"{rate.__name__:8} {statistics.median(rate() for _ in range(REPEATS)):.3g} cells/s")
