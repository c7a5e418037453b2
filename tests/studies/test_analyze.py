"""Pictures with known answers, through real files."""

import struct
import zlib

import imagecodecs
import numpy as np
import pytest
import tifffile
from hypothesis import given, settings
from hypothesis import strategies as st
from PIL import Image, ImageOps
from scipy.ndimage import gaussian_filter

from antagon import InputError, Scenario, analyze, run_scenario
from antagon.io.images.reader import read_image
from antagon.io.images.start import image_start
from antagon.model import lattice

YELLOW_BLUE, RED_GREEN = ((255, 199, 51), (41, 97, 209)), ((230, 0, 0), (0, 120, 0))
GREEN_MAGENTA, GREYS = ((10, 220, 10), (200, 10, 200)), ((220,) * 3, (110,) * 3)
ZOOM = 3


@pytest.fixture(scope="module")
def frame(tmp_path_factory):
    return run_scenario(
        Scenario(size="192x222", sigma=0.675, generations=30, seed=1), tmp_path_factory.mktemp("r")
    ).frame()


@pytest.fixture(scope="module")
def truth(frame):
    y, x = (np.mgrid[: 192 * ZOOM, : 192 * ZOOM] + 0.5) / ZOOM
    rows = (y / lattice.ROW_SPACING).astype(int)
    return frame.cells[rows, np.floor(x - rows % 2 / 2).astype(int)][::-1].astype(bool)


def photographed(truth, colours):
    """Blurred, shaded to 40% in a corner, and noisy."""
    share = gaussian_filter(truth.astype(float), 1.2)[..., None]
    y, x = np.indices(truth.shape) / len(truth)
    light = np.exp(-0.8 * ((x - 0.3) ** 2 + (y - 0.2) ** 2))[..., None]
    rgb = light * (share * colours[0] + (1 - share) * colours[1])
    return (rgb + np.random.default_rng(0).normal(0, 2, rgb.shape)).clip(0, 255)


def saved(path, pixels, **options):
    Image.fromarray(pixels).save(path, **options)
    return path


def pillow(mode, kind, **options):
    return lambda path, rgb: Image.fromarray(rgb.astype("u1")).convert(mode).save(path, kind, **options)


def tiff(arrange, **options):
    return lambda path, rgb: tifffile.imwrite(path, arrange(rgb), **options)


def two_channels(rgb):
    return (np.moveaxis(rgb[..., :2], -1, 0) * 12 + 400).astype("u2")


FORMATS = {
    "png": (YELLOW_BLUE, pillow("RGB", "PNG")),
    "rgba": (GREEN_MAGENTA, pillow("RGBA", "PNG")),
    "jpeg": (RED_GREEN, pillow("RGB", "JPEG", quality=92)),
    "cmyk jpeg": (YELLOW_BLUE, pillow("CMYK", "JPEG", quality=92)),
    "cmyk tiff": (YELLOW_BLUE, pillow("CMYK", "TIFF")),
    "palette": (YELLOW_BLUE, lambda path, rgb: Image.fromarray(rgb.astype("u1")).quantize().save(path, "TIFF")),
    "lzw": (YELLOW_BLUE, pillow("RGB", "TIFF", compression="tiff_lzw")),
    "grey rgb": (GREYS, pillow("RGB", "PNG")),
    "grey 16": (GREYS, lambda path, rgb: saved(path, (rgb[..., 0] * 16).astype("u2"), format="PNG")),
    "rgb 16": (RED_GREEN, lambda path, rgb: path.write_bytes(imagecodecs.png_encode(rgb.astype("u2")))),
    "float": (GREYS, tiff(lambda rgb: (rgb[..., 0] / 1e6).astype("f4"))),
    "imagej": (RED_GREEN, tiff(two_channels, imagej=True, byteorder=">", metadata={"axes": "CYX"})),
    "ome": (RED_GREEN, tiff(two_channels, ome=True, compression="zlib", metadata={"axes": "CYX"})),
    "channels last": (RED_GREEN, tiff(lambda rgb: np.moveaxis(two_channels(rgb), 0, -1))),
}


