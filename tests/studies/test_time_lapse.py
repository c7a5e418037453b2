import json

import numpy as np
import pytest
import scipy.ndimage
import tifffile
from PIL import Image

from antagon import InputError
from antagon.io.images.time_lapse import open_frames
from antagon.studies.time_lapse import analyze_series
from antagon_cli.commands.analyze_series import report_series
from tests.support.time_lapses import moving_discs, photograph, write_stack


def growing_domains(seed, times, side=256):
    """Sharp domains whose size is in proportion to √t."""
    noise = np.random.default_rng(seed).normal(size=(side, side))
    return [scipy.ndimage.gaussian_filter(noise, np.sqrt(time), mode="wrap") > 0 for time in times]


def write_folder(folder, names, side=16):
    for index, name in enumerate(names):
        Image.fromarray(np.full((side, side), index, np.uint8)).save(folder / name)
    return folder


def test_files_are_in_natural_order_with_gaps_and_without_strays(tmp_path):
    write_folder(tmp_path, ["a2_t1.png", "a2_t2.png", "a2_t10.png", "overview.png", "._a2_t3.png"])
    frames = open_frames(tmp_path, "5min")
    assert (frames.times.tolist(), frames.time_unit) == ([0, 5, 45], "min")
    assert [frames.read(index).channels.max() for index in range(3)] == [0, 1, 2]
    assert "overview.png" in frames.notes[0]


@pytest.mark.parametrize(
    ("names", "message"),
    [
        (["t1.png"], "no numbered"),
        (["t1_c1.png", "t1_c2.png", "t2_c1.png"], "one order"),
        (["t1.png", "t01.png", "t2.png"], "one order"),
        (["gfp1.png", "gfp2.png", "rfp1.png", "rfp2.png"], "two sequences"),
    ],
)
def test_an_ambiguous_folder_is_refused(tmp_path, names, message):
    with pytest.raises(InputError, match=message):
        open_frames(write_folder(tmp_path, names))


def test_mixed_sizes_one_frame_and_a_bad_interval_are_refused(tmp_path):
    write_folder(write_folder(tmp_path, ["1.png"]), ["2.png"], side=20)
    with pytest.raises(InputError, match="20 × 20"):
        analyze_series(tmp_path)
    with pytest.raises(InputError, match="one frame"):
        analyze_series(tmp_path / "1.png")
    with pytest.raises(InputError, match="interval"):
        analyze_series(tmp_path, interval="soon")


@pytest.mark.parametrize(
    ("options", "step", "unit"),
    [
        ({"imagej": True, "metadata": {"axes": "TCYX", "finterval": 3, "tunit": "min"}}, 3, "min"),
        ({"ome": True, "metadata": {"axes": "TCYX", "TimeIncrement": 2, "TimeIncrementUnit": "h"}}, 2, "h"),
        ({"ome": True, "metadata": {"axes": "TCYX", "Plane": {"DeltaT": [7.0 * (n // 2) for n in range(10)]}}}, 7, "s"),
        ({}, 1, "frame"),
    ],
)
def test_a_stack_gives_its_channels_and_times(tmp_path, options, step, unit):
    stack = np.random.default_rng(0).integers(255, size=(5, 2, 16, 16), dtype=np.uint8)
    tifffile.imwrite(tmp_path / "a.tif", stack, **options)
    frames = open_frames(tmp_path / "a.tif")
    assert (frames.times.tolist(), frames.time_unit) == ([step * index for index in range(5)], unit)
    assert np.array_equal(frames.read(3).channels, stack[3])


@pytest.mark.parametrize("swap", [False, True])
@pytest.mark.parametrize("channels", [1, 2])
def test_yellow_stays_yellow_from_absence_to_fixation(tmp_path, channels, swap):
    rng, shares = np.random.default_rng(1), np.array([0, 0, 0.1, 0.3, 0.5, 0.9, 1, 1])
    field = scipy.ndimage.gaussian_filter(rng.normal(size=(96, 96)), 5)
    ranks = field.argsort(axis=None).argsort().reshape(field.shape) / field.size
    stack = write_stack(tmp_path / "a.tif", (photograph(ranks < share, rng, channels) for share in shares))
    found = analyze_series(stack, swap=swap)
    assert found.yellow_fraction == pytest.approx(1 - shares if swap else shares, abs=0.015)
    assert np.isnan(found.domain_size[[0, -1]]).all()
    assert sum("vanished" in text for text in found.notes) == 1


def test_the_command_gives_the_exponents_of_sharp_growing_domains(tmp_path, capsys):
    stack = write_stack(tmp_path / "$a$.tif", (255 * np.uint8([m, ~m]) for m in growing_domains(4, range(4, 41, 4))))
    report_series(stack, tmp_path / "out", overwrite=False, quiet=True, json=True, interval=4, start=4)
    found = json.loads(capsys.readouterr().out)
    assert found["growth_exponent"] == pytest.approx(0.5, abs=0.1)
    assert found["interface_exponent"] == pytest.approx(-0.5, abs=0.05)
    assert found["tail_exponent"] == pytest.approx(-3, abs=0.6)
    assert [row["time"] for row in found["series"]] == list(range(4, 41, 4))
    assert len(list((tmp_path / "out").iterdir())) == len(found["files"])


@pytest.mark.slow
def test_the_exponents_errors_match_their_scatter(tmp_path):
    results = []
    for seed in range(12):
        frames = (255 * np.uint8([mask, ~mask]) for mask in growing_domains(seed, [4, 8, 12, 16]))
        results.append(analyze_series(write_stack(tmp_path / "a.tif", frames), start=1).row())
    for name in ("growth_exponent", "interface_exponent", "tail_exponent"):
        values, errors = np.array([(row[name], row[f"{name}_error"]) for row in results]).T
        assert 0.5 < errors.mean() / values.std(ddof=1) < 2


def test_a_colony_keeps_its_strains_and_its_background_as_it_bleaches(tmp_path):
    rng, (y, x) = np.random.default_rng(5), np.indices((96, 96)) - 47.5
    shares = [0.5, 0.25, 0.25, 0, 0]
    for index, share in enumerate(shares):
        colours = np.where((np.arctan2(y, x) % (2 * np.pi) < 2 * np.pi * share)[..., None], (220, 200, 0), (0, 60, 220))
        lit = 10 + 0.92**index * colours * (np.hypot(x, y) < 40)[..., None]
        Image.fromarray(np.uint8(rng.normal(lit, 3).clip(0, 255))).save(tmp_path / f"{index}.png")
    found = analyze_series(tmp_path)
    assert found.yellow_fraction == pytest.approx(shares, abs=0.01)
    assert found.background_fraction == pytest.approx(1 - np.pi * 40**2 / 96**2, abs=0.02)
    assert "vanished" in found._repr_html_()


def test_doubt_about_a_later_frame_is_the_first_note(tmp_path):
    rng = np.random.default_rng(0)
    yellow = next(moving_discs(0, 0, 1))
    pixels = rng.normal(3000 + 1000 * yellow, np.reshape([30, 30, 450], (3, 1, 1, 1))).astype("u2")
    pixels[0, 0, 80:84, 100:104] = 65535
    first, *others = analyze_series(write_stack(tmp_path / "s.tif", pixels)).notes
    assert "do not separate" in first
    assert any("specks" in note for note in others)
