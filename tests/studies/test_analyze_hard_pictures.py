"""Pictures that invite a wrong number: each must be read rightly, or say that it was not."""

import numpy as np
import pytest
import tifffile
from PIL import Image, ImageDraw
from scipy.ndimage import gaussian_filter

from antagon import Scenario, Simulation, analyze
from antagon.errors import AntagonWarning
from antagon.io.images.reader import read_image
from antagon.plots.analysis import save_plots
from tests.support.time_lapses import photograph

SIDE = 200
ROWS, COLUMNS = np.indices((SIDE, SIDE))


def domains(share, seed=0):
    field = gaussian_filter(np.random.default_rng(seed).normal(size=(SIDE, SIDE)), 5)
    return field > np.quantile(field, 1 - share)


def camera(*lit, noise=40):
    signal = 200 + 1800 * np.array(lit, float)
    return np.random.default_rng(1).normal(signal, noise).clip(0).astype("u2")


def imagej(path, channels, **record):
    tifffile.imwrite(path, channels, imagej=True, resolution=(2, 2), metadata={"axes": "CYX", **record})
    return path


def colony(path, strains, radius=75):
    """Sectors on agar that is four times as bright on one side. Gives the true classes."""
    sector = ((np.arctan2(ROWS - 104, COLUMNS - 95) / np.pi + 1) * 5.5).astype(int)
    truth = np.where(np.hypot(ROWS - 104, COLUMNS - 95) < radius, np.array([1, 0, 3])[sector % strains], 2)
    cells = gaussian_filter(np.array([(5, 60, 150), (150, 130, 5), (0, 0, 0), (160, 10, 10)], float)[truth], (1, 1, 0))
    light = np.exp(-((COLUMNS / SIDE - 0.1) ** 2) * 1.4 - (ROWS / SIDE - 0.3) ** 2)[..., None]
    rgb = cells * light**0.4 + light * (70, 80, 50)
    Image.fromarray(np.random.default_rng(2).normal(rgb, 3).clip(0, 255).astype("u1")).save(path, quality=92)
    return truth


YELLOW = domains(0.3)


@pytest.mark.parametrize("channels", [1, 2])
@pytest.mark.parametrize(("side", "value"), [(4, 65535), (13, 9000)])
def test_specks_do_not_set_the_scale(channels, side, value, tmp_path):
    pixels = camera(YELLOW, ~YELLOW)[:channels]
    pixels[0, 50 : 50 + side, 90 : 90 + side] = value
    found = analyze(imagej(tmp_path / "s.tif", pixels))
    assert np.array_equal(found.classes, np.where(pixels[0] == value, 2, YELLOW))
    assert "specks" in found.notes[0]


@pytest.mark.parametrize("channels", [1, 2])
def test_a_rare_strain_is_no_speck_and_its_channel_not_empty(channels, tmp_path):
    rare = np.hypot(ROWS - 20, COLUMNS - 30) < 5
    found = analyze(imagej(tmp_path / "r.tif", camera(rare, ~rare)[:channels]))
    assert np.array_equal(found.classes, rare)
    assert not found.notes


@pytest.mark.parametrize(
    ("blue", "yellow", "ink", "suffix"),
    [
        ((0, 15, 0), (0, 200, 0), "white", "png"),
        ((0, 15, 0), (0, 200, 0), "white", "jpg"),
        ((0, 15, 0), (0, 200, 0), "yellow", "png"),
        ((20, 20, 20), (90, 90, 90), "white", "png"),
        ((10, 150, 10), (170, 10, 10), "cyan", "png"),
    ],
)
def test_annotations_are_left_out(blue, yellow, ink, suffix, tmp_path):
    rgb = np.random.default_rng(3).normal(np.where(YELLOW[..., None], yellow, blue), 3)
    image = Image.fromarray(rgb.clip(0, 255).astype("u1"))
    draw = ImageDraw.Draw(image)
    draw.rectangle((140, 185, 190, 189), ink)
    draw.text((146, 168), "50 um", ink, font_size=13)
    draw.text((6, 4), "12:30 h", ink, font_size=16)
    image.save(tmp_path / f"a.{suffix}", quality=95)
    found = analyze(tmp_path / f"a.{suffix}")
    counted = found.classes != 2
    assert counted.mean() > 0.88
    assert not counted[185:190, 140:191].any()
    assert (found.classes == YELLOW)[counted].mean() > 0.995
    assert "scale bar" in found.notes[0]


@pytest.mark.parametrize("cells", [COLUMNS >= 0, COLUMNS > 70])
def test_an_empty_channel_is_noticed(cells, tmp_path):
    path = imagej(tmp_path / "e.tif", camera(cells, 0 * cells))
    found = analyze(path)
    assert np.array_equal(found.classes, np.where(cells, 1, 2))
    assert "empty: channel 2" in found.notes[0]
    assert analyze(path, channels="2,1").yellow_fraction == 0
    save_plots(tmp_path, found, None, 1)
    assert np.array_equal(analyze(tmp_path / "classes.png").classes, found.classes)


