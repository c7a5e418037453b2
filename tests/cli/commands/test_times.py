"""`antagon times`, as a real process."""

import json
import re

import pytest

from tests.support.cli import antagon, read_table


def test_a_point_is_printed_tabled_and_drawn_and_its_record_repeats_it(tmp_path):
    options = ("--runs", 2000, "--fixations", 10)
    done = antagon("times", "--sigma", 0.3, "--delta", 0.2, *options, cwd=tmp_path)
    folder = tmp_path / "antagon-times"
    [row] = read_table(folder / "times.csv")
    assert (row["size"], row["fixation_count"]) == ("64", "10")
    assert f"{row['survived']} of 2,000 survived" in done.stdout
    assert "paper's estimate" in done.stdout
    counts = read_table(folder / "distributions.csv")
    for name in ("extinction", "nucleation", "fixation"):
        pairs = [(int(one["generation"]), int(one["count"])) for one in counts if one["quantity"] == name]
        assert sum(count for _, count in pairs) == int(row[f"{name}_count"])
        mean = sum(generation * count for generation, count in pairs) / int(row[f"{name}_count"])
        assert mean == pytest.approx(float(row[f"{name}_mean"]))
    assert (folder / "times.png").stat().st_size > 10_000

    again = json.loads(antagon("times", folder / "scenario.toml", *options, "--json", "--out", tmp_path / "b").stdout)
    assert again["critical_radius"] == float(row["critical_radius"])
    assert again["missing"] == {}
    assert "is from `antagon times`" in antagon("fit", folder / "times.csv", cwd=tmp_path, status=2).stderr


def test_generations_is_the_limit_and_the_undecided_are_named_once(tmp_path):
    options = ("--sigma", 0.675, "--delta", 0.2, "--size", 32, "--runs", 500, "--generations", 100, "--seed", 1)
    done = antagon("times", *options, "--out", tmp_path)
    [row] = read_table(tmp_path / "times.csv")
    assert row["max_generations"] == "100"
    assert f"--size 32: 0 of 500 survived, and {row['undecided']} undecided" in done.stdout
    assert done.stderr.count("They are undecided") == 1


def test_infinite_demes_are_named_and_printed_with_few_digits(tmp_path):
    options = ("--deme-size", "inf", "--migration", "2/3", "--sigma", 0.4, "--delta", 0.2, "--disc-radius", 4)
    printed = antagon("times", *options, "--size", 16, cwd=tmp_path).stdout
    assert f"--deme-size inf --migration {2 / 3} --disc-radius 4" in printed
    assert "critical size, in individuals" in printed
    assert "not of a disc" in printed
    assert re.search(r"front speed +0\.\d{1,7} ", printed)


@pytest.mark.parametrize(("command", "size"), [("times", 64), ("survival", 512)])
def test_the_help_offers_only_what_works(command, size):
    words = " ".join(antagon(command, "--help").stdout.split())
    assert re.search(r"--size N\|WxH .*?\[default: (\d+)\]", words)[1] == str(size)
    assert not re.search("stripe|mixed start|--image", words)


def test_a_sweep_says_why_a_value_is_null(tmp_path):
    done = antagon("times", "--sigma", 0.3, "--delta", "-0.1,0.2", "--runs", 300, "--size", 16, "--json", cwd=tmp_path)
    losing, winning = json.loads(done.stdout)["points"]
    assert losing["critical_radius"] is None
    assert "δ ≤ 0" in losing["missing"]["critical_radius"]
    assert losing["front_speed"] < 0 < winning["front_speed"]
    assert "--runs" in done.stderr
    assert (tmp_path / "antagon-times" / "trends.png").exists()


@pytest.mark.parametrize(
    ("options", "named"),
    [(("--fixations", -1), "--fixations"), (("--start", "stripe"), "--start single"), (("--runs", 0), "--runs")],
)
def test_bad_input_is_refused_before_any_work(tmp_path, options, named):
    assert named in antagon("times", *options, cwd=tmp_path, status=2).stderr
    assert not list(tmp_path.iterdir())
