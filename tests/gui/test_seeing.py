import numpy as np
import pytest
from PyQt6.QtCore import QEvent, QPoint, QPointF, QRectF, Qt
from PyQt6.QtGui import QMouseEvent
from PyQt6.QtWidgets import QApplication

from antagon_gui.panels.plots.frontier_map import FrontierMap
from antagon_gui.panels.viewport.overlay import cell_card
from antagon_gui.panels.viewport.view_controls import ViewControls
from antagon_gui.widgets.chart.drawing import place

LEFT, NONE, PLAIN = Qt.MouseButton.LeftButton, Qt.MouseButton.NoButton, Qt.KeyboardModifier.NoModifier


def yellow_share(pixels):
    red, _, blue = pixels.astype(int).transpose(2, 0, 1)
    return (red > blue + 60).sum() / (abs(red - blue) > 60).sum()


def grown(open_window, **options):
    user = open_window(**options)
    user.press(Qt.Key.Key_Space)
    user.wait_for_generation(user.session.scenario.generations)
    return user


@pytest.mark.parametrize("options", [{"size": 16, "generations": 3}, {"initial_radius": 6, "generations": 2}])
def test_the_card_of_the_cell_under_the_pointer(open_window, options):
    user = grown(open_window, **options)
    viewport, frame = user.window.viewport, user.session.view.frame
    canvas, overlay = viewport.canvas.native, viewport.overlay
    point = QPointF(canvas.rect().center() + QPoint(31, -17))
    plain = user.pixels(viewport).copy()
    QApplication.sendEvent(canvas, QMouseEvent(QEvent.Type.MouseMove, point, point, NONE, NONE, PLAIN))
    user.wait(lambda: overlay.inspected)
    cell = overlay.inspected.cell
    x, y = viewport.canvas.view.pixel_of(frame.positions.reshape(frame.cells.size, -1)[cell])
    assert np.hypot(x - point.x(), canvas.height() - y - point.y()) < 0.6 * viewport.canvas.view.scale
    card = cell_card(frame, cell)
    assert card[0].startswith("Yellow" if frame.cells.ravel()[cell] else "Blue")
    assert len(card) == 7
    assert (user.pixels(viewport) != plain).any(axis=2).sum() > 5000

    user.qtbot.mouseClick(canvas, LEFT, pos=point.toPoint())
    QApplication.sendEvent(canvas, QEvent(QEvent.Type.Leave))
    assert overlay.inspected.cell == cell
    user.qtbot.mouseClick(canvas, LEFT, pos=QPoint(3, 3))
    assert overlay.inspected is None


def test_each_view_and_colouring_has_a_key_and_changes_the_picture(open_window):
    user = grown(open_window, initial_radius=6, generations=5)
    pictures = [user.pixels().copy()]
    for key, look in {"2": "wedge", "4": "see-through", "3": "slice", "7": "birth", "8": "founder"}.items():
        user.press(Qt.Key(ord(key)))
        user.wait(lambda look=look: look in vars(user.session.view.drawable.look).values())
        pictures.append(user.pixels().copy())
        assert (pictures[-1] != pictures[-2]).any(axis=2).mean() > 0.1
    plane = user.window.findChild(ViewControls).plane
    user.qtbot.keyClick(plane, Qt.Key.Key_PageDown)
    user.wait(lambda: user.session.view.drawable.look.slice_offset == -10)
    assert (user.pixels() != pictures[-1]).any(axis=2).mean() > 0.1


def test_the_map_shows_a_sector_that_the_view_hides(open_window):
    user = open_window(initial_radius=12, disc_radius=9)
    user.press(Qt.Key.Key_2, Qt.KeyboardModifier.ControlModifier)  # from the back
    assert yellow_share(user.pixels()[:-80]) == 0
    panel = user.window.findChild(FrontierMap)
    panel.parentWidget().show()
    panel.parentWidget().raise_()
    user.wait(lambda: panel.caption.text().startswith("Generation 0"))
    for page in (QRectF(0, 0, 300, 900), QRectF(0, 0, 900, 200)):
        [placed] = place(panel.figure(), page)
        assert placed.box.width() == pytest.approx(2 * placed.box.height())
    assert yellow_share(user.pixels(panel.sheet)) == pytest.approx(user.session.view.yellow_fraction, abs=0.02)
    assert np.mean([row[-1] for row in panel.table().rows]) == pytest.approx(
        user.session.view.yellow_fraction, abs=0.01
    )
