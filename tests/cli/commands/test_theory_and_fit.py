import json
import math

import pytest
from PIL import Image

from tests.support.cli import antagon, read_table

# From an independent implementation, but for the last two rows, which have no survivor.
SURVIVAL = """geometry,sigma,delta,initial_radius,runs,survived,undecided
flat,0,0.045,,56268,2500,0
flat,0.2,0.045,,212984,2500,0
flat,0.4,0.045,,1142670,2000,0
flat,0.675,0.1,,515128,2500,0
flat,1.35,0.045,,1000,0,0
flat,0.2,-0.1,,1000,0,0
"""


def theory(options):
    return json.loads(antagon("theory", *options.split(), "--json").stdout)


def test_theory_values():
    assert theory("--alpha -0.6525 --beta -0.6975")["survival"] == pytest.approx(7.107110e-05)
    sphere = theory("--geometry sphere --initial-radius 40 --delta 0.045")
    assert (sphere["survival"], sphere["critical_radius"]) == (pytest.approx(0.1130361), None)
    own = theory("--sigma 10 --delta 1 --dg-over-a0 2 --ds-over-dg 0.01 --delta0 inf")
    assert own["survival"] == pytest.approx(math.exp(-0.8 * math.pi / 3) / 2)


def test_theory_prints_its_caveats():
    assert "Caveat: There is no barrier" in antagon("theory", "--sigma", 0.01, "--delta", 0.1).stdout


@pytest.mark.parametrize("options", ["--sigma nan", "--geometry sphere", "--sigma 1 --alpha 1", "--ds -1"])
def test_theory_refuses(options):
    assert options.split()[0] in antagon("theory", *options.split(), status=2).stderr


def test_fit(tmp_path):
    (tmp_path / "survival.csv").write_text(SURVIVAL, encoding="utf-8")
    summary = json.loads(antagon("fit", "survival.csv", "--json", cwd=tmp_path).stdout)
    drift = summary["estimates"]["dg_over_a0"]
    assert drift["value"] == pytest.approx(-0.045 / math.log(1 - 2500 / 56268), rel=1e-5)
    folder = tmp_path / "antagon-fit"
    assert float(read_table(folder / "fit.csv")[0]["value"]) == drift["value"]
    assert [bool(row["left_out"]) for row in read_table(folder / "fit_points.csv")] == [False] * 5 + [True]
    with Image.open(folder / "fit.png") as picture:
        assert len(picture.getcolors(1 << 24)) > 100
    assert "--overwrite" in antagon("fit", "survival.csv", "--out", folder, cwd=tmp_path, status=2).stderr