@pytest.mark.parametrize("name", FORMATS)
def test_a_photograph_of_a_frame_measures_as_the_frame(name, frame, truth, tmp_path):
    colours, save = FORMATS[name]
    save(tmp_path / "plate.DAT", photographed(truth, colours))
    found, expected = analyze(tmp_path / "plate.DAT"), analyze(frame)
    left_by_blur = gaussian_filter(truth.astype(float), 1.2) > 0.5
    # JPEG keeps colour at half the resolution.
    assert (found.classes == left_by_blur).mean() > (0.95 if name == "jpeg" else 0.98)
    assert found.yellow_fraction == pytest.approx(expected.yellow_fraction, abs=0.015)
    assert found.domain_size / ZOOM == pytest.approx(expected.domain_size, rel=0.12)
    assert np.isnan(found.k_peak)


@pytest.mark.parametrize(("period", "angle"), [(16, 0), (23.7, 0.5), (50, 1.57)])
def test_stripes_give_their_period(period, angle, tmp_path):
    y, x = np.indices((300, 410))
    path = saved(tmp_path / "s.png", (x * np.cos(angle) + y * np.sin(angle)) % period < period / 2)
    found = analyze(path, pixel_size=0.5)
    assert (found.unit, found.period) == ("um", pytest.approx(period / 2, rel=0.02))
    assert found.interface_density == pytest.approx((np.cos(angle) + np.sin(angle)) / period, rel=0.1)
    assert np.isnan(found.k_hwhm)


@pytest.mark.parametrize("margin", [(14, 17, 23), (0, 0, 0), (255, 255, 255)])
def test_random_pixels_in_a_margin_give_one(margin, tmp_path):
    yellow = np.random.default_rng(1).random((300, 300)) < 0.5
    outside = np.hypot(*(np.indices(yellow.shape) - 150)) > 120
    classes = np.where(outside, 2, yellow)
    found = analyze(saved(tmp_path / "r.png", np.array([*YELLOW_BLUE[::-1], margin], "u1")[classes]))
    assert np.array_equal(found.classes, classes)
    assert np.average(found.spectrum.power, weights=found.spectrum.modes) == pytest.approx(1, abs=0.01)
    assert found.spectrum.power[20:].std() < 0.15
    assert found.interface_density == pytest.approx(0.5, abs=0.01)


def test_missing_pixels_leave_the_spectrum_alone(truth, tmp_path):
    holes = np.random.default_rng(2).random(truth.shape) < 0.4
    tifffile.imwrite(tmp_path / "holes.tif", np.where(holes, np.nan, truth))
    whole, holed = analyze(saved(tmp_path / "whole.png", truth)), analyze(tmp_path / "holes.tif")
    assert holed.spectrum.power[:20].sum() == pytest.approx(whole.spectrum.power[:20].sum(), rel=0.03)
    assert holed.interface_density == pytest.approx(whole.interface_density, rel=0.03)


@pytest.mark.parametrize("colours", [GREYS, YELLOW_BLUE])
@pytest.mark.parametrize("radius", [12, 90, None])
def test_one_domain_is_not_taken_for_light(colours, radius, tmp_path):
    y, x = np.indices((256, 256))
    truth = x > 128 if radius is None else np.hypot(x - 150, y - 140) < radius
    found = analyze(saved(tmp_path / "d.png", photographed(truth, colours).astype("u1")))
    assert (found.classes != truth).sum() < 0.05 * truth.sum()


def test_choices(tmp_path):
    levels = np.repeat(np.array([0, 100, 200, 200], "u1"), 16)[None].repeat(32, 0)
    path = saved(tmp_path / "g.png", levels)
    assert analyze(path, threshold=50).yellow_fraction == 0.75
    assert analyze(path, threshold=0.25, swap=True).yellow_fraction == 0.25
    assert analyze(path, background=10).yellow_fraction == 2 / 3
    path = saved(tmp_path / "c.png", np.array(RED_GREEN, "u1")[(levels > 0).astype(int)])
    assert [analyze(path, channels=pair).yellow_fraction for pair in (None, "G,red", (1, 2))] == [0.25, 0.75, 0.25]
    for option in ({"channels": "4"}, {"threshold": 9}, {"page": 2}, {"pixel_size": 0}, {"background": "x"}):
        with pytest.raises(InputError, match=next(iter(option)).replace("_", "-")):
            analyze(path, **option)


