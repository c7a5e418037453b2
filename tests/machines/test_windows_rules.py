"""Windows: files that other programs hold, folders that only seem writable, and pipes in cp1252."""

import ast
import errno
import os
import subprocess
import sys
from contextlib import suppress

import pytest

import antagon
from antagon import AntagonError, Scenario, open_run, resume_run, run_scenario
from antagon.io import outputs
from antagon.io.tables.writer import write_table
from antagon.studies import runs
from antagon.studies.sweep import engine
from antagon_cli.streams import spelled
from tests.support import cli
from tests.support.runs import assert_same_run

SHORT_RUN = {"scenario": Scenario(size=16, generations=6, seed=1), "every": 1}


@pytest.fixture
def held(monkeypatch):
    """For each file name, how many more attempts to replace or remove it will fail."""
    refusals = {}

    def refusing(change):
        def call(*paths, **options):
            name = os.path.split(paths[-1])[1]
            if refusals.get(name, 0) > 0 and os.path.lexists(paths[-1]):
                refusals[name] -= 1
                raise PermissionError(errno.EACCES, "Access is denied")
            return change(*paths, **options)

        return call

    for name in ("replace", "unlink"):
        monkeypatch.setattr(os, name, refusing(getattr(os, name)))
    monkeypatch.setattr(outputs, "_RETRY_PAUSES", (0, 0, 0))
    return refusals


def test_a_virus_scanner_is_waited_for(held, tmp_path):
    (table := tmp_path / "table.csv").touch()
    held["table.csv"] = 3
    write_table(table, ["x"], [[1]])
    assert table.read_text() == "x\n1\n"


def test_a_table_in_excel_stops_no_sweep_and_is_named_at_the_end(held, tmp_path, monkeypatch):
    monkeypatch.setattr(engine, "_next_time", lambda began, least: 0)
    monkeypatch.setattr(engine, "_SECONDS_BETWEEN_SAVES", 0)
    monkeypatch.setattr(engine, "_SECONDS_BETWEEN_TABLES", 0)
    sweep = {"scenario": Scenario(delta=0.3, seed=1), "grid": {"sigma": "0:1:12"}, "runs": 16, "threads": 1}
    antagon.survival_sweep(**sweep, out=tmp_path / "expected")
    held["survival.csv"] = 10**6
    with pytest.raises(AntagonError, match=r"survival\.csv cannot be replaced.*Excel"):
        antagon.survival_sweep(**sweep, out=tmp_path / "held")
    assert held.pop("survival.csv") < 10**6 - 8  # interim tables met it too

    def refuse_work(task, done, total):
        assert total == 0 or task == "Summarising"

    antagon.survival_sweep(**sweep, out=tmp_path / "held", progress=refuse_work)
    assert (tmp_path / "held" / "survival.csv").read_bytes() == (tmp_path / "expected" / "survival.csv").read_bytes()
    assert not list((tmp_path / "held").glob(".*"))


@pytest.mark.parametrize("options", [{"size": 16}, {"initial_radius": 4}], ids=["flat", "sphere"])
@pytest.mark.parametrize("store", ["all", "surface"])
@pytest.mark.parametrize("lost", [2, 5])
def test_checkpoints_that_cannot_be_replaced_are_made_up_for(held, tmp_path, monkeypatch, options, store, lost):
    monkeypatch.setattr(runs, "_MAX_PENDING_BYTES", -1)
    run = {"scenario": Scenario(generations=6, seed=1, **options), "every": 1, "store": store}
    expected = run_scenario(out=tmp_path / "expected", **run)
    held["checkpoint.h5"] = 4 * lost
    assert_same_run(run_scenario(out=tmp_path / "held", **run), expected)
    assert held["checkpoint.h5"] == 0


@pytest.mark.parametrize("name", ["run.h5", "checkpoint.h5", "series.csv"])
def test_a_file_that_is_held_to_the_end_is_named_and_the_run_resumes(held, tmp_path, monkeypatch, name):
    monkeypatch.setattr(runs, "_MAX_PENDING_BYTES", -1)
    expected, out = run_scenario(out=tmp_path / "expected", **SHORT_RUN), tmp_path / "held"
    out.mkdir()
    (out / "series.csv").touch()
    held[name] = 10**6
    with pytest.raises(AntagonError, match=f"{name} cannot be replaced.*--resume"):
        run_scenario(out=out, overwrite=True, **SHORT_RUN)
    held.clear()
    assert_same_run(resume_run(out), expected)
    assert (out / "series.csv").read_bytes() == (tmp_path / "expected" / "series.csv").read_bytes()


def test_an_older_run_that_is_held_stays_whole(held, tmp_path):
    run_scenario(out=tmp_path, **SHORT_RUN)
    held["run.h5"] = 10**6
    with pytest.raises(AntagonError, match=r"then try again\.$"):
        run_scenario(Scenario(size=8), tmp_path, overwrite=True)
    assert open_run(tmp_path).scenario == SHORT_RUN["scenario"]


# There, `os.access` calls every folder writable, and `tempfile` takes a refusal for a clash of names.
PROTECTED_FOLDERS = """
import os, sys, tempfile, types
import numba, antagon.io.outputs, antagon.locations

real_open, refused = os.open, []
def protected_open(path, flags, *arguments, **options):
    if flags & (os.O_WRONLY | os.O_RDWR) and ("__pycache__" in str(path) or str(path).startswith(sys.argv[1])):
        refused.append(path)
        if len(refused) > 200:
            sys.exit("spinning")
        raise PermissionError(13, "Access is denied")
    return real_open(path, flags, *arguments, **options)
os.open = protected_open
tempfile._os = types.SimpleNamespace(**vars(os) | {"name": "nt"})
tempfile._O_TMPFILE_WORKS = False

import antagon.engines.sphere.replay
try:
    antagon.run_scenario(antagon.Scenario(size=8), sys.argv[1])
except antagon.InputError as error:
    print(error)
"""


def test_a_protected_folder_is_refused_at_once_and_so_is_a_protected_installation(tmp_path):
    (protected := tmp_path / "Program Files").mkdir()
    environment = os.environ | {"PYTHONPATH": str(cli.ROOT / "core"), "XDG_CACHE_HOME": str(tmp_path / "cache")}
    said = subprocess.check_output([sys.executable, "-c", PROTECTED_FOLDERS, protected], env=environment, text=True)
    assert "cannot be written: Access is denied" in said


def test_a_cp1252_pipe_gets_the_symbols_spelled_out():
    printed = cli.antagon("coarsening", "--help", environment={"PYTHONIOENCODING": "cp1252"}).stdout
    assert "delta = alpha - beta" in printed
    refused = cli.antagon("run", "--sigma", 1, "--beta", 1, status=2, environment={"PYTHONIOENCODING": "cp1252"})
    assert "sigma = -(alpha + beta)/2" in refused.stderr


def test_every_character_that_a_command_may_print_has_a_spelling():
    silent = ("numerals.py", "text.py", "scenario_values.py", "spreadsheet.py", "survival_table.py")  # these only read
    texts = [
        node.value
        for folder in ("core", "antagon_cli")
        for path in (cli.ROOT / folder).rglob("*.py")
        if path.name not in silent and not {"plots", "paper"} & set(path.parts)
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8")))
        if isinstance(node, ast.Constant) and isinstance(node.value, str)
    ]
    lacking = set("".join(texts))
    for character in list(lacking):
        with suppress(UnicodeError):
            character.encode("cp1252")
            lacking.remove(character)
    assert {"σ", "−"} < lacking
    assert [character for character in lacking if "\\" in spelled(character)] == []
