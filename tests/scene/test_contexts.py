"""Each kind of GL context, in a process of its own: a process chooses its display and its EGL only once."""

import sys

import pytest

from tests.support.displays import NO_EGL, output_of

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="chooses between EGL and X11")
NO_DISPLAY = {"DISPLAY": "", "WAYLAND_DISPLAY": ""}

PICTURE = """
import sys
from antagon.errors import AntagonError
from antagon_gui.export.hidden_context import describe_gl, hidden_context
from tests.support.scenes import looks_yellow, monolayer, photograph, random_cells
try:
    description = describe_gl()
except AntagonError as error:
    sys.exit(print(error))
assert description.vendor and description.renderer and description.version
with hidden_context():
    assert 0.2 < looks_yellow(photograph(monolayer(random_cells((20, 20))))).mean() < 0.5
print(description.source, "PyQt6" in sys.modules)
"""

DENSE_SCREEN = """
import numpy as np
from PyQt6.QtTest import QTest
from antagon_gui.scene.canvas import CellCanvas
from antagon_gui.scene.visuals import prepare
from tests.support.scenes import monolayer, photograph, random_cells, tumor
canvas = CellCanvas(app="pyqt6", size=(150, 100), show=True)
assert QTest.qWaitForWindowExposed(canvas.native)
for frame in tumor(6), monolayer(random_cells((10, 10))):
    canvas.show_cells(prepare(frame))
    expected = photograph(frame, canvas.camera, (300, 200), canvas=canvas, samples=1)
    image = canvas.native.grabFramebuffer()
    shown = np.frombuffer(image.constBits().asstring(image.sizeInBytes()), np.uint8).reshape(200, 300, 4)
    assert abs(shown[..., 2::-1].astype(int) - expected).max() <= 1
QTest.qWait(150)
draws = []
canvas.events.draw.connect(draws.append)
canvas.fit()
canvas.show_cells(canvas.drawable)
QTest.qWait(100)
idle = len(draws)
canvas.camera = canvas.camera.panned(5, 0, canvas.size)
while len(draws) == idle:
    QTest.qWait(10)
print(idle)
"""

SLOW_MACHINE = """
from PyQt6 import sip
from PyQt6.QtTest import QTest
from antagon_gui.scene import detail
from antagon_gui.scene.canvas import CellCanvas
from antagon_gui.scene.visuals import prepare
from tests.support.scenes import tumor
detail.FRAME_SECONDS = 1e-9
canvas = CellCanvas(app="pyqt6", size=(150, 100), show=True)
assert QTest.qWaitForWindowExposed(canvas.native)
canvas.show_cells(prepare(tumor(12)))
full = canvas.native.grabFramebuffer()
for step in (5, -5, 5, -5):
    canvas.glide(canvas.camera.panned(step, 0, canvas.size))
    rough = canvas.native.grabFramebuffer()
assert rough != full
draws = []
canvas.events.draw.connect(draws.append)
while not draws:
    QTest.qWait(10)
draws.clear()
QTest.qWait(400)
print(len(draws), canvas.native.grabFramebuffer() == full)
canvas.glide(canvas.camera.panned(5, 0, canvas.size))
canvas.native.grabFramebuffer()
sip.delete(canvas.native)  # with a rest still to come
QTest.qWait(600)
"""

FORKED_POOL = """
import multiprocessing, sys
from antagon import AntagonError
from antagon_gui import render
from tests.support.scenes import monolayer, random_cells
frame = monolayer(random_cells((20, 20)))
def in_a_pool(method):
    with multiprocessing.get_context(method).Pool(1) as pool:
        return pool.apply_async(render, (frame, f"~/{method}.png"), {"size": 64, "overwrite": True}).get(30)
in_a_pool("fork")
render(frame, "~/parent.png", size=64)
in_a_pool("spawn")
try:
    in_a_pool("fork")
except AntagonError as error:
    print(error)
"""


def test_egl_needs_no_display_and_no_qt():
    assert output_of(PICTURE, NO_DISPLAY) == "EGL False"


def test_a_hidden_window_stands_in_for_egl():
    assert output_of(PICTURE, NO_EGL, needs_display=True) == "Qt True"


@pytest.mark.parametrize(("display", "cause"), [("", "there is no display"), ("nonsense", "cannot be opened")])
def test_with_neither_the_message_names_the_cause_and_the_mend(display, cause):
    message = output_of(PICTURE, NO_DISPLAY | NO_EGL | {"DISPLAY": display})
    assert cause in message
    assert "apt install libegl1" in message


def test_a_pool_draws_unless_it_was_forked_after_drawing_and_then_it_is_told_to_spawn(tmp_path):
    assert "spawn" in output_of(FORKED_POOL, NO_DISPLAY | {"HOME": str(tmp_path)})
    assert {path.name for path in tmp_path.glob("*.png")} == {"fork.png", "parent.png", "spawn.png"}


def test_the_canvas_uses_every_pixel_of_a_dense_screen_and_rests_when_idle():
    assert output_of(DENSE_SCREEN, {"QT_SCALE_FACTOR": "2"}, needs_display=True) == "0"


def test_a_slow_machine_draws_roughly_while_the_camera_moves_and_in_full_at_rest():
    assert output_of(SLOW_MACHINE, {}, needs_display=True) == "0 True"
