"""How soon the window is up, how long its thread is ever held, and what it uses when idle. Needs a display."""

import os
import statistics
import subprocess
import sys
import tempfile
import time

SCENES = {
    "tumor, to R = 200": {"initial_radius": 185, "final_radius": 200, "sigma": 0.2, "delta": 0.05, "fraction": 0.3},
    "monolayer, 4096²": {"size": 4096, "generations": 600, "sigma": 0.675},
}
REPORT_FIRST_PAINT = """
import os
from antagon_gui.app import launch
from antagon_gui.app.display import checked_display
from contextlib import contextmanager

@contextmanager
def then_watch():
    with checked_display():
        yield
    from antagon_gui.window.main_window import Window
    Window.paintEvent = lambda window, event: os._exit(0)

launch.checked_display = then_watch
import antagon_cli
antagon_cli.main()
"""


def seconds_to_open():
    began = time.perf_counter()
    subprocess.run([sys.executable, "-c", REPORT_FIRST_PAINT], check=True)
    return time.perf_counter() - began


def watch(scene):
    """Play a scene in the real application, going through its views and back in time, with a 1 ms heartbeat."""
    from PyQt6.QtCore import QEvent, Qt, QTimer

    from antagon import Scenario
    from antagon_gui.app import application
    from antagon_gui.scene.look import Look

    class Watched(application.Window):
        def __init__(self, *arguments):
            self.drawing, self.holds, self.draws, self.beat = 0.0, [], [0.0], None
            super().__init__(*arguments)
            self.steps = self.script()
            self.heart = QTimer(self)
            self.heart.setTimerType(Qt.TimerType.PreciseTimer)
            self.heart.timeout.connect(self.listen)
            self.heart.start(1)

        def event(self, event):
            began = time.perf_counter()
            handled = super().event(event)
            if event.type() == QEvent.Type.UpdateRequest:
                self.draws.append(time.perf_counter() - began)
                self.drawing += self.draws[-1]
            return handled

        def listen(self):
            now = time.perf_counter()
            if self.beat is not None:
                self.holds.append(now - self.beat - self.drawing)
            self.beat, self.drawing = now, 0.0
            next(self.steps, None)

        def script(self):
            session = self.session
            while session.view is None or not session.view.finished:
                yield
            for view in Look.views_of(session.view.frame)[::-1]:
                session.set_look(Look(view))
                while session.view.drawable.look.view != view:
                    yield
            session.seek(5)
            while session.view.frame.generation != 5:
                yield
            self.heart.stop()
            print(
                f"{scene}: held for at most {1000 * max(self.holds):.0f} ms, and over 50 ms "
                f"{sum(hold > 0.05 for hold in self.holds)} times; the longest draw took {max(self.draws):.2f} s"
            )
            self.docks["Survival"].hide()  # its ensemble goes on sharpening for a while
            QTimer.singleShot(3000, self.rest)

        def rest(self):
            began = time.process_time()

            def report():
                print(f"{scene}: {(time.process_time() - began) / 2:.1%} of a core when idle")
                self.close_without_asking()

            QTimer.singleShot(2000, report)

    application.Window = Watched
    application.run_application(Scenario(seed=1, **SCENES[scene]), play=True, preset=None, threads=None, run=None)


if __name__ == "__main__":
    if len(sys.argv) > 1:
        watch(sys.argv[1])
    else:
        with tempfile.TemporaryDirectory() as settings:
            os.environ["ANTAGON_CONFIG_DIR"] = settings
            print(f"The window is up in {statistics.median(seconds_to_open() for _ in range(5)):.2f} s", flush=True)
            for scene in SCENES:
                subprocess.run([sys.executable, __file__, scene], check=True)
