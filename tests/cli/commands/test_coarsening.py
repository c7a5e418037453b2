import json

import numpy as np
import pytest
from PIL import Image

import antagon as library
from tests.support.cli import antagon, read_table


def test_a_sweep_writes_what_python_gives(tmp_path):
    options = ("--size", 64, "--sigma", "0,0.675,-4", "--generations", 100, "--seed", 5, "--runs", 3)
    summary = json.loads(antagon("coarsening", *options, "--out", tmp_path, "--json").stdout)
    expected = library.coarsening(library.Scenario(size=64, sigma=0.675, generations=100, seed=5), runs=3)

    rows = [row for row in read_table(tmp_path / "coarsening.csv") if row["sigma"] == "0.675"]
    assert [int(row["generation"]) for row in rows] == expected.generations.tolist()
    assert rows[0]["k_hwhm"] == ""
    for name in ("interface_density", "k_hwhm", "domain_size", "n_s"):
        measured = getattr(expected, name)
        assert np.isfinite([measured.value, measured.error]).all(axis=0).sum() > 3  # NaN would equal NaN below
        np.testing.assert_array_equal([float(row[name] or "nan") for row in rows], measured.value)
        np.testing.assert_array_equal([float(row[f"{name}_error"] or "nan") for row in rows], measured.error)
    rings = read_table(tmp_path / "structure_factor.csv")
    last = [float(row["structure_factor"]) for row in rings if (row["point"], row["generation"]) == ("1", "100")]
    assert last == expected.spectra[-1].power.tolist()
    exponents = read_table(tmp_path / "exponents.csv")
    assert float(exponents[1]["interface_exponent"]) == expected.interface_exponent.value
    assert summary["points"][1]["interface_exponent"] == expected.interface_exponent.value
    assert summary["points"][2]["growth_exponent"] is None
    with np.load(tmp_path / "zone.npz") as zone:
        assert np.isfinite(zone["power_1"]).mean() > 0.5
        np.testing.assert_allclose(zone["power_1"], expected.zone.power, rtol=1e-6)
    for name in ("coarsening", "structure_factor"):
        with Image.open(tmp_path / f"{name}.png") as picture:
            assert len(picture.convert("RGB").getcolors(2**24)) > 500
        assert (tmp_path / f"{name}.pdf").read_bytes().startswith(b"%PDF")

    refused = antagon("coarsening", tmp_path / "scenario.toml", "--runs", 4, "--out", tmp_path, status=2)
    assert "--runs 3, not 4" in refused.stderr


@pytest.mark.parametrize(
    "options", [("--initial-radius", 5, "--generations", 4), ("--size", 8, "--fraction", 0, "--generations", 3)]
)
def test_one_run_of_a_sphere_or_of_one_colour(tmp_path, options):
    done = antagon("coarsening", *options, "--runs", 1, cwd=tmp_path)
    assert "exponent of ξ undefined" in done.stdout
    assert "Warning" not in done.stderr
    folder = tmp_path / "antagon-coarsening"
    assert {row["n_s_error"] for row in read_table(folder / "coarsening.csv")} == {""}
    assert (folder / "zone.npz").exists() == ("--size" in options)


@pytest.mark.parametrize("command", ["coarsening", "survival", "times"])
@pytest.mark.slow
def test_the_studies_print_json_of_one_shape(tmp_path, command):
    options = ("--size", 8, "--generations", 3, "--runs", 2, "--out", tmp_path, "--json")
    summary = json.loads(antagon(command, *options).stdout)
    [row] = summary["points"]
    assert summary.keys() == row.keys() | {"seed", "runs", "points", "failed", "resumed_runs", "out", "files"}
    assert row.items() <= summary.items()
    assert (summary["failed"], summary["out"]) == ([], str(tmp_path))
    assert str(tmp_path / f"{command}.csv") in summary["files"]
