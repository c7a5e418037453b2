"""A cluster's disks: no locks, a quota, cached answers to `stat`, and reads that fail now and then."""

import errno
import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

from antagon import Scenario, open_run, run_scenario
from antagon.errors import AntagonWarning
from antagon.io.packing import cache as packing_cache
from antagon.io.packing import store as packing_store
from antagon.io.packing.cache import cached_radius, load_packing
from tests.support.cli import ROOT, antagon, start_antagon
from tests.support.runs import assert_same_run

SWEEP = ("survival", "--sigma", "0,0.1", "--delta", 0.3, "--runs", 200, "--seed", 1, "--json")
HOLD = """
import sys
from pathlib import Path
from antagon.io.locks import locked
with locked(Path(sys.argv[1])):
    print("held", flush=True)
    input()
"""


@pytest.fixture(scope="module")
def other_disk(tmp_path_factory):
    """Gives the environment that imposes the rules of `other_disks.c`."""
    if sys.platform != "linux" or not shutil.which("cc"):
        pytest.skip("needs Linux and a C compiler")
    library = tmp_path_factory.mktemp("shim") / "other_disks.so"
    source = ROOT / "tests" / "support" / "other_disks.c"
    subprocess.run(["cc", "-shared", "-fPIC", "-o", library, source, "-ldl"], check=True)
    return lambda **rules: {"LD_PRELOAD": str(library)} | {name: str(value) for name, value in rules.items()}


@pytest.fixture
def cache(tmp_path, monkeypatch):
    monkeypatch.setenv("ANTAGON_CACHE_DIR", str(tmp_path / "cache"))
    return tmp_path / "cache" / "packing-v1-seed0"


def holder_of(lock, environment):
    lock.parent.mkdir(parents=True, exist_ok=True)
    environment = os.environ | environment | {"PYTHONPATH": str(ROOT / "core")}
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    holder = subprocess.Popen([sys.executable, "-c", HOLD, lock], env=environment, **pipes)
    assert holder.stdout.readline() == "held\n"
    return holder


def kill(process):
    process.kill()
    process.communicate()


@pytest.mark.parametrize("number", [errno.ENOLCK, errno.ENOSYS, 524])
@pytest.mark.slow
def test_runs_sweeps_and_the_cache_work_without_locks(other_disk, cache, tmp_path, number):
    here = {"cwd": tmp_path, "environment": other_disk(LOCK_ERRNO=number)}
    assert not antagon("run", "--initial-radius", 4, "--generations", 3, "--seed", 1, "--quiet", **here).stderr
    assert cached_radius(0) == 7
    assert sorted(path.name for path in (tmp_path / "antagon-run").iterdir()) == [
        "run.h5",
        "scenario.toml",
        "series.csv",
    ]
    expected = run_scenario(Scenario(initial_radius=4, generations=3, seed=1), tmp_path / "expected")
    assert_same_run(open_run(tmp_path / "antagon-run"), expected)
    first, again = (json.loads(antagon(*SWEEP, **here).stdout) for _ in range(2))
    assert (first["resumed_runs"], again["resumed_runs"]) == (0, 400)
    assert again["points"] == first["points"]


def test_without_locks_a_live_writer_keeps_others_out_and_a_dead_one_does_not(other_disk, tmp_path):
    lockless, command = other_disk(LOCK_ERRNO=errno.ENOLCK), ("run", "--size", 8, "--out", tmp_path)
    holder = holder_of(tmp_path / ".lock", lockless)
    for environment in (lockless, {}):  # the second is a host whose own locks work
        assert f"locked by process {holder.pid}" in antagon(*command, status=2, environment=environment).stderr
    kill(holder)
    antagon(*command, environment=lockless)


def test_another_hosts_stale_lock_is_named_and_the_way_out_works(other_disk, tmp_path):
    kill(holder_of(tmp_path / ".lock", other_disk(LOCK_ERRNO=errno.ENOSYS, HOST_NAME="node7")))
    command, lockless = ("run", "--size", 8, "--out", tmp_path), other_disk(LOCK_ERRNO=errno.ENOSYS)
    message = antagon(*command, status=2, environment=lockless).stderr
    assert "on node7." in message
    Path(message.partition("delete ")[2].partition(" and try")[0]).unlink()
    antagon(*command, environment=lockless)


def test_a_stale_lock_on_the_cache_is_named_and_passed_by(other_disk, cache, monkeypatch):
    kill(holder_of(cache / "lock", other_disk(LOCK_ERRNO=errno.ENOLCK, HOST_NAME="node7")))
    monkeypatch.setattr(packing_cache, "SECONDS_BEFORE_PASSING_BY", 0.2)
    with pytest.warns(AntagonWarning, match=r"on node7.*delete .*lock\.owner") as warned:
        load_packing(5)
    assert len(warned) == 1
    assert cached_radius(0) == 5
    assert (cache / "lock.owner").exists()


