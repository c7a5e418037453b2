import json
from pathlib import Path

import pytest

from tests.support.cli import antagon, read_table


@pytest.mark.slow
def test_a_biopsy_at_given_points(tmp_path):
    antagon("run", "--geometry", "flat", "--size", 32, "--generations", 60, "--seed", 5, "--out", tmp_path / "run")
    command = "biopsy", tmp_path / "run", "--at", "4,4", "--at", "9,4", "--cells", 12, "--out", tmp_path / "out"
    summary = json.loads(antagon(*command, "--depth", 10, "--json").stdout)
    assert (summary["cells"], summary["seed"], summary["sampling"]) == (24, 5, "points")
    assert "no mutations older than the founders" in summary["note"]
    assert set(map(Path, summary["files"])) == set((tmp_path / "out").iterdir())
    rows = read_table(tmp_path / "out" / "vaf.csv")
    first, second = ({row["position"] for row in rows if row["region"] == n and int(row["reads"])} for n in "12")
    assert (summary["found"], summary["in_every_region"]) == (len(first | second), len(first & second))
    assert [region["private"] for region in summary["regions"]] == [len(first - second), len(second - first)]
    assert "--overwrite" in antagon(*command, status=2).stderr
    assert "--at must be" in antagon(*command, "--at", "1,nan", status=2).stderr
    assert "--at must be" in antagon(*command, "--at", "", status=2).stderr
