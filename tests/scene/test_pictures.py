import shutil
import subprocess

import numpy as np
import pytest
from PIL import Image

from antagon.errors import AntagonError, InputError
from antagon.locations import bundled
from antagon_gui.scene import offscreen as pictures
from antagon_gui.scene import renderer
from antagon_gui.scene.camera import camera_for
from antagon_gui.scene.offscreen import OffscreenRenderer, save_png
from antagon_gui.scene.programs import PROGRAMS, shader_source
from antagon_gui.scene.visuals import prepare
from tests.support.scenes import monolayer, photograph, random_cells, tumor


def varied_scenes():
    ball, sheet = tumor(10), monolayer(random_cells((300, 301)))
    zooms = [(ball, 1), (ball, 6), (sheet, 1), (tumor(14), 2), (sheet, 20), (ball, 1)]
    return [(frame, camera_for(frame).zoomed(zoom, (70, 60), (151, 133))) for frame, zoom in zooms]


@pytest.mark.parametrize("limit", [(renderer, "_TILE_SAMPLES", 110), (pictures, "_PART_SIDE", 64)])
def test_tiles_leave_no_seams(gl, monkeypatch, limit):
    whole = [photograph(frame, camera, (151, 133)) for frame, camera in varied_scenes()]
    monkeypatch.setattr(*limit)
    for expected, (frame, camera) in zip(whole, varied_scenes(), strict=True):
        difference = abs(photograph(frame, camera, (151, 133)).astype(int) - expected)
        assert (difference > 3).mean() < 0.001


def test_a_picture_does_not_depend_on_those_before_it(gl):
    with OffscreenRenderer((151, 133)) as offscreen:
        for frame, camera in varied_scenes():
            assert np.array_equal(offscreen.picture(prepare(frame), camera), photograph(frame, camera, (151, 133)))


def test_a_picture_as_wide_as_8k_has_the_chosen_background(gl):
    pixels = photograph(tumor(6), size=(7680, 41), background=(1.0, 0.2, 0.0))
    assert (pixels.shape, pixels.dtype) == ((41, 7680, 3), np.uint8)
    cells = np.argwhere((pixels != (255, 51, 0)).any(axis=2))
    assert cells.mean(axis=0) == pytest.approx((20, 3840), abs=1.5)


def test_impossible_sizes_are_refused(gl):
    with pytest.raises(InputError, match="at least 1 pixel"):
        OffscreenRenderer((0, 10))


def test_a_transparent_picture_has_no_dark_fringe(gl):
    ball = tumor(6, lambda positions: positions[:, 0] < 99)
    clear = photograph(ball, background=None).astype(float)
    colour, alpha = clear[..., :3], clear[..., 3:] / 255
    edge = (alpha[..., 0] > 0) & (alpha[..., 0] < 0.6)
    assert (alpha[0, 0], alpha[100, 100]) == (0, 1)
    assert edge.sum() > 100
    fringe, body = (colour[where].mean() for where in (edge, (alpha[..., 0] > 0.6) & (alpha[..., 0] < 1)))
    assert fringe == pytest.approx(body, rel=0.15)
    on_white = photograph(ball, background=(1.0, 1.0, 1.0))
    assert abs(colour * alpha + 255 * (1 - alpha) - on_white).mean() < 1


def test_a_png_is_written_whole_or_explained(tmp_path):
    pixels = 255 * random_cells((5, 7, 3))
    save_png(tmp_path / "cells.png", pixels)
    with Image.open(tmp_path / "cells.png") as image:
        assert np.array_equal(image, pixels)
    with pytest.raises(AntagonError, match="could not be written"):
        save_png(tmp_path / "cells.png" / "inside.png", pixels)
    assert [path.name for path in tmp_path.iterdir()] == ["cells.png"]


def test_every_shader_is_used_and_opens_with_a_summary():
    used = {name for stages in PROGRAMS.values() for files in stages for name in files}
    assert used == {path.name for path in bundled("shaders").iterdir()}
    assert all(bundled("shaders", name).read_text(encoding="utf-8").startswith("// ") for name in used)


@pytest.mark.skipif(not shutil.which("glslangValidator"), reason="needs Khronos's compiler (glslang-tools)")
@pytest.mark.parametrize("name", PROGRAMS)
def test_the_reference_compiler_accepts_the_shaders_as_glsl_120(name, tmp_path):
    def links(addition=""):
        paths = [tmp_path / "program.vert", tmp_path / "program.frag"]
        for path, files in zip(paths, PROGRAMS[name], strict=True):
            path.write_text(shader_source(files) + addition, encoding="utf-8")
        return subprocess.run(["glslangValidator", "-l", *paths], check=False).returncode == 0

    assert links()
    assert not links("int newer(int bits) { return bits & 1; }")
