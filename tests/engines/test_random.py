import os
import platform
import subprocess
import sys

import numpy as np
import pytest
from llvmlite import binding

from antagon.model.rule import Rule
from tests.support.randomness import lattice_draws, start_draws, tumor_draws, z_scores


@pytest.mark.parametrize("draws", [lattice_draws, tumor_draws, start_draws])
def test_draws_are_independent_between_cells_generations_replicates_and_seeds(draws):
    scores = z_scores(draws, 1536)
    assert {name: z for name, z in scores.items() if abs(z) > 4} == {}


def test_the_scores_notice_shared_random_numbers():
    scores = z_scores(lambda side, seed, replicate=0, generation=0: lattice_draws(side, seed, 0, generation), 96)
    assert scores["next replicate 1, shifted 0"] > 50


@pytest.mark.parametrize("probability", [2**-4, 2**-9, 2**-13, 2**-15, 1 - 2**-14])
def test_deep_bit_planes_have_their_true_weight(probability):
    rule = Rule(4.5 * (1 - 3 * probability), 0)
    draws = [lattice_draws(3072, seed, rule=rule) for seed in range(4)]
    count = 4 * 3072**2
    assert np.mean(draws) == pytest.approx(probability, abs=4 * np.sqrt(probability * (1 - probability) / count))


FINGERPRINT = """
import hashlib, antagon
digest = hashlib.sha256()
for geometry in ({"size": "700x130", "generations": 60}, {"initial_radius": 5, "final_radius": 36}):
    scenario = antagon.Scenario(sigma=0.2, delta=0.05, seed=1, **geometry)
    simulation = antagon.Simulation(scenario)
    simulation.advance(100)
    for array in (simulation.frame.cells, simulation.frame.positions, simulation.series.interface_density):
        digest.update(array.tobytes())
print(digest.hexdigest())
"""


def test_results_are_the_same_on_every_cpu_target(tmp_path):
    """Rounding in the packer would grow to change the cells by radius 30."""
    targets = {"host": {}, "generic": {"NUMBA_CPU_NAME": "generic"}}
    if platform.machine() == "x86_64" and binding.get_host_cpu_features().get("avx2"):
        targets["avx2"] = {"NUMBA_CPU_NAME": "haswell", "NUMBA_CPU_FEATURES": ""}
    fingerprints = set()
    for name, target in targets.items():
        environment = os.environ | target | {"ANTAGON_CACHE_DIR": str(tmp_path / name)}
        fingerprints.add(subprocess.check_output([sys.executable, "-c", FINGERPRINT], env=environment))
    assert len(fingerprints) == 1
