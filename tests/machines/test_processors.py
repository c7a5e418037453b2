import os
import platform
import subprocess
import sys

import pytest
from llvmlite import binding

from tests.support.cli import ROOT

FINGERPRINT = """
import hashlib, antagon
from tests.support.packing import pack
digest = hashlib.sha256(pack(range(1, 21))[0])  # in double precision, which a frame does not keep
lattice = {"size": "700x130", "generations": 60}
for geometry in (lattice, lattice | {"geometry": "demes"}, {"initial_radius": 5, "final_radius": 36}):
    scenario = antagon.Scenario(sigma=0.2, delta=0.05, seed=1, **geometry)
    simulation = antagon.Simulation(scenario)
    simulation.advance(100)
    for array in (simulation.frame.cells, simulation.frame.positions, simulation.series.interface_density):
        digest.update(array.tobytes())
print(digest.hexdigest())
"""


@pytest.mark.slow
def test_results_are_the_same_on_every_cpu_target(tmp_path):
    """Rounding in the packer would grow to change the cells by radius 30."""
    targets = {"host": {}, "generic": {"NUMBA_CPU_NAME": "generic", "NUMBA_CPU_FEATURES": ""}}
    if platform.machine() == "x86_64" and binding.get_host_cpu_features().get("avx2"):
        targets["avx2"] = {"NUMBA_CPU_NAME": "haswell", "NUMBA_CPU_FEATURES": ""}
    fingerprints = set()
    for name, target in targets.items():
        environment = os.environ | target | {"ANTAGON_CACHE_DIR": str(tmp_path / name)}
        fingerprints.add(subprocess.check_output([sys.executable, "-c", FINGERPRINT], env=environment, cwd=ROOT))
    assert len(fingerprints) == 1
