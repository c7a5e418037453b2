"""Films the real window for the README. It needs a display: xvfb-run -a .venv/bin/python scripts/readme_animation.py"""

import math
from pathlib import Path

import numpy as np
from PyQt6.QtGui import QImage
from PyQt6.QtTest import QTest
from PyQt6.QtWidgets import QApplication

from antagon.io.scenario.presets import preset_named
from antagon_gui.export.movie import MovieWriter
from antagon_gui.scene.look import Look
from antagon_gui.session.session import Session
from antagon_gui.widgets.theme import DARK
from antagon_gui.window.main_window import Window

SIZE = (1024, 640)
SCENES = [("surface", range(0, 51, 5), 0), ("see-through", [50] * 7, 0.16), ("wedge", [50] * 3, 0)]
"""The view, the generation of each picture, and the turn between two."""


def picture(window):
    image = window.grab().toImage().convertToFormat(QImage.Format.Format_RGB888)
    return np.frombuffer(image.constBits().asstring(image.sizeInBytes()), np.uint8).reshape(SIZE[1], SIZE[0], 3)


def main():
    app = QApplication([])
    DARK.apply(app)
    session = Session(preset_named("tumor").scenario.replace(seed=4), preset="tumor")
    window, pictures = Window(session, DARK), []
    window.resize(*SIZE)
    window.show()
    session.restart()
    session.set_speed(math.inf)
    QTest.qWait(8000)  # for the survival plot
    for view, generations, turn in SCENES:
        session.set_look(Look(view))
        for generation in generations:
            session.seek(generation)
            while not (session.view and session.is_current(session.view) and session.view.look.view == view):
                QTest.qWait(50)
            canvas = window.viewport.canvas
            canvas.camera = canvas.camera.orbited(turn, 0)
            QTest.qWait(600)
            pictures.append(picture(window))
    window.close_without_asking()
    window.join(60)
    with MovieWriter(Path(__file__).parents[1] / "docs" / "images" / "window.gif", SIZE, fps=3) as movie:
        movie.choose_palette(pictures[::5])
        for each in pictures:
            movie.add(each)


if __name__ == "__main__":
    main()
