import os
import shutil
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

import filelock
import numpy as np
import pytest

from antagon.engines.runtime.threads import KernelPool
from antagon.engines.sphere.packer.exact import exact_shells
from antagon.engines.sphere.packer.shells import pack_shell, seed_rim
from antagon.errors import AntagonError, AntagonWarning, Cancelled, InputError
from antagon.io.packing.cache import cached_packings, cached_radius, load_packing
from antagon.io.packing.export import export_packing
from antagon.model.packing import Packing

PACK_ON_CUE = """
import sys
from antagon.io.packing.cache import load_packing
load_packing(2, seed=1)
print("ready", flush=True)
input()
load_packing(float(sys.argv[1]))
"""


@pytest.fixture(scope="module")
def expected():
    return load_packing(30)


@pytest.fixture(autouse=True)
def folder(expected, tmp_path, monkeypatch):
    monkeypatch.setenv("ANTAGON_CACHE_DIR", str(tmp_path / "cache"))
    return tmp_path / "cache" / "packing-v1-seed0"


def assert_prefix(packing, expected):
    count = packing.counts[-1]
    np.testing.assert_array_equal(packing.counts, expected.counts[: len(packing.counts)])
    np.testing.assert_array_equal(packing.positions, expected.positions[:count])
    np.testing.assert_array_equal(packing.parents, expected.parents[:count])


def start_packers(*radii):
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)}
    packers = [subprocess.Popen([sys.executable, "-c", PACK_ON_CUE, str(r)], env=environment, **pipes) for r in radii]
    assert all(packer.stdout.readline() == "ready\n" for packer in packers)
    return packers


def cue(packer):
    print(file=packer.stdin, flush=True)


def refuse_work(task, done, total):
    raise AssertionError(f"{task} was not needed")


def test_earlier_packings_stay_valid_as_the_cache_grows(expected):
    packings = [load_packing(radius) for radius in (0, 3.2, 12, 7)]
    assert [packing.radius for packing in packings] == [1, 4, 12, 7]
    for packing in packings:
        assert_prefix(packing, expected)
        assert not any(array.flags.writeable for array in (packing.positions, packing.parents, packing.counts))


def test_each_seed_has_its_own_packing_and_is_listed(folder):
    assert cached_packings() == []
    assert not np.array_equal(load_packing(3, 10).positions[:4], load_packing(5).positions[:4])
    first, second = cached_packings()
    assert first == (0, 5, sum(file.stat().st_size for file in folder.iterdir()))
    assert (second.seed, second.radius) == (10, 3)


@pytest.mark.parametrize(("radius", "seed"), [(np.nan, 0), (-1, 0), (1e4, 0), (5, -1)])
def test_bad_requests_are_refused(radius, seed, folder):
    with pytest.raises(InputError, match="must be"):
        load_packing(radius, seed)
    assert not folder.parent.exists()


def test_a_held_lock_delays_no_reader_and_a_waiting_writer_can_be_cancelled(folder):
    load_packing(5)
    calls = []

    def cancel_soon(*report):
        calls.append(report)
        if len(calls) == 3:
            raise Cancelled

    with filelock.FileLock(folder / "lock"), ThreadPoolExecutor() as pool:
        assert pool.submit(load_packing, 5, progress=refuse_work).result(20).radius == 5
        with pytest.raises(Cancelled):
            pool.submit(load_packing, 6, progress=cancel_soon).result(20)
    assert cached_packings()[0].radius == 5


def test_cancelled_work_is_kept(expected):
    def cancel_halfway(task, done, total):
        if done > total / 2:
            raise Cancelled

    with pytest.raises(Cancelled):
        load_packing(22, progress=cancel_halfway)
    assert cached_packings()[0].radius == 18
    assert_prefix(load_packing(22), expected)


def test_the_lock_is_given_up_between_turns(expected, folder, monkeypatch):
    monkeypatch.setattr("antagon.io.packing.cache._SECONDS_PER_TURN", -1)
    free_at = set()

    def try_the_lock(*report):
        with suppress(filelock.Timeout), filelock.FileLock(folder / "lock", blocking=False):
            free_at.add(cached_radius(0))

    load_packing(3)
    assert_prefix(load_packing(8, progress=try_the_lock), expected)
    assert free_at >= {3, 4, 5, 6, 7}


def test_threads_and_processes_fill_one_cache_at_once(expected):
    packers = start_packers(30, 26)
    for packer in packers:
        cue(packer)
    with ThreadPoolExecutor() as pool:
        for packing in pool.map(load_packing, [8, 28, 15, 24]):
            assert_prefix(packing, expected)
    for packer in packers:
        packer.communicate(timeout=60)
        assert packer.returncode == 0
    assert_prefix(load_packing(30, progress=refuse_work), expected)


