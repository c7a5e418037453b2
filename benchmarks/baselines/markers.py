"""Cells as VisPy's stock spherical markers."""

from contextlib import closing, contextmanager

import numpy as np
from vispy import scene

BLUE_AND_YELLOW = np.array([[0.2, 0.4, 0.9, 1], [1, 0.8, 0.1, 1]], np.float32)


@contextmanager
def stock_markers(positions, yellow, view, app):
    """Gives a function that draws the cells a diameter wide, from the direction and at the scale of `view`."""
    with closing(scene.SceneCanvas(app=app, size=view.size, dpi=96)) as canvas:
        pixels = positions @ np.array(view.axes).T * view.scale + (view.size[0] / 2, view.size[1] / 2, 0)
        pixels[:, 1] = view.size[1] - pixels[:, 1]  # the canvas counts down from its top
        pixels[:, 2] /= -1.01 * np.abs(pixels[:, 2]).max()
        markers = scene.visuals.Markers(spherical=True, parent=canvas.scene)
        markers.set_data(pixels, size=view.scale, face_color=BLUE_AND_YELLOW[yellow], edge_width=0)
        yield lambda: canvas.render(alpha=False)
