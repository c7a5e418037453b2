import time

import numpy as np
import pytest
from vispy.util import keys

from antagon_gui.scene.camera import camera_for
from antagon_gui.scene.canvas import CellCanvas
from antagon_gui.scene.detail import ROUGHEST, LevelOfDetail
from antagon_gui.scene.look import Look
from antagon_gui.scene.visuals import prepare
from tests.support.scenes import monolayer, random_cells, tumor


@pytest.fixture
def canvas(gl):
    canvas = CellCanvas(app=gl.app, size=(300, 200))
    yield canvas
    canvas.close()


def drag(canvas, button, modifiers=()):
    """20 pixels to the right and 10 up, by the calls through which VisPy's backends report the mouse."""
    common = {"button": button, "buttons": [button], "modifiers": modifiers}
    canvas._backend._vispy_mouse_press(pos=(100, 100), **common)
    canvas._backend._vispy_mouse_move(pos=(120, 90), **common)
    canvas._backend._vispy_mouse_release(pos=(120, 90), **common)


def place_of(canvas, point):
    return canvas.camera.view(canvas.drawable.frame, canvas.size).pixel_of(point)


def test_the_surface_of_a_tumor_follows_a_left_drag(canvas):
    canvas.show_cells(prepare(tumor(8)))
    drag(canvas, 1)
    assert place_of(canvas, (0, 0, 8)) == pytest.approx((170, 110), abs=0.5)
    assert place_of(canvas, (0, 0, 0)) == pytest.approx((150, 100))


@pytest.mark.parametrize(
    ("flat", "button", "modifiers"), [(True, 1, ()), (False, 2, ()), (False, 3, ()), (False, 1, (keys.SHIFT,))]
)
def test_other_drags_move_the_cells_with_the_pointer(canvas, flat, button, modifiers):
    canvas.show_cells(prepare(monolayer(random_cells((20, 20))) if flat else tumor(8)))
    before = place_of(canvas, (3, 4))
    drag(canvas, button, modifiers)
    assert place_of(canvas, (3, 4)) - before == pytest.approx((20, 10))


def test_the_wheel_zooms_at_the_pointer_within_limits_and_a_double_click_fits(canvas):
    frame = tumor(8)
    canvas.fit(20)
    canvas.show_cells(prepare(frame))
    x, y = place_of(canvas, (3, 4))
    for notches, span in [(100, 3), (-100, 4 * camera_for(frame, 20).span[0])]:
        canvas.events.mouse_wheel(pos=(x, 200 - y), delta=(0, notches))
        assert canvas.camera.span[0] == pytest.approx(span)
        assert place_of(canvas, (3, 4)) == pytest.approx(np.array([x, y]))
    canvas.events.mouse_double_click(pos=(5, 5), button=1)
    assert canvas.camera == camera_for(frame, 20)


def test_the_camera_is_kept_until_the_layout_changes(canvas):
    sheets = [monolayer(random_cells((20, width))) for width in (20, 20, 30)]
    for frame, refits in zip([tumor(6), tumor(7), *sheets], [True, False, True, False, True], strict=True):
        canvas.camera = moved = canvas.camera.panned(5, 5, canvas.size)
        canvas.show_cells(prepare(frame))
        assert canvas.camera == (camera_for(frame) if refits else moved)


def test_a_tool_can_have_the_left_button_and_then_the_right_one_turns(canvas):
    canvas.show_cells(prepare(tumor(8)))
    canvas.left_drag_enabled, changes = False, []
    canvas.events.camera_changed.connect(changes.append)
    drag(canvas, 1)
    assert changes == []
    time.sleep(0.02)  # VisPy drops a move that follows another within 10 ms
    drag(canvas, 2)
    assert len(changes) == 1
    assert canvas.view.pixel_of([(0, 0, 8), (0, 0, 0)]) == pytest.approx(np.array([(170, 110), (150, 100)]), abs=0.5)


def test_the_camera_faces_a_new_cut_and_stays_while_the_plane_slides(canvas):
    frame = tumor(8)
    canvas.show_cells(prepare(frame))
    canvas.show_cells(prepare(frame, Look("slice", slice_normal=(0, -1, 0))))
    assert canvas.camera.axes[2][1] < -0.9
    canvas.set_viewpoint("back")
    canvas.show_cells(prepare(frame, Look("slice", slice_normal=(0, -1, 0), slice_offset=3)))
    assert canvas.camera.axes[2] == pytest.approx((0, 1, 0))


def test_the_space_time_box_follows_a_drag_and_time_stays_upright(canvas):
    canvas.show_cells(prepare(monolayer(random_cells((20, 20))), Look("space-time")))
    near = 5 * np.array(canvas.camera.axes[2])
    drag(canvas, 1)
    assert (place_of(canvas, near) > (151, 101)).all()
    assert place_of(canvas, (0, 0, 5))[0] == pytest.approx(150)


@pytest.mark.parametrize(("full", "settled"), [(0.02, 0), (0.1, 1), (0.25, 2), (100, ROUGHEST)])
def test_detail_drops_only_as_far_as_the_frame_time_needs(full, settled):
    pace, chosen = LevelOfDetail(), []
    for _ in range(9):
        chosen.append(pace.roughness)
        pace.record(chosen[-1], full / 2.5 ** chosen[-1])
    assert chosen[-3:] == [settled] * 3


def test_a_still_picture_is_rough_only_while_the_full_one_would_freeze_the_window():
    pace = LevelOfDetail()
    assert pace.still_roughness("see-through", 10**7) == 0
    pace.record_still("see-through", 10**7, 0, 6.0)
    assert pace.still_roughness("see-through", 10**7) == 2
    assert pace.still_roughness("see-through", 10**6) == pace.still_roughness("surface", 10**7) == 0
    pace.record_still("see-through", 10**7, 2, 0.1)
    assert pace.still_roughness("see-through", 10**7) == 0
