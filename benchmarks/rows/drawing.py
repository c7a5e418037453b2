"""A picture of the largest tumor, as the window shows it at rest. Both sides read their pixels back."""

from contextlib import contextmanager

import antagon
from benchmarks.checkouts import moved
from benchmarks.measuring import alternate, row, seconds

SIZE = (900, 900)


@contextmanager
def painters():
    """Two functions that each give a picture of the same cells: antagon's, and VisPy's stock one."""
    from antagon_gui.scene.camera import camera_for
    from antagon_gui.scene.canvas import worth_smoothing
    from benchmarks.baselines.markers import stock_markers

    prepare = moved("antagon_gui.scene.visuals", "antagon_gui.scene.drawable").prepare
    pictures = moved("antagon_gui.scene.offscreen", "antagon_gui.scene.pictures")
    renderer = getattr(pictures, "OffscreenRenderer", None) or pictures.Photographer
    simulation = antagon.Simulation(antagon.Scenario(initial_radius=10, final_radius=200, seed=0))
    simulation.advance(simulation.scenario.generations)
    frame = simulation.frame
    drawable, camera, outer = prepare(frame), camera_for(frame), frame.outer_shell(2)
    with (
        moved("antagon_gui.export.hidden_context", "antagon_gui.hidden_context").hidden_context() as canvas,
        renderer(SIZE, canvas, samples=2 if worth_smoothing(drawable) else 1) as offscreen,
        stock_markers(frame.positions[outer], frame.cells[outer], camera.view(frame, SIZE), canvas.app) as stock,
    ):
        yield lambda: offscreen.picture(drawable, camera), stock


@row("Drawing R = 200, 900 × 900", "frames/s", baseline="VisPy's Markers", at_least=8)
def draw():
    with painters() as (ours, stock):
        ours(), stock()
        return alternate(lambda: 1 / seconds(ours), lambda: 1 / seconds(stock), 5)
