"""Tracing cells of a stored run, from opening its file to the tree sequence."""

import subprocess
import sys
import tempfile

import antagon
from benchmarks.measuring import Samples, repeat, row, seconds


def traced_seconds(folder, cells):
    return seconds(antagon.ancestry, folder, cells, threads=1)


@row("Ancestry of 10,000 cells of the R = 200 tumor", "s", at_most=5, most_bytes=2e9)
def ancestry_tumor():
    import numpy as np

    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        options = ["--initial-radius", "10", "--final-radius", "200", "--seed", "0", "--out", folder]
        subprocess.run([sys.executable, "main.py", "run", *options], check=True, capture_output=True)
        frontier = antagon.open_run(folder).frame(surface_only=True).frontier
        cells = frontier.start + np.random.default_rng(0).choice(frontier.stop - frontier.start, 10_000, replace=False)
        return repeat(lambda: traced_seconds(folder, cells), 3)


@row("Ancestry of 1,000 cells of 2048² after 1,000 generations", "s", baseline="the run", at_most=3)
def ancestry_flat():
    import numpy as np

    scenario = antagon.Scenario(size=2048, generations=1000, seed=0)
    cells = np.random.default_rng(0).choice(2048**2, 1000, replace=False)
    runs, traces = [], []
    for _ in range(6):
        with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
            runs.append(seconds(antagon.run_scenario, scenario, folder, threads=1))
            traces.append(traced_seconds(folder, cells))
    return Samples(traces[1:], runs[1:])
