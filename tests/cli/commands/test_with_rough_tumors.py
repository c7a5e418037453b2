import pytest

from tests.support.cli import antagon, read_table

SMALL = 'geometry = "rough"\ninitial_radius = 3\nfinal_radius = 5\n'


@pytest.mark.parametrize("source", [("--geometry", "rough"), ("--preset", "grooves"), ("rough.toml",)])
def test_theory_is_refused_however_the_tumor_is_given(tmp_path, source):
    (tmp_path / "rough.toml").write_text(SMALL, encoding="utf-8")
    assert "assume a smooth frontier" in antagon("theory", *source, cwd=tmp_path, status=2).stderr


def test_there_is_nothing_to_pack():
    assert "no packing to cache" in antagon("pack", "--radius", 3, "--geometry", "rough", status=2).stderr


@pytest.mark.slow
def test_a_sweep_of_sigma_does_not_drop_a_files_matrix(tmp_path):
    (tmp_path / "usual.toml").write_text(SMALL + "delta = 0.4", encoding="utf-8")
    (tmp_path / "own.toml").write_text(SMALL + "payoffs = [[0, -0.4], [0, 0]]", encoding="utf-8")
    options = ("--sigma", "0,0.2", "--runs", 2, "--out", "out")
    assert "sweep their entries" in antagon("survival", "own.toml", *options, cwd=tmp_path, status=2).stderr
    antagon("survival", "usual.toml", *options, cwd=tmp_path)
    assert [float(row["payoff_1_1"]) for row in read_table(tmp_path / "out" / "survival.csv")] == [0.2, 0.2]
