"""An X server with no desktop on it, as `xvfb-run` starts on a cluster. It resets whenever its last client leaves."""

import shutil
import signal
import subprocess
import sys

import pytest

from tests.support.displays import NO_EGL, output_of

pytestmark = pytest.mark.skipif(sys.platform != "linux" or not shutil.which("Xvfb"), reason="needs Xvfb")

# Once the trial process has ended, the server is stalled as on a busy machine: it learns that its last client has left
# only when the next one is already waiting, and turns that one away.
BUSY_SERVER = """
import ctypes, os, signal, subprocess, sys, threading, time
from PyQt6.QtWidgets import QApplication
from antagon_gui.app.display import checked_display
from antagon_gui.export.hidden_context import describe_gl

xcb = ctypes.CDLL("libxcb.so.1")
xcb.xcb_connect.restype = ctypes.c_void_p
last_client = ctypes.c_void_p(xcb.xcb_connect(None, None))
assert not xcb.xcb_connection_has_error(last_client)
communicate = subprocess.Popen.communicate

def then_stall(process, *arguments, **options):
    output = communicate(process, *arguments, **options)
    if process.args[0] == sys.executable:
        time.sleep(0.2)  # until the server has seen the trial leave
        os.kill(server, signal.SIGSTOP)
        time.sleep(0.1)  # the signal takes effect later than it is sent
        xcb.xcb_disconnect(last_client)
        threading.Timer(1, os.kill, (server, signal.SIGCONT)).start()
        print("stalled")
    return output

subprocess.Popen.communicate = then_stall
"""


@pytest.fixture
def bare_server():
    """The process and its display."""
    with subprocess.Popen(["Xvfb", "-displayfd", "1"], stdout=subprocess.PIPE, text=True) as server:
        try:
            yield server, f":{int(server.stdout.readline())}"
        finally:
            server.terminate()
            server.send_signal(signal.SIGCONT)  # a failed test leaves it stopped


@pytest.mark.parametrize(
    ("use", "answer"),
    [
        ("with checked_display(): pass\nprint(QApplication(['antagon']).platformName())", "xcb"),
        ("print(describe_gl().source)", "Qt"),
    ],
    ids=["window", "pictures without EGL"],
)
def test_qt_starts_on_a_server_that_resets_after_the_trial(bare_server, use, answer):
    server, display = bare_server
    environment = NO_EGL | {"DISPLAY": display, "WAYLAND_DISPLAY": "", "QT_QPA_PLATFORM": "xcb"}
    script = f"server = {server.pid}{BUSY_SERVER}{use}"
    assert output_of(script, environment).splitlines() == ["stalled", answer]
