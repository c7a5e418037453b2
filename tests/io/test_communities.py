"""Communities in run files and exports."""

import ase.io
import numpy as np
import pytest

import antagon
from antagon.io.run_file.reader import files_of
from antagon.model.frame import site_count, strains_in
from antagon.progress import silent
from antagon.simulation.run_history import RunHistory
from antagon.studies.runs import save_history

COMMUNITY = {
    "payoffs": [[0, -1, 1], [1, 0, -1], [-1, 1, 0]],
    "strains": ["=rock", "a $b$", "é"],
    "colours": ["#102030", "green", "red"],
    "mutation_2_0": 0.01,
    "change": [{"generation": 2, "payoff_0_1": 0.5}, {"generation": 7, "mutation": 0.2}],
    "seed": 1,
}
SPACES = {"flat": {"size": 16}, "sphere": {"initial_radius": 4}, "demes": {"size": 16, "deme_size": 7}}


@pytest.mark.parametrize("space", SPACES.values(), ids=SPACES)
def test_a_painted_community_is_stored_rewound_and_resumed(space, tmp_path):
    scenario = antagon.Scenario(**COMMUNITY, **space, generations=9)
    history = RunHistory.started(scenario, 1, silent)
    history.seek(2)
    early = history.frame().cells
    history.seek(4)
    history.paint(range(site_count(history.frame()) // 3, site_count(history.frame())), 2)
    history.seek(5)
    save_history(history, tmp_path / "run.h5", silent)
    run = antagon.open_run(tmp_path)
    assert (run.scenario, len(run.changes)) == (scenario, 1)
    assert [strain.name for strain in strains_in(run.frame())] == COMMUNITY["strains"]
    assert run.series.fractions[-1] == pytest.approx(run.frame().fractions)
    resumed = RunHistory.resumed(files_of(run), scenario, 1, silent)
    for one in (history, resumed):
        one.seek(9)
    assert resumed.frame().rule.mutations[0][1] == 0.2
    assert np.array_equal(resumed.frame().cells, history.frame().cells)
    assert np.array_equal(resumed.measurements(), history.measurements())
    resumed.seek(2)
    assert np.array_equal(resumed.frame().cells, early)


@pytest.mark.parametrize("space", SPACES)
def test_exports_hold_every_strain(space, tmp_path):
    frame = antagon.Simulation(antagon.Scenario(**COMMUNITY, **SPACES[space])).frame
    for suffix in ("xyz", "npz", "csv", "vtp"):
        antagon.export_cells(frame, tmp_path / f"cells.{suffix}", cells="all")
    atoms, arrays = ase.io.read(tmp_path / "cells.xyz"), np.load(tmp_path / "cells.npz")
    table = np.genfromtxt(tmp_path / "cells.csv", delimiter=",", names=True)
    commonest = frame.cells.argmax(axis=2) if space == "demes" else frame.cells
    for columns in (atoms.arrays, arrays, table):
        assert np.array_equal(columns["strain_index"], commonest.ravel())
        if space == "demes":
            assert columns["fraction_2"] == pytest.approx(frame.cells[..., 2].ravel(), abs=1e-6)
    if space != "demes":
        assert 255 * atoms.arrays["color"][commonest.argmin()] == pytest.approx((16, 32, 48), abs=1)
    assert (atoms.info["payoff_0_1"], atoms.info["mutation_2_0"], len(set(atoms.symbols))) == (-1, 0.01, 3)
    assert list(arrays["strain_names"]) == COMMUNITY["strains"]
