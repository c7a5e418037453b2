"""Scripts that choose their display and their EGL, which a process can do only once."""

import os
import shutil
import subprocess
import sys

import pytest

NO_EGL = {"EGL_LIBRARY": __file__}  # a file that is no library


def output_of(script, environment, *, needs_display=False):
    command = [sys.executable, "-c", script]
    if needs_display and not os.environ.get("DISPLAY"):
        if not shutil.which("xvfb-run"):
            pytest.skip("needs a display or Xvfb")
        command = ["xvfb-run", "-a", *command]
    environment = {**os.environ, "PYTHONPATH": os.pathsep.join(sys.path), **environment}
    finished = subprocess.run(command, env=environment, capture_output=True, text=True, timeout=120, check=False)
    assert finished.returncode == 0, finished.stdout + finished.stderr
    assert "Traceback" not in finished.stderr
    return finished.stdout.strip()