def test_over_quota_pack_fails_and_a_run_says_where_it_packs(other_disk, cache, tmp_path):
    load_packing(10)
    full = {"cwd": tmp_path, "environment": other_disk(FULL_FOLDER=cache)}
    assert "Disk quota" in antagon("pack", "--radius", 15, status=1, **full).stderr
    exported = antagon("pack", "--radius", 11, "--out", "cells.npz", **full)
    assert "The cache is" not in exported.stdout
    message = antagon("run", "--final-radius", 12, "--quiet", **full).stderr
    assert message.startswith("Warning: ")
    assert message.count("Disk quota") == 1
    assert cached_radius(0) == 10


def test_over_quota_the_kernels_are_compiled_but_not_kept(other_disk, tmp_path):
    environment = other_disk(FULL_FOLDER=tmp_path / "numba", NUMBA_CACHE_DIR=tmp_path / "numba")
    antagon("run", "--size", 8, "--out", tmp_path / "run", environment=environment)
    assert [path for path in (tmp_path / "numba").rglob("*") if path.is_file()] == []


def contents(folder):
    return {path.name: (path.stat().st_ino, path.read_bytes()) for path in folder.iterdir() if path.name != "lock"}


def refuse_packing(*arguments):
    raise AssertionError("the cache had these cells")


def test_sizes_that_are_out_of_date_cost_no_packing(cache, monkeypatch):
    load_packing(4)
    real_stat = os.stat
    earlier = {str(path): real_stat(path) for path in cache.iterdir()}
    load_packing(9)
    before = contents(cache)
    monkeypatch.setattr(os, "stat", lambda path, **more: earlier.get(str(path)) or real_stat(path, **more))
    monkeypatch.setattr(packing_cache, "pack_shell", refuse_packing)
    assert load_packing(9).radius == 9
    monkeypatch.setattr(os, "stat", real_stat)
    assert contents(cache) == before


@pytest.mark.parametrize("name", ["state.npz", "positions.f32", "parents.i32"])
@pytest.mark.parametrize("number", [errno.EIO, errno.ESTALE, errno.EACCES])
def test_a_read_that_fails_for_a_while_costs_no_packing(cache, monkeypatch, name, number):
    load_packing(6)
    before, real_open, failures = contents(cache), Path.open, [number] * 3

    def failing_open(path, *arguments, **options):
        if path.name == name and failures:
            raise OSError(failures.pop(), "Try again")
        return real_open(path, *arguments, **options)

    monkeypatch.setattr(Path, "open", failing_open)
    monkeypatch.setattr(packing_cache, "pack_shell", refuse_packing)
    assert load_packing(6).radius == 6
    assert not failures
    assert contents(cache) == before


def test_a_client_that_cannot_see_the_packing_yet_does_not_set_it_back(cache, monkeypatch):
    """NFS remembers that a name was missing, until something is written into its folder."""
    mapped = load_packing(8)
    before, real_open = contents(cache), Path.open

    def forgetful_open(path, *arguments, **options):
        if path.name == "state.npz":
            if not list(cache.glob(".*")):
                raise FileNotFoundError
            monkeypatch.setattr(Path, "open", real_open)
        return real_open(path, *arguments, **options)

    monkeypatch.setattr(Path, "open", forgetful_open)
    np.testing.assert_array_equal(load_packing(8).positions, mapped.positions)
    assert contents(cache) == before


def test_a_repair_deletes_no_file_that_another_client_has_mapped(cache, monkeypatch):
    load_packing(8)
    before = contents(cache)
    monkeypatch.setattr(packing_store, "_checked_radius", {})
    with (cache / "parents.i32").open("r+b") as damaged, (cache / "positions.f32").open("rb") as mapped:
        damaged.write(b"damage")
        damaged.flush()
        load_packing(8)
        assert [os.fstat(file.fileno()).st_nlink for file in (damaged, mapped)] == [1, 1]
    assert all(contents(cache)[name] == before[name] for name in ("positions.f32", "parents.i32"))


@pytest.mark.parametrize("command", [("run", "--size", 64), ("survival", "--runs", 10)], ids=lambda words: words[0])
@pytest.mark.slow
def test_commands_that_start_together_get_a_folder_each(tmp_path, command):
    processes = [start_antagon(*command, "--seed", seed, cwd=tmp_path) for seed in range(4)]
    errors = [process.communicate()[1] for process in processes]
    assert [process.returncode for process in processes] == [0] * 4, errors
    assert len({(folder / "scenario.toml").read_bytes() for folder in tmp_path.iterdir()}) == 4


def test_a_refused_command_leaves_no_folder(tmp_path):
    antagon("run", "--size", 3, cwd=tmp_path, status=2)
    antagon("fit", "missing.csv", cwd=tmp_path, status=2)
    assert list(tmp_path.iterdir()) == []
