from dataclasses import replace

import numpy as np
import pytest

from antagon.errors import InputError
from antagon.model.brush import describe
from antagon.model.strains import BLUE, YELLOW
from antagon_gui.export.settings import Settings
from antagon_gui.scene import palette
from antagon_gui.scene.annotations import annotated, legend_lines
from antagon_gui.scene.camera import camera_for
from antagon_gui.scene.look import VIEWS, Look
from antagon_gui.scene.offscreen import OffscreenRenderer
from antagon_gui.scene.visuals import prepare
from tests.support.scenes import colours_at, looks_yellow, monolayer, random_cells, tumor

SIZE = (160, 160)
FOUNDER = Look(colouring="founder")

BIRTH = palette.shades((BLUE, YELLOW), "birth")


def picture(drawable):
    with OffscreenRenderer(SIZE) as offscreen:
        return offscreen.picture(drawable, camera_for(drawable.frame, look=drawable.look))


def test_yellow_is_warm_and_blue_cool_and_later_is_lighter():
    for table in BIRTH, palette.shades((BLUE, YELLOW), "founder"):
        assert looks_yellow(table[1]).all()
        assert not looks_yellow(table[0]).any()
    assert (np.diff(BIRTH**2.2 @ (0.2126, 0.7152, 0.0722)) > 0).all()


def test_a_cell_has_the_colour_that_the_legend_gives_for_its_birth():
    frame, look = replace(tumor(12), initial_radius=4, generation=8), Look("slice", "birth")
    chosen, legend = prepare(frame, look).chosen, palette.legend(look, frame)
    assert legend.ends == (0, 8)
    for tint, index in zip(chosen.cells[::9, 3], chosen.indices[::9], strict=True):
        cell = describe(frame, index)
        colour = (-1 - int(tint)) // np.array([1, 128, 128**2]) % 128 / 127
        assert colour == pytest.approx(legend.entries[legend.strains.index(cell.strain)][1][cell.born], abs=0.03)


@pytest.mark.parametrize("view", VIEWS)
def test_clones_differ_in_every_view_and_the_strains_can_still_be_read(gl, view):
    frame = tumor(9, lambda positions: positions[:, 1] > 0)
    clones = (frame.positions[:, 0] > 0).astype(np.int32)
    plain, one, two = (
        picture(prepare(frame, Look(view, "founder"), founders)) for founders in (None, 0 * clones, clones)
    )
    assert (looks_yellow(two) == looks_yellow(plain)).mean() > 0.96
    changed = abs(one.astype(int) - two).max(axis=2) > 10
    assert changed[:, 90:].mean() > 0.1
    assert not changed[:, :20].any()


def test_a_monolayer_shows_each_clone_in_one_colour(gl):
    frame = monolayer(np.ones((8, 8), np.uint8))
    founders = random_cells((8, 8)).astype(np.int32) * -2
    pixels = picture(prepare(frame, FOUNDER, founders))
    colours = colours_at(pixels, camera_for(frame).view(frame, SIZE).pixel_of(frame.positions)).astype(int)
    np.testing.assert_array_equal(abs(colours - colours[0, 0]).max(axis=2) < 16, founders == founders[0, 0])


def test_clones_smaller_than_a_pixel_blend_without_moire(gl):
    frame = monolayer(np.ones((1024, 1024), np.uint8))
    pixels = picture(prepare(frame, FOUNDER, np.arange(1024**2, dtype=np.int32).reshape(1024, 1024)))[30:130, 30:130]
    assert looks_yellow(pixels).all()
    assert pixels.std(axis=(0, 1)).max() < 7


def test_a_look_keeps_what_applies_to_the_frame():
    sheet = monolayer(random_cells((4, 4)))
    assert Look("wedge", "birth").suited_to(sheet) == Look()
    assert Look("space-time", "birth").suited_to(tumor(5)) == Look(colouring="birth")
    assert FOUNDER.suited_to(sheet) == FOUNDER
    assert FOUNDER.suited_to(monolayer(sheet.cells.astype(np.float32))) == Look()
    assert prepare(sheet, FOUNDER).look == Look()


def test_the_legend_of_a_picture_follows_the_colouring():
    blank, options = np.zeros((400, 600, 3), np.uint8), {"scale_bar": False, "caption": False, "legend": True}
    for colouring, shown in ("strain", False), ("birth", True):
        pixels = annotated(blank, tumor(5), 1, (0, 0, 0), **options, look=Look(colouring=colouring))
        assert (abs(pixels - 255 * BIRTH[1, 0]).max(axis=2) < 9).any() == shown


@pytest.mark.parametrize(
    "look",
    [*map(Look, VIEWS), Look("wedge", "birth"), Look("see-through", "birth"), Look("slice", slice_offset=9)],
    ids=str,
)
def test_the_legend_names_the_initial_tumor_just_where_it_is_drawn(gl, look):
    grown = replace(tumor(12, lambda positions: positions[:, 0] > 9), initial_radius=5, generation=7)
    drawable = prepare(grown, look)
    marked = False
    if look.needs_interior:  # the same cells, with no growth to set the initial tumor apart
        unmarked = replace(drawable, chosen=replace(drawable.chosen, initial_radius=grown.radius))
        marked = not np.array_equal(picture(drawable), picture(unmarked))
    assert ("initial tumor" in dict(palette.legend(look, grown).entries)) == marked
    assert "initial tumor" not in dict(palette.legend(look, tumor(12)).entries)


def test_the_legend_gives_each_strain_its_role_and_its_share():
    sheet = monolayer(np.tile(np.uint8([1, 0, 0, 0]), (4, 1)))
    assert legend_lines(Look(), sheet)[0] == ["mutant (yellow) 25.0%", "resident (blue) 75.0%"]
    lines, _ = legend_lines(Look("see-through"), tumor(6, lambda positions: positions[:, 0] > 99))
    assert lines == ["mutant (yellow) 0.0%", "resident (blue) as glass 100.0%"]


def test_a_slice_is_chosen_by_options():
    settings = Settings.from_options(view="slice", colouring="birth", slice_normal="0,-2,0", slice_offset=3)
    assert settings.look == Look("slice", "birth", (0, -1, 0), 3)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"slice_offset": 1}, "Add --view slice"),
        ({"view": "slice", "slice_normal": "0,0,0"}, "not all 0"),
        ({"view": "slice", "slice_normal": "1,x"}, "X,Y,Z"),
        ({"view": "slice", "slice_offset": float("nan")}, "offset"),
        ({"colouring": "clone"}, "founder"),
    ],
)
def test_a_bad_look_is_refused(options, message):
    with pytest.raises(InputError, match=message):
        Settings.from_options(**options)
