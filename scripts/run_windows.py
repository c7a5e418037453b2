"""The work of `run.cmd`: makes `.venv` as `setup.sh` does, then runs antagon with the given arguments."""

import os
import signal
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")


def has_pip():
    return PYTHON.exists() and subprocess.run([PYTHON, "-c", "import pip"], capture_output=True).returncode == 0


def set_up():
    """Installs again only when pyproject.toml has changed."""
    if not has_pip():
        if sys.version_info < (3, 11):  # noqa: UP036 - any Python may have started this
            sys.exit(r"antagon needs Python 3.11 or later. Install one, or name it: set PYTHON=C:\path\to\python.exe")
        venv.create(VENV, clear=True, with_pip=True)
    project, stamp = (ROOT / "pyproject.toml").read_bytes(), VENV / "installed.toml"
    if not stamp.exists() or stamp.read_bytes() != project:
        print(f"Installing antagon and its libraries into {VENV}. This takes a minute or two, once.", file=sys.stderr)
        install = [PYTHON, "-m", "pip", "install", "--prefer-binary", "--quiet", "--disable-pip-version-check"]
        if subprocess.call([*install, "--editable", "."], cwd=ROOT, stdout=sys.stderr):
            sys.exit("The installation failed, as pip says above. docs/guide/installing.md lists systems with wheels.")
        stamp.write_bytes(project)


if __name__ == "__main__":
    set_up()
    signal.signal(signal.SIGINT, lambda *_: None)  # Ctrl-C reaches antagon too, which needs time to close its files
    sys.exit(subprocess.call([PYTHON, ROOT / "main.py", *sys.argv[1:]]))
