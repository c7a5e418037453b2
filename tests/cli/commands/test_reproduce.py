import json
import math
import os
import re
import shlex
import shutil
import signal
import subprocess
import sys
import time

import msprime
import numpy as np
import pytest
from PIL import Image

from antagon import AntagonError, Scenario, Simulation, ancestry
from antagon.analysis.measured import with_error
from antagon.errors import AntagonWarning
from antagon.studies.biopsy.regions import surface_regions
from antagon_cli.paper.figures import FIGURES
from antagon_cli.paper.figures.biopsies import expected_marks
from antagon_cli.paper.reproduction import _figures_named
from tests.support.claims import CHECKS, assert_claim_holds, measurement, unchecked
from tests.support.cli import ROOT, antagon, read_table, start_antagon
from tests.support.manual import PAGES, shell_lines

MANUAL_LINES = sorted({line for page in PAGES for line in shell_lines(page) if line.startswith("antagon reproduce")})


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    """A quick reproduction that was killed on the way and then finished by the same command."""
    out = tmp_path_factory.mktemp("figures")
    command = ("reproduce", "--seed", 5, "--out", out)
    with start_antagon(*command, "--quiet") as process:
        while process.poll() is None and not (out / "data" / "flat").exists():
            time.sleep(0.05)
        process.kill()
    assert process.returncode == -signal.SIGKILL
    first = (out / "phase-diagram.png").stat().st_mtime_ns
    antagon(*command)
    assert (out / "phase-diagram.png").stat().st_mtime_ns == first
    return out


@pytest.fixture(scope="module")
def claims(folder):
    return read_table(folder / "claims.csv")


@pytest.fixture(scope="module")
def droplet(tmp_path_factory):
    """A folder with one cheap figure."""
    out = tmp_path_factory.mktemp("droplet")
    summary = json.loads(antagon("reproduce", "droplet", "--seed", 5, "--out", out, "--json").stdout)
    assert summary["figures"] == ["droplet"]
    return out


@pytest.mark.parametrize("name", [chapter.name for chapter in FIGURES])
@pytest.mark.slow
def test_each_figure_has_its_pictures_and_table(folder, name):
    assert np.asarray(Image.open(folder / f"{name}.png").convert("L")).std() > 10
    assert b"/Type3" not in (folder / f"{name}.pdf").read_bytes()  # journals refuse such fonts
    assert len(read_table(folder / f"{name}.csv")) >= 8


def test_help_names_every_figure():
    words = re.findall(r"[\w-]+", re.sub(r"-\n\s+", "-", antagon("reproduce", "--help").stdout))
    assert {chapter.name for chapter in FIGURES} <= set(words)


@pytest.mark.slow
def test_the_page_needs_no_other_file_and_shows_every_claim(folder, claims):
    page = (folder / "index.html").read_text(encoding="utf-8")
    assert set(re.findall(r'(?:src|href)="(data:|#|[^"]*)', page)) == {"data:", "#"}
    papers, beyond = page.split("<h2>Beyond the paper</h2>")
    assert (papers.count("<img"), beyond.count("<img")) == (10, 8)
    assert claims
    for claim in claims:
        assert f"<td>{with_error(float(claim['measured']), float(claim['error']))}</td>" in page


@pytest.mark.parametrize(("figure", "pattern"), [(figure, pattern) for figure in CHECKS for pattern in CHECKS[figure]])
@pytest.mark.slow
def test_each_claim_agrees_with_an_exact_result_an_independent_one_or_a_bound(claims, figure, pattern):
    assert_claim_holds(claims, figure, pattern)


@pytest.mark.slow
def test_every_claim_has_a_check(claims):
    assert unchecked(claims) == []
    assert len(claims) == sum(map(len, CHECKS.values()))


@pytest.mark.slow
def test_fixation_takes_about_as_long_as_the_front_needs(claims):
    """A droplet is slower than a straight front, but by less than half once it is twice the critical size."""
    nucleation, fixation, radius, speed = (
        measurement(claims, "times", pattern)[0]
        for pattern in ("The mean age*", "The mean time*", "The radius*", "The speed*")
    )
    nearest_edge, farthest_corner = 64 * math.sqrt(3 / 4), 64 * math.sqrt(7 / 4)
    assert (nearest_edge - radius) / speed < fixation - nucleation < 2 * farthest_corner / speed


def test_one_figure_alone_has_its_page_and_its_claims_hold(droplet):
    assert (droplet / "index.html").read_text(encoding="utf-8").count("<img") == 1
    assert np.asarray(Image.open(droplet / "droplet.png").convert("L")).std() > 10
    claims = read_table(droplet / "claims.csv")
    assert unchecked(claims) == []
    for pattern in CHECKS["droplet"]:
        assert_claim_holds(claims, "droplet", pattern)


