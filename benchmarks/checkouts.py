"""Runs rows on a checkout: this one, or a temporary one of another commit."""

import compileall
import io
import json
import os
import shutil
import subprocess
import sys
import tempfile
import zipfile
from contextlib import contextmanager
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path

CHECKOUT = Path(__file__).resolve().parents[1]
PACKAGES = ("core/antagon", "antagon_cli", "antagon_gui")


def commit_named(name):
    """Its full hash, or None."""
    try:
        return _git("rev-parse", "--verify", "--end-of-options", f"{name}^{{commit}}").decode().strip()
    except (subprocess.CalledProcessError, FileNotFoundError):
        return None


@contextmanager
def checkout_of(commit):
    """That commit's product, with this checkout's benchmarks."""
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        other = Path(folder).resolve()
        zipfile.ZipFile(io.BytesIO(_git("archive", "--format=zip", commit))).extractall(other)
        shutil.rmtree(other / "benchmarks", ignore_errors=True)
        shutil.copytree(CHECKOUT / "benchmarks", other / "benchmarks", ignore=shutil.ignore_patterns("__pycache__"))
        for package in PACKAGES:  # as an installation does, or a first launch would pay for it on one side alone
            for checkout in other, CHECKOUT:
                compileall.compile_dir(checkout / package, quiet=2)
        yield other


def measure_apart(name, environment, *flags, checkout=CHECKOUT):
    """Everything heavy happens in a child, since on Linux a process inherits its parent's peak memory."""
    path = os.pathsep.join(filter(None, [str(checkout), str(checkout / "core"), os.environ.get("PYTHONPATH")]))
    ours = checkout == CHECKOUT
    kernels = {} if ours else {"NUMBA_CACHE_DIR": str(checkout / "kernels")}
    child = subprocess.run(
        [sys.executable, "-m", "benchmarks", "--here", name, *flags],
        cwd=checkout,
        env=os.environ | environment | kernels | {"PYTHONPATH": path},
        stdout=subprocess.PIPE,
        stderr=None if ours else subprocess.PIPE,
        check=False,
    )
    if not child.returncode:
        return json.loads(child.stdout.splitlines()[-1])
    if ours:
        return {"outcome": "failed"}
    lines = child.stderr.decode(errors="replace").strip().splitlines() or [f"exit status {child.returncode}"]
    return {"outcome": f"cannot run it: {lines[-1]}"}


def require_own_packages(checkout):
    """An installed antagon would otherwise be timed in silence, under the other commit's name."""
    for package in (*PACKAGES, "benchmarks"):
        spec = find_spec(Path(package).name)
        if not (spec and spec.origin and Path(spec.origin).parent.resolve() == (checkout / package).resolve()):
            raise RuntimeError(f"{package} would not be imported from {checkout}.")


def moved(module, formerly):
    """A module that older commits have under another name."""
    try:
        return import_module(module)
    except ModuleNotFoundError as error:
        if not f"{module}.".startswith(f"{error.name}."):
            raise
        return import_module(formerly)


def _git(*arguments):
    return subprocess.run(["git", *arguments], cwd=CHECKOUT, capture_output=True, check=True).stdout
