"""A small study whose float sums depend on the order of adding, and ways to watch a sweep from outside."""

import time
from dataclasses import dataclass

import numpy as np

from antagon.errors import AntagonError
from antagon.studies.sweep import Study
from antagon.studies.sweep.store import Store


@dataclass(frozen=True)
class Noise(Study):
    broken_sigma: float | None = None
    seconds: float = 0.002

    name = "noise"
    outputs = ("noise.csv",)

    def settings(self):
        return {}

    def runs_per_task(self, scenario):
        return 3

    def compute(self, scenario, replicates, threads, progress):
        if scenario.sigma == self.broken_sigma and replicates.start:
            raise AntagonError("It broke.")
        random = np.random.default_rng([scenario.seed, replicates.start, len(replicates), round(100 * scenario.sigma)])
        time.sleep(self.seconds * random.random())
        return random.standard_cauchy(50)

    def merge(self, earlier, later):
        return earlier + later

    def to_arrays(self, partial):
        return {"sum": partial}

    def from_arrays(self, arrays):
        return arrays["sum"]


def saved_runs(folder):
    store = Store(folder)
    return sum(runs for _, runs, _ in store.sums()) if store.path.exists() else 0


def wait_until(condition, seconds=300):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)
