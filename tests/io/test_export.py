import dataclasses
import json
import shutil
import tracemalloc

import ase.io
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkIOXML import vtkXMLPolyDataReader

from antagon import InputError, Scenario, export_cells, open_run, run_scenario
from antagon.errors import Cancelled
from antagon.io.export import SUFFIXES, check_room
from antagon.io.export.cells import choose_cells
from antagon.io.export.digits import field, lines
from antagon.model.frame import DemeFrame, LatticeFrame
from antagon.model.rule import Rule
from antagon.model.strains import BLUE, YELLOW
from tests.support.cli import antagon

TUMOR = Scenario(initial_radius=5, final_radius=9.5, sigma=0.3, delta=0.1, seed=1)


@pytest.fixture(scope="module")
def tumor(tmp_path_factory):
    folder = tmp_path_factory.mktemp("tumor")
    run_scenario(TUMOR, folder, every=1)
    return folder


def monolayer(width=150, height=120, fractions=False):
    shares = np.random.default_rng(1).random((height, width), np.float32)
    return LatticeFrame(7, Rule(0.3, 0.1), shares if fractions else (shares < 0.5).astype(np.uint8))


def read_vtp(path):
    reader = vtkXMLPolyDataReader()
    reader.SetFileName(str(path))
    reader.Update()
    return reader.GetOutput()


def read_back(path):
    if path.suffix == ".xyz":
        atoms = ase.io.read(path)
        return atoms.arrays | atoms.info
    if path.suffix == ".vtp":
        data = read_vtp(path)
        groups = data.GetPointData(), data.GetFieldData()
        arrays = [group.GetArray(place) for group in groups for place in range(group.GetNumberOfArrays())]
        return {array.GetName(): vtk_to_numpy(array) for array in [*arrays, data.GetPoints().GetData()]}
    if path.suffix == ".csv":
        table = np.genfromtxt(path, delimiter=",", names=True)
        columns = {name: table[name] for name in table.dtype.names}
        return columns | {"positions": np.stack([table[axis] for axis in "xyz"], 1)}
    with np.load(path) as archive:
        return dict(archive)


@pytest.mark.parametrize("suffix", SUFFIXES)
@pytest.mark.parametrize("cells", ["frontier", "all"])
def test_a_tumor_reads_back(tumor, tmp_path, suffix, cells):
    frame, path = open_run(tumor).frame(3), tmp_path / f"cells{suffix}"
    radii = np.linalg.norm(frame.positions, axis=1)
    chosen = np.flatnonzero(radii >= (7 if cells == "frontier" else 0))
    assert export_cells(frame, path, cells=cells) == len(chosen)
    found = read_back(path)
    assert np.array_equal(found["index"], chosen)
    assert np.array_equal(found["strain"], frame.cells[chosen])
    assert np.array_equal(found["strain_index"], frame.cells[chosen])
    assert np.abs(found["positions"] - frame.positions[chosen]).max() < 6e-7
    assert np.array_equal(found["birth_generation"], np.ceil(radii[chosen] - 5).clip(0))
    if suffix != ".csv":
        assert [found[name] for name in ("generation", "sigma", "delta", "tumor_radius")] == [3, 0.3, 0.1, 8]
    if suffix == ".npz":
        assert np.array_equal(found["parents"], frame.packing.parents[chosen])


@pytest.mark.parametrize("suffix", SUFFIXES)
@pytest.mark.parametrize("fractions", [False, True])
def test_a_monolayer_reads_back(tmp_path, suffix, fractions):
    frame, path = monolayer(fractions=fractions), tmp_path / f"cells{suffix}"
    export_cells(frame, path)
    found = read_back(path)
    assert np.abs(found["positions"] - np.pad(frame.positions.reshape(-1, 2), [(0, 0), (0, 1)])).max() < 6e-7
    assert np.abs(found["strain"] - frame.cells.ravel()).max() < 6e-7
    assert set(found["birth_generation"]) == {7}
    assert 1 <= check_room(choose_cells(frame, "all"), path) / path.stat().st_size < 1.1


@pytest.mark.parametrize("suffix", SUFFIXES)
@pytest.mark.parametrize("deme_size", [50, np.inf])
def test_demes_record_their_size_their_migration_and_the_majority(tmp_path, suffix, deme_size):
    frame = DemeFrame(7, Rule(0.3, 0.1), np.array([[0, 0.49], [0.5, 1]]), deme_size, 1.25e-7)
    export_cells(frame, tmp_path / f"demes{suffix}")
    found = read_back(tmp_path / f"demes{suffix}")
    assert (set(np.ravel(found["deme_size"])), set(np.ravel(found["migration"]))) == ({deme_size}, {1.25e-7})
    assert list(found["strain_index"]) == [0, 0, 1, 1]