def test_a_fourth_channel_is_no_transparency_but_alpha_is(tmp_path):
    fourth, path = domains(0.2, 5), tmp_path / "f.tif"
    tifffile.imwrite(path, camera(YELLOW, ~YELLOW, domains(0.5, 4), fourth), photometric="rgb", planarconfig="separate")
    assert np.array_equal(analyze(path, channels="1,2").classes, YELLOW)
    assert np.array_equal(analyze(path, channels=4).classes, fourth)
    Image.fromarray(np.dstack([YELLOW, ~YELLOW, 0 * YELLOW, ~fourth]).astype("u1") * 255).save(path)
    assert np.array_equal(analyze(path).classes, np.where(fourth, 2, YELLOW))


@pytest.mark.parametrize("noise", [0, 40])
def test_ties_are_shared_and_noted(noise, tmp_path):
    both = domains(0.2, 6)
    path = imagej(tmp_path / "t.tif", camera(YELLOW | both, ~YELLOW | both, noise=noise))
    found = analyze(path)
    assert found.yellow_fraction == pytest.approx((YELLOW & ~both).mean() + 0.1, abs=1e-4)
    assert found.yellow_fraction + analyze(path, channels="2,1").yellow_fraction == pytest.approx(1, abs=1e-4)
    assert found.interface_density < 0.07
    assert any(note.startswith("20% of the counted pixels are tied") for note in found.notes)


@pytest.mark.parametrize(("unit", "size"), [("micrometer", 0.5), ("Micrometres", 0.5), ("nanometer", 5e-4)])
def test_spellings_of_a_unit(unit, size, tmp_path):
    assert read_image(imagej(tmp_path / "u.tif", camera(YELLOW), unit=unit)).pixel_size == size


@pytest.mark.parametrize(("strains", "name", "radius"), [(2, "c.png", 75), (3, "c.png", 40), (3, "c.jpg", 90)])
def test_a_colony_on_uneven_agar(strains, name, radius, tmp_path):
    truth = colony(tmp_path / name, strains, radius=radius)
    found = analyze(tmp_path / name)
    assert (found.classes == truth).mean() > 0.98
    shares = [found.row()[f"{strain}_fraction"] for strain in ("blue", "yellow", "third")]
    assert shares == pytest.approx([(truth[truth != 2] == strain).mean() for strain in (0, 1, 3)], abs=0.02)
    assert found.separated


def test_three_channels_can_be_three_strains(tmp_path):
    truth = np.where(domains(0.1, 7), 3, YELLOW)
    found = analyze(imagej(tmp_path / "t.tif", camera(truth == 1, truth == 0, truth == 3)))
    assert np.array_equal(found.classes, truth)
    assert found.interface_density == pytest.approx(np.mean([np.diff(each) != 0 for each in (truth, truth.T)]))
    assert found.third_is == "channel 3"


def test_a_third_colour_is_saved_and_starts_as_strain_2(tmp_path):
    colony(tmp_path / "c.png", 3)
    found, saved = analyze(tmp_path / "c.png"), str(tmp_path / "classes.png")
    save_plots(tmp_path, found, None, 1)
    assert np.array_equal(analyze(saved).classes, found.classes)
    start = {"image": saved, "size": "200x230"}
    cells = Simulation(Scenario(**start, payoffs=np.zeros((3, 3)))).frame.cells
    assert (cells == 2).mean() == pytest.approx((found.classes == 3).mean(), abs=0.005)
    demes = Simulation(Scenario(**start, payoffs=np.zeros((3, 3)), deme_size=10))
    assert np.array_equal(demes.frame.cells, np.eye(3)[cells])
    with pytest.warns(AntagonWarning, match="starts as blue"):
        assert np.array_equal(Simulation(Scenario(**start)).frame.cells, cells == 1)


@pytest.mark.parametrize(
    ("pixels", "separated"),
    [
        (camera(YELLOW, noise=250), True),
        (camera(0.2 * YELLOW + 1, noise=150), False),
        (camera(COLUMNS / SIDE), False),
        (camera(0 * YELLOW, noise=2), False),
        (camera(1 + COLUMNS / SIDE / 9, 1 + 0 * YELLOW), False),
    ],
)
def test_doubt_comes_first(pixels, separated, tmp_path):
    tifffile.imwrite(tmp_path / "n.tif", np.stack([pixels] * 2), imagej=True, metadata={"axes": "TCYX"})
    found = analyze(tmp_path / "n.tif")
    assert found.separated == separated
    assert found.notes[0].startswith("This is the first" if separated else "The classes do not separate")


@pytest.mark.parametrize("share", [0.1, 0.9])
def test_one_unevenly_lit_channel_is_not_split_far_from_a_rare_strain(share, tmp_path):
    rng = np.random.default_rng(0)
    field = gaussian_filter(rng.normal(size=(128, 128)), 12)
    found = analyze(imagej(tmp_path / "u.tif", photograph(field > np.quantile(field, 1 - share), rng, 1)))
    assert found.yellow_fraction == pytest.approx(share, abs=0.005)
    assert found.separated


def test_a_domain_cut_by_the_edge_is_no_label(tmp_path):
    sliver = np.hypot(ROWS - SIDE - 16, COLUMNS - 60) < 20
    Image.fromarray(np.where(sliver[..., None], (0, 255, 0), (0, 0, 120)).astype("u1")).save(tmp_path / "s.png")
    assert np.array_equal(analyze(tmp_path / "s.png").classes, sliver)