@pytest.mark.slow
def test_one_figure_alone_has_the_same_numbers(folder, droplet):
    assert (droplet / "droplet.csv").read_bytes() == (folder / "droplet.csv").read_bytes()


@pytest.mark.parametrize("line", MANUAL_LINES)
@pytest.mark.slow
def test_the_manuals_commands_run(folder, line, tmp_path):
    """Each finds the figures that it names already made, since the last of two equal options counts."""
    arguments = shlex.split(line, comments=True)[1:]
    names = [chapter.name for chapter in FIGURES if chapter.name in arguments]
    for file in (file for name in (*names, "reproduction") for file in folder.glob(f"{name}.*")):
        shutil.copy(file, tmp_path)
    done = antagon(*arguments, "--quality", "quick", "--seed", 5, "--out", tmp_path if names else folder)
    assert f"Figures: {len(names or FIGURES)}." in done.stdout


@pytest.mark.slow
def test_a_figure_that_does_not_fit_in_memory_leaves_a_page_of_the_others(folder, tmp_path, monkeypatch):
    record = json.loads((folder / "reproduction.json").read_text(encoding="utf-8"))
    (tmp_path / "reproduction.json").write_text(json.dumps(record | {"quality": "paper"}), encoding="utf-8")
    for file in folder.glob("zone.*"):
        shutil.copy(file, tmp_path)
    script = (
        "import psutil, antagon_cli; memory = psutil.virtual_memory()._replace(available=4e9); "
        "psutil.virtual_memory = lambda: memory; antagon_cli.main()"
    )
    monkeypatch.setenv("PYTHONPATH", f"{ROOT}{os.pathsep}{ROOT / 'core'}")
    command = ("reproduce", "zone", "large-tumors", "--quality", "paper", "--out", tmp_path)
    done = subprocess.run([sys.executable, "-c", script, *command], capture_output=True, text=True, timeout=120)
    assert done.returncode == 2
    assert "leave this one out" in done.stderr
    assert (tmp_path / "index.html").read_text(encoding="utf-8").count("<img") == 1


@pytest.mark.slow
def test_format_1_keeps_its_figures_and_claims(folder, tmp_path):
    shutil.copy(ROOT / "tests" / "cli" / "format_1" / "reproduction.json", tmp_path)
    for file in folder.glob("zone.*"):
        shutil.copy(file, tmp_path)
    stored = json.loads((tmp_path / "reproduction.json").read_text(encoding="utf-8"))["figures"]["zone"]["claims"]
    claims = json.loads(antagon("reproduce", "zone", "--out", tmp_path, "--json").stdout)["claims"]
    assert [[claim["measured"], claim["error"]] for claim in claims] == [claim[-1] for claim in stored]
    assert not (tmp_path / "data").exists()


def test_the_expected_marks_of_biopsies_are_those_of_drawn_passengers():
    tumor = Simulation(Scenario(initial_radius=4, final_radius=16, seed=1))
    tumor.advance(12)
    trees = ancestry(tumor, surface_regions(tumor.frame, 8, 50).ravel())
    mutated = msprime.sim_mutations(trees, 30, discrete_genome=False, random_seed=1)
    carriers = mutated.genotype_matrix().reshape(-1, 8, 50).sum(axis=2)
    *spectrum, fst = expected_marks(trees)
    counts = np.histogram(carriers.sum(axis=1), [1, 2, 4, 8, 16, 32, 401])[0]
    assert np.all(np.abs(counts - 30 * np.array(spectrum)) <= 4 * np.sqrt(counts))
    within = (2 * carriers * (50 - carriers)).sum(axis=0) / (50 * 49)
    between = (carriers.T @ (50 - carriers) + (50 - carriers).T @ carriers) / 50**2
    inside = (within[:, None] + within) / 2
    assert fst == pytest.approx(np.mean((1 - 2 * inside / (inside + between))[np.triu_indices(8, 1)]), rel=0.03)


def test_without_tskit_the_other_figures_are_still_chosen(monkeypatch):
    monkeypatch.setitem(sys.modules, "tskit", None)
    with pytest.warns(AntagonWarning, match="biopsies is left out.*pip install"):
        assert len(_figures_named([])) == len(FIGURES) - 1
    with pytest.raises(AntagonError, match="need tskit"):
        _figures_named(["biopsies"])


def test_refusals(droplet, tmp_path):
    assert "holds --quality quick" in antagon("reproduce", "--quality", "paper", "--out", droplet, status=2).stderr
    assert "The figures are: phase-diagram" in antagon("reproduce", "fig1", "--out", tmp_path, status=2).stderr
    (tmp_path / "index.html").write_text("mine")
    assert "--overwrite" in antagon("reproduce", "--out", tmp_path, status=2).stderr
    assert (tmp_path / "index.html").read_text() == "mine"
