import numpy as np
import pytest
from PyQt6.QtCore import QEvent, QPoint, QPointF, QRectF, Qt
from PyQt6.QtGui import QMouseEvent
from PyQt6.QtWidgets import QApplication

from antagon import Scenario, Simulation
from antagon_gui.panels.plots.frontier_map import FrontierMap
from antagon_gui.panels.viewport.overlay import cell_card, parent_offset, parents_of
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

    def resting():  # the windows of parallel tests take the pointer away
        if not overlay.inspected and not viewport._hover.isActive():
            QApplication.sendEvent(canvas, QMouseEvent(QEvent.Type.MouseMove, point, point, NONE, NONE, PLAIN))
        return overlay.inspected

    user.wait(resting)
    cell = overlay.inspected.cell
    x, y = viewport.canvas.view.pixel_of(frame.positions.reshape(frame.cells.size, -1)[cell])
    assert np.hypot(x - point.x(), canvas.height() - y - point.y()) < 0.6 * viewport.canvas.view.scale
    card = cell_card(frame, cell)
    assert card[0].startswith("Mutant (yellow)" if frame.cells.ravel()[cell] else "Resident (blue)")
    assert len(card) == 7
    assert (user.pixels(viewport) != plain).any(axis=2).sum() > 5000

    user.qtbot.mouseClick(canvas, LEFT, pos=point.toPoint())
    QApplication.sendEvent(canvas, QEvent(QEvent.Type.Leave))
    assert overlay.inspected.cell == cell
    user.qtbot.mouseClick(canvas, LEFT, pos=QPoint(3, 3))
    assert overlay.inspected is None


@pytest.mark.parametrize("generation", [1, 2])
def test_a_monolayers_parents_touch_their_daughter_and_explain_its_strain(generation):
    simulation = Simulation(Scenario(size=8, sigma=4.5, seed=1))  # at this σ the majority always wins
    simulation.advance(generation - 1)
    previous = simulation.frame
    simulation.advance(1)
    frame = simulation.frame
    for cell in range(64):
        parents = parents_of(frame, cell, previous)
        assert frame.cells.flat[cell] == (sum(parents.values()) >= 2)
        assert [np.hypot(*parent_offset(frame, cell, one)) for one in parents] == pytest.approx([3**-0.5] * 3)
    assert set(parents_of(frame, 0, None).values()) == {None}


def test_a_card_asks_for_the_parents_once_and_lights_them_up_on_tiny_cells(open_window, monkeypatch):
    user = grown(open_window, size=512, generations=2, fraction=0)
    viewport, asked = user.window.viewport, []
    monkeypatch.setattr(user.session, "ask_for_parents", lambda: asked.append(user.generation))
    user.qtbot.mouseClick(viewport.canvas.native, LEFT)
    for _ in range(2):
        user.session.view_changed.emit(user.session.view)
    assert asked == [2]

    def yellow_near_the_cell():
        centre = viewport.canvas.native.rect().center()
        near = user.pixels(viewport)[centre.y() - 18 : centre.y() + 18, centre.x() - 18 : centre.x() + 18].astype(int)
        return (near[..., 0] > near[..., 2] + 100).sum()

    assert yellow_near_the_cell() == 0
    viewport.overlay.previous = Simulation(Scenario(size=512, fraction=1)).frame
    assert yellow_near_the_cell() > 60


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