def test_columns_keep_their_places(tmp_path):
    export_cells(monolayer(6, 4), tmp_path / "cells.csv")
    assert (tmp_path / "cells.csv").read_bytes().startswith(b"x,y,z,strain,birth_generation,index,strain_index\n")


def test_xyz_has_the_periodic_box_and_the_colours_of_the_window(tmp_path):
    export_cells(monolayer(6, 4), tmp_path / "cells.xyz")
    atoms = ase.io.read(tmp_path / "cells.xyz")
    assert set(np.isclose(atoms.get_all_distances(mic=True), 1).sum(axis=1)) == {6}
    yellow = atoms.arrays["strain"] == 1
    assert np.array_equal(atoms.symbols == "Y", yellow)
    assert np.allclose(atoms.arrays["color"], np.where(yellow[:, None], YELLOW, BLUE))
    assert set(atoms.arrays["radius"]) == {0.5}


def test_every_point_is_a_vertex(tumor, tmp_path):
    count = export_cells(open_run(tumor).frame(), tmp_path / "cells.vtp")
    data = read_vtp(tmp_path / "cells.vtp")
    assert np.array_equal(vtk_to_numpy(data.GetVerts().GetConnectivityArray()), np.arange(count))
    assert np.array_equal(vtk_to_numpy(data.GetVerts().GetOffsetsArray()), np.arange(count + 1))


@settings(derandomize=True, deadline=None)
@given(st.lists(st.tuples(st.integers(0, 2**31 - 1), st.integers(-(10**11), 10**11)), min_size=1))
def test_digits_are_those_that_python_prints(rows):
    whole, millionths = np.array(rows).T
    expected = "".join(f"{first},{second / 1e6:.6f}\n" for first, second in rows)
    assert lines([field(whole), field(millionths / 1e6)], ",").decode() == expected


@pytest.mark.parametrize("suffix", SUFFIXES)
def test_memory_is_bounded_and_cancelling_keeps_the_old_file(tmp_path, suffix):
    def cancel(task, done, total):
        if done > total / 2:
            raise Cancelled

    frame, path = monolayer(1024, 1024), tmp_path / f"cells{suffix}"
    path.write_text("old")
    tracemalloc.start()
    with pytest.raises(Cancelled):
        export_cells(frame, path, overwrite=True, progress=cancel)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 12e6
    assert [file.read_text() for file in tmp_path.iterdir()] == ["old"]


def test_refusals(tumor, tmp_path, monkeypatch):
    frame = open_run(tumor).frame()
    with pytest.raises(InputError, match="--store all"):
        export_cells(dataclasses.replace(frame, first_known=9), tmp_path / "a.csv", cells="all")
    with pytest.raises(InputError, match="frontier or all"):
        export_cells(frame, tmp_path / "a.csv", cells="some")
    with pytest.raises(InputError, match=r"ending in \.xyz"):
        export_cells(frame, tmp_path / "a.pdb")
    with pytest.raises(InputError, match="already exists"):
        export_cells(frame, tumor / "series.csv")
    usage = shutil.disk_usage(tmp_path)._replace(free=1000)
    monkeypatch.setattr(shutil, "disk_usage", lambda place: usage)
    with pytest.raises(InputError, match="of disk"):
        export_cells(frame, tmp_path / "a.csv")
    assert not list(tmp_path.iterdir())


def test_the_command_counts_generations_from_the_initial_radius(tumor, tmp_path):
    done = antagon("export", tumor, "--out", tmp_path / "all.npz", "--cells", "ALL", "--json")
    found = read_back(tmp_path / "all.npz")
    assert json.loads(done.stdout)["cells"] == len(found["index"]) == len(open_run(tumor).frame().cells)
    assert np.array_equal(found["birth_generation"], np.ceil(np.linalg.norm(found["positions"], axis=1) - 5).clip(0))


def test_the_command_on_a_stored_surface(tumor, tmp_path):
    run_scenario(TUMOR, tmp_path, every=1, store="surface")
    antagon("export", tmp_path / "run.h5", "--out", tmp_path / "a.xyz", "--generation", 2)
    export_cells(open_run(tumor).frame(2), tmp_path / "b.xyz")
    assert (tmp_path / "a.xyz").read_bytes() == (tmp_path / "b.xyz").read_bytes()
    assert "--store all" in antagon("export", tmp_path, "--out", tmp_path / "c.xyz", "--cells", "all", status=2).stderr
