"""The window as a process of its own."""

import json
import signal
import subprocess
import sys

import pytest

from antagon_gui.app.display import diagnose

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="displays and signals are set up in Linux's way")

# Says what the window is busy with, so that a test can interrupt it at the right moment.
LAUNCH = """
import sys
from antagon import AntagonError, Scenario
from antagon_gui.app.launch import launch

def watch():
    from antagon_gui.session.session import Session
    restart = Session.restart
    def announce(session, *arguments):
        print("numba" in sys.modules, flush=True)
        session.activity.connect(lambda activity: activity and print(activity.task, flush=True))
        session.view_changed.connect(lambda view: print("Generation", view.frame.generation, flush=True))
        restart(session, *arguments)
    Session.restart = announce

if len(sys.argv) > 1:
    watch()
try:
    sys.exit(launch(Scenario(**eval(sys.argv[-1] if len(sys.argv) > 1 else "{}")), play=True))
except AntagonError as error:
    sys.exit(f"refused: {error}")
"""

ANNOUNCE_VIEWS = """
from antagon_gui.session.session import Session
open_run = Session.open_run
def announce(session, path):
    session.view_changed.connect(lambda view: print(view.frame.generation, flush=True))
    open_run(session, path)
Session.open_run = announce
"""


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"DISPLAY": ""}, "There is no display"),
        ({"DISPLAY": "/nowhere/socket:0"}, "does not answer"),
        ({"QT_XCB_GL_INTEGRATION": "none"}, "needs OpenGL 2.1"),
        ({"VISPY_GL_LIB": "libm.so.6"}, "needs OpenGL 2.1"),
        ({"QT_QPA_PLATFORM": "offscreen"}, "QT_QPA_PLATFORM is set to offscreen"),
    ],
    ids=["no display", "dead display", "no GL", "GL for Qt alone", "offscreen"],
)
def test_a_display_that_cannot_work_is_refused_without_an_abort(qapp, environment, changes, words):
    environment |= {"WAYLAND_DISPLAY": "", **changes}
    done = subprocess.run([sys.executable, "-c", LAUNCH], env=environment, capture_output=True, text=True, timeout=120)
    assert done.returncode == 1
    assert done.stderr.startswith("refused: ")
    assert words in done.stderr


@pytest.mark.parametrize(
    ("library", "package"),
    [("libxcb-cursor.so.0", "libxcb-cursor0"), ("libEGL.so.1", "libegl1"), ("libdbus-1.so.3", "libdbus-1-3")],
)
def test_a_missing_library_is_named_with_its_package(library, package):
    output = f"could not connect to display :0\n{library}: cannot open shared object file: No such file or directory"
    assert f"`sudo apt install {package}`" in diagnose(output)


@pytest.mark.parametrize(
    ("options", "moment", "cold"),
    [
        ({"size": 64, "generations": 10**6}, "Generation", False),
        ({"initial_radius": 150, "packing_seed": 42}, "Packing", False),
        ({"initial_radius": 5, "packing_seed": 43}, "Compiling", True),
    ],
    ids=["running", "packing", "compiling"],
)
def test_ctrl_c_closes_the_window_cleanly(qapp, environment, tmp_path, options, moment, cold):
    if cold:
        environment["NUMBA_CACHE_DIR"] = str(tmp_path)
    command = [sys.executable, "-c", LAUNCH, repr(options)]
    with subprocess.Popen(command, env=environment, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as app:
        try:
            assert app.stdout.readline() == "False\n", "the window must not wait for numba"
            assert any(line.startswith(moment) for line in app.stdout)
            app.send_signal(signal.SIGINT)
            _, errors = app.communicate(timeout=30)
        finally:
            app.kill()
    assert (app.returncode, errors) == (130, "")


def test_the_command_opens_a_runs_folder_and_remembers_it_after_a_request_to_terminate(qapp, environment, tmp_path):
    program = [sys.executable, "-c", "import sys, antagon_cli; sys.exit(antagon_cli.main())"]
    environment["ANTAGON_CONFIG_DIR"] = str(tmp_path)
    (tmp_path / "window.json").write_text('{"theme": "pink", "layout": 7}', encoding="utf-8")
    run = ["run", "--size", "16", "--generations", "7", "--out", tmp_path / "run"]
    subprocess.run([*program, *run], env=environment, check=True, capture_output=True)
    program[-1] = ANNOUNCE_VIEWS + program[-1]
    with subprocess.Popen(
        [*program, "gui", tmp_path / "run"], env=environment, stdout=subprocess.PIPE, text=True
    ) as app:
        try:
            assert app.stdout.readline() == "7\n"
            app.terminate()
            assert app.wait(30) == 128 + signal.SIGTERM
        finally:
            app.kill()
    assert json.loads((tmp_path / "window.json").read_bytes())["recent"] == [str(tmp_path / "run" / "run.h5")]
