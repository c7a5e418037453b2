"""Files that releases wrote: format_1 by 0.1.0, and format_2 by 0.2.0. Never write them, or their numbers, again."""

import shutil
import zlib
from pathlib import Path

import numpy as np
import pytest

from antagon import load_scenario, open_run, resume_run, run_scenario
from antagon.io.packing.cache import cached_radius, load_packing
from antagon.io.run_file.reader import files_of
from tests.support.runs import assert_same_run

HERE = Path(__file__).parent

RUNS = {
    "format_1/flat.h5": (6, 0xFEB1A3F0, 12, 0xCDE1A1E9),
    "format_1/demes.h5": (6, 0xB4E659ED, 12, 0x36D1B350),
    "format_1/sphere.h5": (4, 0xD6E407ED, 8, 0x2D3F10EB),
    "format_1/killed_flat": (2, 0x4E7BADA1, 10, 0xDB90495E),
    "format_1/killed_demes": (2, 0x42AD35BE, 10, 0xEBC65DD9),
    "format_1/killed_surface": (2, 0x147CA1BA, 7, 0x2B938231),
    "format_2/flat.h5": (4, 0x4114C3B6, 12, 0x7833310F),
    "format_2/demes.h5": (4, 0x7E67AD04, 12, 0x2543221D),
    "format_2/sphere.h5": (4, 0x5EA7B22A, 7, 0x4A2838D7),
    "format_2/rough.h5": (4, 0x94072BC9, 7, 0xB02F2A65),
    "format_2/rough_surface.h5": (2, 0x2442FD98, 4, 0xA9EB7A6A),
    "format_2/killed_flat": (2, 0xE205311B, 10, 0xC77940FF),
}
"""The last generation and the checksum as stored, and then as the same release extended the run.

Folders are runs that were killed. Files have paint and a change of rule, except for the rough surface.
"""


def checksum(run):
    return zlib.crc32(b"".join(run.frame(saved).cells.astype("<f8").tobytes() for saved in run.generations))


def copied(name, folder):
    if (HERE / name).is_dir():
        return shutil.copytree(HERE / name, folder)
    folder.mkdir()
    shutil.copy(HERE / name, folder / "run.h5")
    return folder


@pytest.mark.parametrize("name", RUNS)
def test_a_stored_run_opens_and_goes_on_to_its_releases_cells(name, tmp_path):
    last, stored, longer, extended = RUNS[name]
    run = open_run(folder := copied(name, tmp_path / "run"))
    assert (run.generations[-1], checksum(run)) == (last, stored)
    series = run.series

    run = resume_run(folder, generations=longer)
    assert (run.generations[-1], checksum(run)) == (longer, extended)
    assert np.array_equal(run.series.interface_density[: last + 1], series.interface_density)
    assert run.series.fractions[-1] == pytest.approx(run.frame().fractions)
    assert not (folder / "run.h5.parts").exists()


@pytest.mark.parametrize("name", [name for name in RUNS if "killed" in name])
def test_a_stored_scenario_file_repeats_its_run(name, tmp_path):
    resumed = resume_run(copied(name, tmp_path / "run"))
    store = files_of(resumed).record.store
    again = run_scenario(load_scenario(HERE / name / "scenario.toml"), tmp_path / "again", every=1, store=store)
    assert_same_run(resumed, again)


@pytest.mark.parametrize("geometry", ["flat", "demes", "rough"])
def test_format_2_keeps_a_community_its_paint_and_its_changes(geometry):
    run = open_run(HERE / "format_2" / f"{geometry}.h5")
    assert run.scenario.strains == ("sensitive", "killer", "resistant")
    change, [stroke] = run.changes[0], files_of(run).record.strokes
    assert (change.generation, change.sigma, change.payoffs[1]) == (2, None, (0.2, -0.1, -0.1))
    assert change.mutations == ((0, 0, 0.02), (0, 0, 0), (0.01, 0, 0))
    assert (stroke.generation, stroke.strain) == (3, 2)


@pytest.mark.filterwarnings("error")
def test_a_stored_packing_cache_is_used_and_extended(tmp_path, monkeypatch):
    expected = load_packing(7)
    folder = shutil.copytree(HERE / "format_1" / "packing-v1-seed0", tmp_path / "packing-v1-seed0")
    stored = (folder / "positions.f32").read_bytes()
    monkeypatch.setenv("ANTAGON_CACHE_DIR", str(tmp_path))
    assert (cached_radius(0), load_packing(4).counts[-1]) == (4, 329)
    packing = load_packing(7)
    assert packing.positions.tobytes().startswith(stored)
    assert np.array_equal(packing.positions, expected.positions)
    assert np.array_equal(packing.parents, expected.parents)
