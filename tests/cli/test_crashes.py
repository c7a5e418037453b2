"""Real processes, stopped in every way and at many moments."""

import os
import random
import resource
import shutil
import signal
import subprocess
import sys
import time

import pytest

from antagon import Scenario, open_run, resume_run, run_scenario
from tests.support.cli import ROOT, antagon, start_antagon
from tests.support.runs import assert_same_run

# Forks a child that checkpoints at every step and is killed just before its nth call that changes a folder or syncs a
# file. Going through every n reaches each state that a kill can leave, and the fork saves starting numba each time.
KILLER = """
import os, signal, sys
from itertools import count
from antagon import Scenario, run_scenario
from antagon.studies import runs

runs._MAX_PENDING_BYTES = -1
scenario, store, root = Scenario(**eval(sys.argv[1])), sys.argv[2], sys.argv[3]
run_scenario(scenario, f"{root}/unbroken", every=2, store=store, threads=1)

def killing(function):
    def call(*arguments, **options):
        if next(calls) == moment:
            os.kill(os.getpid(), signal.SIGKILL)
        return function(*arguments, **options)
    return call

for moment in count():
    if os.fork() == 0:
        calls = count()
        for name in ("replace", "unlink", "rmdir"):
            setattr(os, name, killing(getattr(os, name)))
        run_scenario(scenario, f"{root}/killed-{moment}", every=2, store=store, threads=1)
        os._exit(0)
    if os.wait()[1] == 0:
        break
"""


@pytest.mark.parametrize(
    ("options", "store"),
    [
        ({"size": 16, "generations": 5}, "all"),
        ({"initial_radius": 4, "generations": 3}, "all"),
        ({"initial_radius": 4, "generations": 3}, "surface"),
    ],
)
@pytest.mark.slow
def test_a_kill_at_every_step_of_saving_loses_nothing_that_was_saved(tmp_path, options, store):
    subprocess.run([sys.executable, "-c", KILLER, repr(options | {"seed": 1}), store, tmp_path], check=True)
    unbroken, reached = open_run(tmp_path / "unbroken"), []
    for folder in sorted(tmp_path.glob("killed-*"), key=lambda path: int(path.name.partition("-")[2])):
        if (folder / "run.h5").exists():
            reached.append(open_run(folder).frame().generation)
            assert_same_run(resume_run(folder), unbroken)
            assert (folder / "series.csv").read_bytes() == (tmp_path / "unbroken" / "series.csv").read_bytes()
            assert sorted(path.name for path in folder.iterdir()) == ["run.h5", "scenario.toml", "series.csv"]
    assert reached == sorted(reached)
    assert len(reached) > 20
    assert len(set(reached)) >= 4


@pytest.mark.slow
def test_the_command_survives_kills_and_interrupts_at_random_moments(tmp_path):
    scenario = Scenario(size=512, generations=10**6, sigma=-0.3, seed=1)
    command = ("run", "--size", 512, "--generations", 10**6, "--sigma", -0.3, "--seed", 1, "--every", 7000)
    folder, moments, reached = tmp_path / "broken", random.Random(0), -1

    def last_change():
        return max((path.stat().st_mtime_ns for path in folder.glob("run.h5*") if path.exists()), default=0)

    for number in (signal.SIGKILL, signal.SIGINT, signal.SIGKILL, signal.SIGKILL, signal.SIGTERM):
        before = last_change()
        with start_antagon(*command, "--out", folder, "--resume") as process:
            while last_change() == before and process.poll() is None:
                time.sleep(0.01)
            time.sleep(moments.uniform(0, 0.3))
            process.send_signal(number)
            errors = process.communicate()[1]
        assert process.returncode == (-number if number == signal.SIGKILL else 130), errors
        assert number == signal.SIGKILL or "--resume" in errors
        assert open_run(folder).frame().generation >= reached
        reached = open_run(folder).frame().generation
    stopped = open_run(folder)
    unbroken = run_scenario(scenario.replace(generations=reached), tmp_path / "unbroken", every=7000)
    assert reached > 0
    assert stopped.generations == unbroken.generations
    assert (stopped.frame().cells == unbroken.frame().cells).all()
    assert (folder / "series.csv").read_bytes() == (tmp_path / "unbroken" / "series.csv").read_bytes()


@pytest.mark.parametrize("most_bytes", [60_000, 400_000])
def test_after_a_full_disk_the_run_opens_and_resumes(tmp_path, most_bytes):
    """A limit on the size of files makes writes fail as a full disk does."""
    options = {"size": 256, "generations": 200, "sigma": -1, "seed": 1}
    unbroken = run_scenario(Scenario(**options), tmp_path / "unbroken", every=2)
    command = (
        "run",
        *(f"--{name}={value}" for name, value in options.items()),
        "--every",
        2,
        "--out",
        tmp_path / "full",
    )
    failed = antagon(
        *command, status=1, preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (most_bytes,) * 2)
    )
    assert "What was last saved is whole" in failed.stderr
    assert open_run(tmp_path / "full").frame().cells.shape == (256, 256)
    antagon(*command, "--resume")
    assert_same_run(open_run(tmp_path / "full"), unbroken)


def test_an_installation_with_nowhere_to_cache_still_works(tmp_path):
    """Files stand where the folders would be, since permissions do not stop root."""
    shutil.copytree(ROOT / "core", tmp_path / "core", ignore=shutil.ignore_patterns("__pycache__"))
    for folder in [path.parent for path in tmp_path.rglob("__init__.py")]:
        (folder / "__pycache__").touch()
    (blocked := tmp_path / "blocked").touch()
    places = dict.fromkeys(("ANTAGON_CACHE_DIR", "HOME", "XDG_CACHE_HOME", "NUMBA_CACHE_DIR"), str(blocked))
    program = "import antagon as a; print(a.__file__, len(a.Simulation(a.Scenario(initial_radius=10)).frame.cells))"
    environment = os.environ | places | {"PYTHONPATH": str(tmp_path / "core")}
    file, cells = subprocess.check_output([sys.executable, "-c", program], env=environment, text=True).split()
    assert file.startswith(str(tmp_path))
    assert int(cells) == pytest.approx(4996, rel=0.01)
