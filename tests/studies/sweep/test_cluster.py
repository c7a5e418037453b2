"""A real scheduler and real workers, each a process on the loopback interface."""

import json
import os
import socket
import subprocess
import sys
from contextlib import ExitStack

import distributed
import numpy as np
import pytest

import antagon
from antagon import AntagonError, InputError, Scenario
from antagon.studies.sweep import cluster, sweep
from tests.support.cli import ROOT
from tests.support.sweeps import Noise, saved_runs, wait_until

POINTS = [Scenario(sigma=sigma, seed=1) for sigma in (0, 0.1, 0.2)]
OTHER_PYTHON = """
import os, platform, sys
import cloudpickle.cloudpickle

sys.path.append({core!r})
platform.python_version_tuple = lambda: ("3", "99", "0")
cloudpickle.cloudpickle._make_function = lambda *arguments: os.abort()
"""


class Cluster:
    def __init__(self, folder, stack):
        self._folder, self._stack = folder, stack
        file = folder / "scheduler.json"
        self.scheduler = self._start("dask_scheduler", "--port", "0", "--scheduler-file", file)
        wait_until(lambda: file.exists() and file.read_text().rstrip().endswith("}"))
        self.address = json.loads(file.read_text())["address"]

    def add_workers(self, count, first_on_path=ROOT / "core"):
        arguments = ("dask_worker", self.address, "--no-nanny", "--nthreads", "1", "--local-directory", self._folder)
        with distributed.Client(self.address, set_as_default=False) as client:
            before = len(client.nthreads())
            workers = [self._start(*arguments, path=(first_on_path, ROOT)) for _ in range(count)]
            client.wait_for_workers(before + count, timeout=120)
        return workers

    def _start(self, program, *arguments, path=()):
        private = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")
        process = subprocess.Popen(
            [sys.executable, "-m", f"distributed.cli.{program}", *arguments, *private],
            cwd=self._folder,
            env=os.environ | {"PYTHONPATH": os.pathsep.join(map(str, path))},
            stderr=subprocess.DEVNULL,
        )
        self._stack.callback(process.wait)
        self._stack.callback(process.kill)
        return process


@pytest.fixture
def dask(tmp_path):
    with ExitStack() as stack:
        yield Cluster(tmp_path, stack)


def kill_after(runs, process):
    return lambda task, done, total: done >= runs and process.kill()


def test_a_cluster_gives_the_same_numbers_though_it_loses_a_worker_and_then_its_scheduler(dask, tmp_path):
    doomed, _ = dask.add_workers(2)
    expected = sweep(Noise(seconds=0), POINTS, 90, None).results
    outcome = sweep(Noise(seconds=0.03), POINTS, 90, None, scheduler=dask.address, progress=kill_after(60, doomed))
    assert doomed.poll() is not None
    assert np.array_equal(outcome.results, expected)
    assert sweep(Noise(broken_sigma=0.1), POINTS, 9, None, scheduler=dask.address).failures == {1: "It broke."}

    scenario, grid = Scenario(initial_radius=5, final_radius=11, seed=2), {"sigma": [0, 0.5], "delta": [0, 0.1]}
    antagon.survival_sweep(scenario, grid, runs=2000, out=tmp_path / "here")
    antagon.survival_sweep(scenario, grid, runs=2000, out=tmp_path / "there", scheduler=dask.address)
    for name in ("survival.csv", "curves.csv"):
        assert (tmp_path / "here" / name).read_bytes() == (tmp_path / "there" / name).read_bytes()
    rare = {"scenario": Scenario(delta=0.2, seed=2), "grid": {"sigma": [2.5]}, "runs": 300, "method": "splitting"}
    [here], [there] = (antagon.survival_sweep(**rare, scheduler=address) for address in (None, dask.address))
    assert here.row() == there.row()

    out = tmp_path / "lost"
    with pytest.raises(AntagonError, match="was lost"):
        sweep(Noise(seconds=0.03), POINTS, 90, out, scheduler=dask.address, progress=kill_after(60, dask.scheduler))
    assert saved_runs(out) >= 50
    assert np.array_equal(sweep(Noise(), POINTS, 90, out).results, expected)


def test_a_cluster_grows_the_same_rough_tumors(dask, tmp_path):
    dask.add_workers(1)
    scenario = Scenario(geometry="rough", initial_radius=3, final_radius=6, payoffs=[[0, -0.4], [0, 0]], seed=1)
    for folder, address in (("here", None), ("there", dask.address)):
        antagon.survival_sweep(scenario, {"payoff_1_1": [0, 0.5]}, runs=60, out=tmp_path / folder, scheduler=address)
    for name in ("survival.csv", "curves.csv"):
        assert (tmp_path / "here" / name).read_bytes() == (tmp_path / "there" / name).read_bytes()


def test_no_workers_and_a_worker_of_another_version_are_named(dask, tmp_path, monkeypatch):
    monkeypatch.setattr(cluster, "SECONDS_FOR_FIRST_WORKER", 0.1)
    with pytest.raises(AntagonError, match="no workers"):
        sweep(Noise(), POINTS, 9, tmp_path / "out", scheduler=dask.address)
    (tmp_path / "old" / "antagon").mkdir(parents=True)
    (tmp_path / "old" / "antagon" / "__init__.py").write_text('__version__ = "0.0.1"')
    dask.add_workers(1, first_on_path=tmp_path / "old")
    with pytest.raises(AntagonError, match=r"has antagon 0\.0\.1"):
        sweep(Noise(), POINTS, 9, tmp_path / "out", scheduler=dask.address)
    assert not (tmp_path / "out").exists()


def test_a_worker_of_another_python_is_named_at_the_start_or_when_it_joins(dask, tmp_path):
    """Its interpreter is ours under another name, and like a real one it dies of our bytecode."""
    (tmp_path / "other").mkdir()
    (tmp_path / "other" / "sitecustomize.py").write_text(OTHER_PYTHON.format(core=str(ROOT / "core")))
    dask.add_workers(1)
    joined = []

    def join_midway(task, done, total):
        if done and not joined:
            joined.extend(dask.add_workers(1, first_on_path=tmp_path / "other"))

    with pytest.raises(AntagonError, match=r"A worker that joined has Python 3\.99"):
        sweep(Noise(seconds=0.03), POINTS, 9000, None, scheduler=dask.address, progress=join_midway)
    with pytest.raises(AntagonError, match=r"The worker tcp://.* has Python 3\.99"):
        sweep(Noise(), POINTS, 9, None, scheduler=dask.address)
    assert joined[0].poll() is None


def test_an_unreachable_scheduler_costs_no_results(tmp_path, monkeypatch):
    monkeypatch.setattr(cluster, "SECONDS_TO_CONNECT", 0.3)
    sweep(Noise(), POINTS, 9, tmp_path)
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{deaf.getsockname()[1]}"
        with pytest.raises(AntagonError, match="No Dask scheduler answers"):
            sweep(Noise(), POINTS, 12, tmp_path, scheduler=address, overwrite=True)
        assert sweep(Noise(), POINTS, 9, tmp_path, scheduler=address).resumed_runs == 27


@pytest.mark.parametrize("address", ["", "tcp://", "127.0.0.1:port"])
def test_a_malformed_address_is_refused(address):
    with pytest.raises(InputError, match="tcp://HOST:8786"):
        sweep(Noise(), POINTS, 9, None, scheduler=address)


def test_a_missing_extra_is_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(AntagonError, match=r"antagon\[cluster\]"):
        sweep(Noise(), POINTS, 9, None, scheduler="unused")
