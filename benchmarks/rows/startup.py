"""Whole commands, from the start of their process to its end."""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

from benchmarks.measuring import Samples, repeat, row, seconds

MAIN = Path(__file__).resolve().parents[2] / "main.py"


def command_seconds(command, **environment):
    """Each runs in an empty folder, where relative paths in `environment` also lead."""
    with tempfile.TemporaryDirectory() as folder:
        arguments = [sys.executable, MAIN, *command.split()]
        options = {"cwd": folder, "env": os.environ | environment, "stdout": subprocess.DEVNULL, "check": True}
        return seconds(subprocess.run, arguments, **options)


def warm_seconds(command):
    command_seconds(command)
    return repeat(lambda: command_seconds(command), 5)


@row("`antagon --help`", "s", at_most=0.3)
def start_help():
    return warm_seconds("--help")


@row("A warm `run`: 64², 100 generations", "s", at_most=1.5)
def start_flat():
    return warm_seconds("run --size 64 --generations 100 --seed 0 --quiet")


@row("A warm `run`: a tumor to R = 20", "s", at_most=1.5)
def start_tumor():
    return warm_seconds("run --final-radius 20 --seed 0 --quiet")


@row("First run, to a picture of the default tumor's first generation, once", "s", at_most=20)
def start_cold():
    command = "run --preset tumor --generations 1 --seed 0 --snapshot first.png --quiet"
    empty = {"NUMBA_CACHE_DIR": "kernels", "ANTAGON_CACHE_DIR": "packings", "MESA_SHADER_CACHE_DISABLE": "true"}
    return repeat(lambda: command_seconds(command, **empty), 1)


@row("First launch, until the default tumor has grown in the window, once", "s")
def start_window():
    command = [sys.executable, "-m", "benchmarks.first_launch"]
    if sys.platform == "linux" and not (os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY")):
        command = ["xvfb-run", "--auto-servernum", "--server-args=-screen 0 1920x1200x24", *command]
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        caches = "NUMBA_CACHE_DIR", "ANTAGON_CACHE_DIR", "MESA_SHADER_CACHE_DIR", "ANTAGON_CONFIG_DIR"
        empty = {name: tempfile.mkdtemp(dir=folder) for name in caches}
        done = subprocess.run(command, env=os.environ | empty, stdout=subprocess.PIPE, check=True)
    return Samples([float(done.stdout.split()[-1])])
