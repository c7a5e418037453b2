"""`antagon analyze --muller`, as a real process."""

import json

import numpy as np
import pytest

from antagon import Scenario, open_run, run_scenario
from tests.support.cli import antagon, read_table

RULE = {"strains": ["_a", "$b^$"], "mutations": [[0, 0.02], [0, 0]], "seed": 1}


@pytest.mark.slow
@pytest.mark.parametrize(
    ("options", "store", "reason"),
    [
        ({"size": 16, "generations": 30}, "all", ""),
        ({"geometry": "rough", "initial_radius": 2, "generations": 8}, "all", ""),
        ({"initial_radius": 2, "generations": 8}, "surface", "--store surface"),
        ({"geometry": "demes", "size": 8, "generations": 8}, "all", "Demes"),
    ],
)
def test_the_bands_add_up_to_the_stored_series(tmp_path, options, store, reason):
    run_scenario(Scenario(**options, **RULE), tmp_path / "run", store=store)
    summary = json.loads(antagon("analyze", "run", "--muller", "--out", "m", "--json", cwd=tmp_path).stdout)
    assert reason in "".join(summary["notes"])
    assert bool(summary["mutant_clones"]) == (not reason)
    assert all((tmp_path / file).exists() for file in summary["files"])
    series = open_run(tmp_path / "run").series.fractions
    shares = np.zeros_like(series)
    for row in read_table(tmp_path / "m" / "muller.csv"):
        shares[int(row["generation"]), int(row["strain_index"])] += float(row["share"])
    assert shares == pytest.approx(series, abs=1e-9)
