import json

import pytest

from antagon import Scenario, analyze, open_run
from tests.support.cli import antagon, read_table

PAYOFFS = [[0, -0.3, -0.1], [-0.1, -0.1, -0.1], [0.1, 0.2, 0.2]]
THREE = ("--payoffs", json.dumps(PAYOFFS), "--strains", "wild,$x^$,_tough")
SMALL = ("--size", 16, "--seed", 1)


def summary(*arguments, **options):
    return json.loads(antagon(*arguments, "--json", **options).stdout)


@pytest.mark.parametrize(
    ("filed", "given", "expected"),
    [
        ("payoffs = [[0.1, 0], [0, 0.1]]", ("--sigma", 0.3), {"sigma": 0.3, "delta": 0}),
        ("sigma = 0.3", ("--payoffs", "[[0,0.1],[0.2,0]]", "--payoff-1-1=-0.1"), {"payoffs": [[0, 0.1], [0.2, -0.1]]}),
        ("fractions = [0.9, 0.1]", ("--fraction", 0.3), {"fraction": 0.3}),
        ("fraction = 0.3", ("--fractions", "0.9,0.1"), {"fraction": 0.1}),
    ],
)
def test_options_override_a_file(filed, given, expected, tmp_path):
    (tmp_path / "a.toml").write_text(filed)
    done = antagon("run", "a.toml", *given, *SMALL, "--generations", 0, "--json", cwd=tmp_path)
    assert expected.items() <= json.loads(done.stdout)["scenario"].items()
    assert "no effect" not in done.stderr


@pytest.mark.slow
def test_a_scheduled_run_is_extended_as_if_unbroken_and_analysed_by_strain(tmp_path):
    change = [{"generation": 2, "payoff_0_1": 0.2}, {"generation": 6, "mutation_1_2": 1}]
    scenario = Scenario(size=16, seed=1, payoffs=PAYOFFS, strains=["a,b", "🦠", "c"], change=change, generations=4)
    options = [
        word
        for name, value in scenario.options().items()
        for word in (f"--{name}", json.dumps(value) if isinstance(value, list | tuple) else value)
    ]
    short, whole = tmp_path / "short", tmp_path / "whole"
    antagon("run", *options, "--out", short)
    assert open_run(short).scenario == scenario
    assert "--mutations unset" in antagon("run", "--resume", "--out", short, "--mutation", 0.1, status=2).stderr
    last = summary("run", "--resume", "--out", short, "--generations", 8)["fractions"]
    antagon("run", *options, "--generations", 8, "--out", whole)
    rows = read_table(short / "series.csv")
    assert rows == read_table(whole / "series.csv")
    assert [float(rows[-1][f"fraction_{strain}"]) for strain in range(3)] == last
    assert last[1] == 0 < float(rows[6]["fraction_1"])
    found = summary("analyze", short, "--strain", "c", "--out", tmp_path / "analysis")
    assert (found["yellow_fraction"], found["yellow_is"]) == (last[2], "c")
    assert "--strain" in analyze(short).notes[0]


@pytest.mark.slow
def test_an_entry_is_swept_and_the_record_repeats_it(tmp_path):
    schedule = ("--change", '[{"generation": 5, "payoff_0_1": 0.3}]', "--mutation-0-2", "0,0.05")
    arguments = ("coarsening", "--runs", 2, "--strain", "_tough", "--out", tmp_path)
    points = summary(*arguments, *THREE, *SMALL, *schedule, "--generations", 10)["points"]
    assert [(point["mutation_0_2"], point["strain"]) for point in points] == [(0, 2), (0.05, 2)]
    assert (tmp_path / "shares.png").exists()
    assert summary(*arguments, tmp_path / "scenario.toml", "--strains", "a,b,_tough")["resumed_runs"] == 4
    assert "--strain 2, not 0" in antagon(*arguments, tmp_path / "scenario.toml", "--strain", 0, status=2).stderr


@pytest.mark.slow
def test_a_pair_with_a_swept_entry_is_the_two_strain_study(tmp_path):
    common = ("survival", "--runs", 300, "--seed", 1)
    done = antagon(*common, *THREE, "--pair", "wild,2", "--payoff-2-0", "0.1,0.3", "--out", tmp_path / "pair")
    assert "Left out: the strain '$x^$'" in done.stderr
    rows = read_table(tmp_path / "pair" / "survival.csv")
    assert [(row["payoff_1_0"], row["sigma"], row["delta"]) for row in rows] == [
        ("0.1", "0.1", "0.4"),
        ("0.3", "0.0", "0.6"),
    ]
    plain = summary(*common, "--sigma", 0.1, "--delta", 0.4, "--out", tmp_path / "plain")
    assert plain["survived"] == int(rows[0]["survived"]) > 0
    assert summary(*common, tmp_path / "pair" / "scenario.toml", "--out", tmp_path / "pair")["resumed_runs"] == 600


def test_the_theory_of_a_pair():
    assert summary("theory", *THREE, "--pair", "0,_tough") == summary("theory", "--sigma", 0.1, "--delta", 0.4)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (("theory", *THREE), "3 strains"),
        (("times", "--mutation", "0,0.1"), "meaningless"),
        (("survival", "--runs", 1, *THREE, "--pair", "0,2", "--payoff-0-1", "0,0.1"), "between strains 0 and 2"),
        (("coarsening", "--sigma", "0,0.1", "--payoff-0-1", 0.2), "sets it again"),
        (("run", "--mutation", 0.1, "--mutation-0-1", 0.2), "same entry"),
        (("run", "--payoff-0-2", 0.1), "names strain 2"),
    ],
)
def test_refusals_say_why(arguments, cause, tmp_path):
    assert cause in antagon(*arguments, status=2, cwd=tmp_path).stderr
