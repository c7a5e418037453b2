"""Every way to install takes an older wheel over a newer source package. `scripts/check-platforms` finds the wheels."""

import os
import re
import shutil
import subprocess
import sys
import zipfile

import pytest

from tests.support.cli import ROOT
from tests.support.manual import PAGES

INSTALL = re.compile(r"\b(?:pipx?|uv tool|uv pip) install\b[^`\n]*")
WHEELS_FIRST = re.compile(r"--prefer-binary|--only-binary|--no-build ")

# A project that needs one library, and whose build hands over a ready wheel.
PROJECT = {
    "pyproject.toml": '[build-system]\nrequires = []\nbuild-backend = "backend"\nbackend-path = ["."]\n',
    "backend.py": "import os, shutil\n"
    "def build_editable(folder, *args, **options):\n"
    "    return os.path.basename(shutil.copy('project-1-py3-none-any.whl', folder))\n",
    "main.py": "import sys, library\nprint(sys.argv[1:])\nsys.exit(3)\n",
}


def test_every_written_command_prefers_wheels():
    files = [*PAGES, ROOT / ".ci/run", *ROOT.glob("scripts/*"), *ROOT.glob(".github/workflows/*")]
    files += [file for folder in ("core", "antagon_gui", "antagon_cli") for file in (ROOT / folder).rglob("*.py")]
    commands = [
        (file.name, command)
        for file in files
        if file.is_file()
        for command in INSTALL.findall(file.read_text(encoding="utf-8"))
    ]
    assert {"README.md", "setup.sh"} <= {name for name, _ in commands}
    assert [(name, command) for name, command in commands if not WHEELS_FIRST.search(command)] == []


def write_wheel(folder, name, metadata=""):
    with zipfile.ZipFile(folder / f"{name}-1-py3-none-any.whl", "w") as wheel:
        wheel.writestr(f"{name}.py", "")
        wheel.writestr(f"{name}-1.dist-info/METADATA", f"Metadata-Version: 2.1\nName: {name}\nVersion: 1\n{metadata}")
        wheel.writestr(f"{name}-1.dist-info/WHEEL", "Wheel-Version: 1.0\nRoot-Is-Purelib: true\nTag: py3-none-any\n")
        wheel.writestr(f"{name}-1.dist-info/RECORD", "")


@pytest.mark.parametrize(
    "launcher",
    [
        ["bash", "-c", 'source scripts/setup.sh; install_python_packages "" && .venv/bin/python main.py "$@"', "run"],
        [sys.executable, "scripts/run_windows.py"],
    ],
    ids=["setup.sh", "run_windows.py"],
)
@pytest.mark.slow
def test_a_launcher_passes_over_a_newer_source_package_and_installs_once(launcher, tmp_path):
    (project := tmp_path / "my project").mkdir()
    shutil.copytree(ROOT / "scripts", project / "scripts")
    for name, text in PROJECT.items():
        (project / name).write_text(text, encoding="utf-8")
    write_wheel(project, "project", "Requires-Dist: library\n")
    write_wheel(tmp_path, "library")
    (tmp_path / "library-2.tar.gz").write_bytes(b"cannot be built")
    environment = os.environ | {"PYTHON": sys.executable, "PIP_NO_INDEX": "1", "PIP_FIND_LINKS": tmp_path.as_uri()}

    for installs in (True, False):
        command = [*launcher, "--sigma", "-0.1", "two words"]
        done = subprocess.run(command, cwd=project, env=environment, capture_output=True, text=True)
        assert (done.returncode, done.stdout) == (3, "['--sigma', '-0.1', 'two words']\n"), done.stderr
        assert ("Installing" in done.stderr) == installs
