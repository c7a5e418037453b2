"""The command line, as a real process with no display."""

import csv
import os
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).parents[2]


def start_antagon(*arguments, cwd=None, environment=None, python_options=(), **options):
    inherited = {name: value for name, value in os.environ.items() if name not in ("DISPLAY", "WAYLAND_DISPLAY")}
    return subprocess.Popen(
        [sys.executable, *python_options, ROOT / "main.py", *map(str, arguments)],
        cwd=cwd,
        env=inherited | {name: str(value) for name, value in (environment or {}).items()},
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        encoding="utf-8",
        **options,
    )


def antagon(*arguments, status=0, **options):
    """Run to the end, and check the exit status and that there was no traceback."""
    with start_antagon(*arguments, **options) as process:
        stdout, stderr = process.communicate(timeout=600)
    assert process.returncode == status, stderr
    assert "Traceback" not in stderr
    return subprocess.CompletedProcess(arguments, status, stdout, stderr)


def read_table(path):
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))