def test_smoothing_removes_noise(truth, tmp_path):
    tifffile.imwrite(tmp_path / "n.tif", truth + np.random.default_rng(3).normal(0, 0.4, truth.shape))
    rough, smooth = ((analyze(tmp_path / "n.tif", smooth=blur).classes == truth).mean() for blur in (0, 1.2))
    assert rough < 0.92 < 0.95 < smooth


@pytest.mark.parametrize(
    ("axes", "options"), [("TZCYX", {"imagej": True}), ("CTZYX", {"ome": True, "compression": "zlib"})]
)
def test_a_plane_of_a_stack_and_its_pixel_size(axes, options, tmp_path):
    stack = np.zeros((3, 2, 2, 32, 32), "u2")
    for time, z in np.ndindex(3, 2):
        stack[time, z, 0, :, : 4 * (1 + 2 * time + z)] = 900
    stack[:, :, 1] = 900 - stack[:, :, 0]
    record = {"axes": axes, "unit": "um", "PhysicalSizeX": 0.25, "PhysicalSizeY": 0.25}
    path = tmp_path / "stack.tif"
    tifffile.imwrite(path, np.einsum(f"TZCYX->{axes}", stack), resolution=(4, 4), metadata=record, **options)
    found = [analyze(path), analyze(path, time=3), analyze(path, time=2, z=2), analyze(path, page=6)]
    assert [8 * each.yellow_fraction for each in found] == [1, 5, 4, 6]
    assert (found[0].pixel_size, found[0].unit) == (0.25, "pixel")


@pytest.mark.parametrize("orientation", range(1, 9))
def test_exif_rotation_is_applied_and_a_screens_dpi_ignored(orientation, truth, tmp_path):
    exif = Image.Exif()
    exif[274] = orientation
    path = saved(tmp_path / "t.jpg", truth[:40, :60].astype("u1") * 255, exif=exif, dpi=(96, 96))
    with Image.open(path) as image:
        assert np.array_equal(read_image(path).channels[0], ImageOps.exif_transpose(image))
    assert read_image(path).pixel_size is None


def test_unusable_files_are_refused_with_the_cause(truth, tmp_path):
    cases = {
        saved(tmp_path / "a.png", np.full((20, 20), 90, "u1")): "uniform",
        saved(tmp_path / "b.png", np.indices((20, 20), "u1")[0] % 3): "nearly black",
        saved(tmp_path / "c.png", truth[:3]): "too small",
        saved(tmp_path / "d.png", np.zeros((20, 20, 4), "u1")): "transparent",
        tmp_path / "missing.png": "Cannot read",
    }
    for suffix in ("png", "jpg", "tif"):
        path = saved(tmp_path / f"cut.{suffix}", truth.astype("u1") * 255)
        path.write_bytes(path.read_bytes()[:2000])
        cases[path] = "truncated"
    whole = (tmp_path / "a.png").read_bytes()
    header = b"IHDR" + struct.pack(">II", 30_000, 20_000) + whole[24:29]
    (tmp_path / "huge.png").write_bytes(whole[:12] + header + struct.pack(">I", zlib.crc32(header)) + whole[33:])
    for path, cause in (cases | {tmp_path / "huge.png": "400 megapixels"}).items():
        with pytest.raises(InputError, match=cause):
            analyze(path)


@settings(derandomize=True, deadline=None, max_examples=25)
@given(st.integers(40, 120), st.integers(20, 60))
def test_a_start_is_upright_and_keeps_proportions(tmp_path_factory, width, half_height):
    y, x = np.indices((200, 400)) + 0.5
    path = saved(tmp_path_factory.mktemp("start") / "disc.png", np.hypot(x - 100, y - 60) < 50)
    cells, centres = image_start(str(path), width, 2 * half_height), lattice.positions(width, 2 * half_height)
    scale = max(400 / width, 200 / (2 * half_height * lattice.ROW_SPACING))
    distance = np.linalg.norm((centres - centres.mean(axis=(0, 1))) * scale - (-100, 40), axis=-1)
    assert cells[distance < 49].all()
    assert not cells[distance > 51].any()