def test_a_killed_packer_leaves_a_usable_cache(expected, folder):
    load_packing(1)
    cells = folder / "positions.f32"
    for packer, delay in zip(start_packers(60, 60, 60, 60), [0, 0.0005, 0.002, 0.02], strict=True):
        size = cells.stat().st_size
        cue(packer)
        while cells.stat().st_size == size and packer.poll() is None:  # until it is in the middle of writing
            pass
        time.sleep(delay)
        packer.kill()
        packer.communicate()
        assert_prefix(load_packing(min(cached_packings()[0].radius, 30), progress=refuse_work), expected)
    assert_prefix(load_packing(20), expected)


def test_cells_written_but_never_counted_are_written_over(expected, folder):
    load_packing(6)
    for name in ("positions.f32", "parents.i32", ".state.0123abcd.partial.npz"):
        with (folder / name).open("ab") as file:
            file.write(b"half a shell" * 7 + b"!")
    assert_prefix(load_packing(9), expected)
    assert not list(folder.glob(".*"))


@pytest.mark.parametrize("name", ["positions.f32", "parents.i32", "state.npz"])
@pytest.mark.parametrize("harm", ["truncated", "emptied", "deleted", "altered"])
def test_damage_is_noticed_and_repaired(expected, folder, tmp_path, monkeypatch, name, harm):
    load_packing(6)
    copy = shutil.copytree(folder, tmp_path / "copy" / folder.name)
    monkeypatch.setenv("ANTAGON_CACHE_DIR", str(copy.parent))
    data = bytearray((copy / name).read_bytes())
    data[len(data) // 2] ^= 1
    (copy / name).unlink()
    if harm != "deleted":
        (copy / name).write_bytes({"truncated": data[: len(data) // 2], "emptied": b"", "altered": data}[harm])
    for radius in (6, 8):
        assert_prefix(load_packing(radius), expected)
    assert cached_packings()[0].radius == 8


def test_an_unwritable_cache_still_works(expected, folder):
    folder.parent.write_text("a file where the folder should be", encoding="utf-8")
    with pytest.warns(AntagonWarning, match="temporary folder"):
        assert_prefix(load_packing(7), expected)
    assert cached_packings() == []


def test_a_full_disk_is_refused_before_packing(monkeypatch):
    usage = shutil.disk_usage(tempfile.gettempdir())._replace(free=10**8)
    monkeypatch.setattr(shutil, "disk_usage", lambda path: usage)
    with pytest.raises(AntagonError, match=r"936\.0 MB.*ANTAGON_CACHE_DIR"):
        load_packing(200)
    assert cached_packings()[0].radius == 0


@pytest.mark.parametrize("radius", [0.5, 0.8, 1, 17.37])
def test_an_export_holds_the_exact_cells_inside_its_radius(expected, tmp_path, radius):
    rim = seed_rim(0)
    shells = [rim.positions]
    for outer in range(1, 19):
        shell = pack_shell(rim, outer, KernelPool(1))
        shells.append(shell.positions)
        rim = rim.after(shell)
    positions = np.concatenate(shells)
    count = np.count_nonzero(np.linalg.norm(positions, axis=1) < radius)

    export_packing(tmp_path / "packing.npz", radius)
    with np.load(tmp_path / "packing.npz") as exported:
        assert exported.files == ["positions", "parents"]
        np.testing.assert_array_equal(exported["positions"], positions[:count], strict=True)
        np.testing.assert_array_equal(exported["parents"], expected.parents[:count], strict=True)


def test_a_cancelled_export_leaves_no_file(tmp_path):
    def cancel_while_writing(task, done, total):
        if task == "Writing parents":
            raise Cancelled

    with pytest.raises(Cancelled):
        export_packing(tmp_path / "out" / "packing.npz", 5, progress=cancel_while_writing)
    assert list((tmp_path / "out").iterdir()) == []


def test_packing_goes_on_from_a_recomputed_rim(expected):
    rim = seed_rim(0)
    for shell in list(exact_shells(expected, 12.5))[1:]:
        rim = rim.after(shell)
    shell = pack_shell(rim, 13.5, KernelPool(1))
    np.testing.assert_array_equal(shell.parents, expected.parents[expected.shell(12.5, 13.5)])
    np.testing.assert_array_equal(shell.positions.astype(np.float32), expected.positions[expected.shell(12.5, 13.5)])


@pytest.mark.parametrize("parent", [-5, 0, 10**9])
def test_recomputing_notices_a_wrong_parent(expected, parent):
    parents = expected.parents.copy()
    parents[500, 0] = parent
    with pytest.raises(AntagonError, match="damaged"):
        list(exact_shells(Packing(0, expected.positions, parents, expected.counts), 6))
