"""The process round the window: Qt's application, Ctrl-C, stray exceptions and a prompt exit."""

import gc
import os
import signal
import socket
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

# Loading LLVM holds the GIL, so it is done before there is a window to hold up.
import llvmlite.binding  # noqa: F401
from PyQt6.QtCore import QSocketNotifier, QTimer
from PyQt6.QtWidgets import QApplication

from antagon.io.scenario.presets import presets
from antagon.model.scenario import Scenario
from antagon_gui.session.session import Session
from antagon_gui.session.worker import describe_failure
from antagon_gui.widgets.theme import DARK, THEMES
from antagon_gui.window.main_window import Window
from antagon_gui.window.preferences import Preferences

_GRACE_SECONDS = 1.5
# A draw gives up the GIL hundreds of times. At Python's usual 5 ms, a compiling worker would keep it for seconds.
_SWITCH_SECONDS = 0.0002


def run_application(
    scenario: Scenario, *, play: bool, preset: str | None, threads: int | None, run: Path | None
) -> int:
    app = QApplication(["antagon"])
    preferences = Preferences.load()
    theme = THEMES.get(preferences.theme, DARK)
    theme.apply(app)
    if preset is not None and scenario.replace(seed=None) != presets()[preset].scenario.replace(seed=None):
        preset = None  # options have overridden it, so its description may not hold
    session = Session(scenario, preset=preset, threads=threads)
    window = Window(session, theme, preferences)
    status = 0

    def interrupt(number: int) -> None:
        nonlocal status
        status = 128 + number
        window.close_without_asking()
        app.exit()  # even if a dialog is open

    def begin() -> None:
        if status:
            return
        if run is None:
            session.restart()
        else:
            window.documents.show_run(run)
        session.set_playing(play)

    # Without a hook, PyQt aborts on an exception in a slot.
    sys.excepthook = lambda kind, error, traceback: window.banner.report(describe_failure("The window", error))
    _pause_garbage_collector(session)
    sys.setswitchinterval(_SWITCH_SECONDS)
    with _on_signals(interrupt):
        window.tutor.start_offering()
        window.show()
        QTimer.singleShot(0, begin)
        app.exec()
        window.close_without_asking()
        preferences.save()
        ended = window.join(_GRACE_SECONDS)
    sys.excepthook = sys.__excepthook__
    if not ended:
        # A thread is inside the compiler, and Python's own shutdown would unload LLVM from under it. Every file is
        # written under a temporary name first, so none is left broken.
        sys.stdout.flush()
        sys.stderr.flush()
        os._exit(status)
    return status


def _pause_garbage_collector(session: Session) -> None:
    """Python's collector stops every thread while it walks the libraries' objects, for a tenth of a second at a time.

    They live as long as the program. So it rests while they load, and leaves them out from then on.
    """

    def resume() -> None:
        if not gc.isenabled():
            gc.freeze()
            gc.enable()

    gc.disable()
    session.view_changed.connect(resume)
    session.failed.connect(resume)


@contextmanager
def _on_signals(act: Callable[[int], None]) -> Iterator[None]:
    """Call `act` from the event loop on Ctrl-C or a request to terminate.

    Python handles signals only while it runs. A socket wakes Qt for them, where a polling timer would never rest.
    """
    reader, writer = socket.socketpair()
    with reader, writer:
        writer.setblocking(False)
        notifier = QSocketNotifier(reader.fileno(), QSocketNotifier.Type.Read)  # type: ignore[call-overload]
        notifier.activated.connect(lambda: act(reader.recv(1)[0]))
        wakeup = signal.set_wakeup_fd(writer.fileno())
        handlers = {number: signal.signal(number, lambda *_: None) for number in (signal.SIGINT, signal.SIGTERM)}
        try:
            yield
        finally:
            for number, handler in handlers.items():
                signal.signal(number, handler)
            signal.set_wakeup_fd(wakeup)
            notifier.setEnabled(False)
