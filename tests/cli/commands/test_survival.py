import json
import signal
import sys

import pytest

from antagon import AntagonError, Scenario, survival_sweep
from antagon.plots import survival as plots
from antagon.studies.survival.study import SurvivalStudy
from antagon_cli import main
from antagon_cli.options.scenario import ScenarioRequest
from tests.support.cli import antagon, read_table, start_antagon
from tests.support.sweeps import saved_runs, wait_until


def tables(folder):
    return [(folder / name).read_bytes() for name in ("survival.csv", "curves.csv")]


@pytest.fixture
def command(tmp_path, monkeypatch, capsys):
    """The command in this process, without its figures, which take most of a small study's time."""
    monkeypatch.chdir(tmp_path)
    for name in ("plot_survival", "plot_curves"):
        monkeypatch.setattr(plots, name, lambda *arguments: None)

    def call(arguments, status=0):
        monkeypatch.setattr(sys, "argv", ["antagon", "survival", *arguments.split()])
        with pytest.raises(SystemExit) as ended:
            main()
        printed = capsys.readouterr()
        assert ended.value.code == status, printed.err
        return printed

    return call


@pytest.mark.skipif(sys.platform == "win32", reason="sends POSIX signals")
@pytest.mark.slow
def test_a_killed_and_an_interrupted_sweep_end_like_an_undisturbed_one(tmp_path):
    out, runs = tmp_path / "antagon-survival", 1_500_000
    arguments = ("survival", "--sigma", "0.675,0.7", "--delta", 0.045, "--runs", runs, "--threads", 1, "--json")
    for number, status in ((signal.SIGKILL, -signal.SIGKILL), (signal.SIGINT, 130)):
        before = saved_runs(out)
        with start_antagon(*arguments, cwd=tmp_path) as process:
            wait_until(lambda before=before: saved_runs(out) > before or process.poll() is not None)
            process.send_signal(number)
            _, stderr = process.communicate(timeout=120)
        assert process.returncode == status, stderr
    assert "the same command finishes it" in stderr
    saved = saved_runs(out)
    summary = json.loads(antagon(*arguments, cwd=tmp_path).stdout)
    assert 0 < summary["resumed_runs"] == saved < 2 * runs
    survival_sweep(Scenario(delta=0.045, seed=summary["seed"]), {"sigma": [0.675, 0.7]}, runs=runs, out=tmp_path / "b")
    assert tables(out) == tables(tmp_path / "b")
    assert {file.name for file in out.iterdir()} == {"sweep.db", *SurvivalStudy.outputs}


def test_one_point_prints_its_row_and_is_not_recomputed(command, tmp_path):
    summary = json.loads(command("--preset nucleation --delta 0.3 --runs 1e3 --out a --json").out)
    [row] = read_table(tmp_path / "a" / "survival.csv")
    assert row == {name: "" if summary[name] is None else str(summary[name]) for name in summary["points"][0]}
    assert (row["start"], row["sigma"], row["runs"], row["initial_radius"]) == ("single", "0.675", "1000", "")
    assert read_table(tmp_path / "a" / "curves.csv")[-1]["probability"] == row["probability"]
    assert "nothing was recomputed" in command("--preset nucleation --delta 0.3 --runs 1000 --out a").err
    assert "--delta 0.3, not 0.2" in command("--preset nucleation --delta 0.2 --runs 1000 --out a", status=2).err


@pytest.mark.parametrize(
    "options",
    [
        "--alpha 0.1:0.3:3 --beta -0.2 --disc-radius 1,2",
        "--initial-radius 4,6 --generations 4 --sigma 0,0.3",
        "--initial-radius 4 --generations 2,5",
        "--size 8,12x4 --win-fraction 1 --delta 0.1",
        "--delta 0,0.1 --generations 20",
    ],
)
def test_the_record_repeats_the_sweep(command, tmp_path, options):
    command(f"{options} --runs 50 --out a")
    again = (tmp_path / "a" / "scenario.toml").read_text(encoding="utf-8").splitlines()[1]
    command(again.replace("# antagon survival ", "a/") + " --out b")
    assert tables(tmp_path / "a") == tables(tmp_path / "b")


def test_options_override_the_lists_of_a_file(tmp_path):
    file = tmp_path / "grid.toml"
    file.write_text('sigma = [0, 0.5]\ndelta = "0:0.2:3"\n')
    assert ScenarioRequest(file, None, {}).grid().axes == {"sigma": [0, 0.5], "delta": [0, 0.1, 0.2]}
    points = ScenarioRequest(file, None, {"delta": "0.3"}).grid().points
    assert [(point.sigma, point.delta) for point in points] == [(0, 0.3), (0.5, 0.3)]
    assert ScenarioRequest(file, None, {"alpha": "0,0.1", "beta": "0"}).grid().axes == {"alpha": [0, 0.1]}


def test_generations_limit_a_flat_study_and_undecided_runs_bring_a_warning(command):
    printed = command("--generations 5 --runs 200 --json")
    assert "taken as --max-generations" in printed.err
    assert (
        f"Warning: {json.loads(printed.out)['undecided']} of the runs had neither died nor won after 5" in printed.err
    )


def test_a_failed_point_is_named_and_the_others_are_written(command, tmp_path, monkeypatch):
    compute = SurvivalStudy.compute

    def fragile(self, scenario, *arguments):
        if scenario.delta == 0.2:
            raise MemoryError
        return compute(self, scenario, *arguments)

    monkeypatch.setattr(SurvivalStudy, "compute", fragile)
    printed = command("--delta 0.1:0.3:3 --runs 50 --out a --json", status=1)
    assert "--delta 0.2: Out of memory" in printed.err
    assert [point["delta"] for point in json.loads(printed.out)["failed"]] == [0.2]
    assert [row["delta"] for row in read_table(tmp_path / "a" / "survival.csv")] == ["0.1", "0.3"]
    with pytest.raises(AntagonError, match="1 of the 2 points failed"):
        survival_sweep(Scenario(), {"delta": [0.1, 0.2]}, runs=50)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--runs 0", "--runs must be"),
        ("--runs 9 --start mixed", "--start single"),
        ("--runs 9 --method lucky", "must be direct or splitting"),
        ("--runs 9 --win-fraction 2", "--win-fraction must be"),
        ("--runs 9 --win-fraction 1 --initial-radius 5", "leave --win-fraction out"),
        ("--runs 9 --sigma 0,4.5 --delta 0.1", "outside 0 to 1"),
        ("--runs 9 --generations 5,10", "curves.csv has"),
        ("--runs 9 --threads 0", "--threads must be"),
    ],
)
def test_bad_input_is_refused_and_leaves_nothing(command, tmp_path, options, message):
    assert message in command(options, status=2).err
    assert not list(tmp_path.iterdir())
