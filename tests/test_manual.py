"""The manual's examples run as written, each page in an empty folder, its links lead somewhere, and it is short."""

import os
import re
import shlex
import signal
import socket
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

import numpy as np
import pytest
import tifffile
from scipy.ndimage import gaussian_filter

from tests.support.cli import ROOT
from tests.support.manual import PAGES, examples

MAX_WORDS = 24_000
"""In the README and all pages together, with their tables and examples."""

RUN_ELSEWHERE = (
    "./scripts/",  # .ci/run calls both, and installs the package as the next three lines do
    "python -m venv",
    "source .venv",
    "pip install",
    "uv tool install",  # needs the network and the repository's address
    "python -m benchmarks",  # benchmarks/test_command.py
    "antagon reproduce",  # cli/test_reproduce.py, which has the figures at hand
)

# There is no SLURM here, so its workers are local ones.
JOBQUEUE = """
import distributed

class SLURMCluster(distributed.LocalCluster):
    def __init__(self, cores, processes, memory, walltime):
        super().__init__(n_workers=0, processes=False, protocol="tcp", host="127.0.0.1", dashboard_address=None)

    def scale(self, jobs=0):
        return super().scale(min(jobs, 1))
"""


def page_name(page):
    return page.relative_to(ROOT).as_posix()


def write_plate(path):
    """The reader's own film of two strains."""
    yellow = gaussian_filter(np.random.default_rng(1).normal(size=(12, 200, 200)), (0, 4, 4)) > 0
    film = np.stack([~yellow, yellow], axis=1) * np.uint16(3000) + np.uint16(100)
    tifffile.imwrite(path, film, imagej=True, metadata={"axes": "TCYX"})


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as server:
        return server.getsockname()[1]


def script_of(page, scratch):
    """All of a page's examples as one shell script, in their order."""
    lines = [f'antagon() {{ python {shlex.quote(str(ROOT / "main.py"))} "$@"; }}']
    for number, (language, text) in enumerate(examples(page)):
        if language == "sh":
            lines += [line for line in text.splitlines() if not line.startswith(RUN_ELSEWHERE)]
        else:
            (file := scratch / f"example{number}.{language}").write_text(text, encoding="utf-8")
            lines.append({"python": "python", "toml": "antagon run"}[language] + " " + shlex.quote(str(file)))
    return "\n".join(lines).replace("8786", str(free_port()))


@pytest.mark.slow
@pytest.mark.parametrize("page", [page for page in PAGES if examples(page)], ids=page_name)
def test_examples_run(page, tmp_path):
    (folder := tmp_path / "work").mkdir()
    write_plate(folder / "plate.tif")
    (tmp_path / "dask_jobqueue.py").write_text(JOBQUEUE, encoding="utf-8")
    environment = os.environ | {
        "PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}",
        "PYTHONPATH": os.pathsep.join(map(str, (ROOT / "core", ROOT))),
    }
    command = ["bash", "-exc", script_of(page, tmp_path)]
    with (tmp_path / "log").open("w") as log:
        shell = subprocess.Popen(command, cwd=folder, env=environment, stdout=log, stderr=log, start_new_session=True)
        try:
            status = shell.wait(timeout=600)
        finally:
            with suppress(ProcessLookupError):
                os.killpg(shell.pid, signal.SIGKILL)  # an example may leave a cluster running
    assert status == 0, (tmp_path / "log").read_text(encoding="utf-8")[-3000:]


@pytest.mark.parametrize("page", PAGES, ids=page_name)
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")):
        path = page.parent / target if target else page
        assert path.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", path.read_text(encoding="utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings]


def test_the_readme_lists_every_page():
    readme = PAGES[0].read_text(encoding="utf-8")
    assert [name for name in map(page_name, PAGES[1:]) if f"]({name})" not in readme] == []


def test_the_manual_stays_short():
    words = {page_name(page): len(page.read_text(encoding="utf-8").split()) for page in PAGES}
    assert sum(words.values()) < MAX_WORDS, words
