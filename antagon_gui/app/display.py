"""Whether a window can open here. Imports no Qt."""

import os
import re
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from antagon.errors import AntagonError
from antagon_gui.x_server import hold_x_server

_PROBE_SECONDS = 30
_WITHOUT_A_WINDOW = "`antagon run --movie run.mp4` works without a window."

# Debian's name for a library's package is usually libname + its major version. These are the exceptions.
_PACKAGES = {"libglib-2.0.so.0": "libglib2.0-0", "libgthread-2.0.so.0": "libglib2.0-0"}


def has_display() -> bool:
    """Whether the environment names a screen. It may still be out of reach: `checked_display` finds that out."""
    if sys.platform in ("win32", "darwin"):
        return True
    return bool(os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY"))


@contextmanager
def checked_display() -> Iterator[None]:
    """Try Qt and OpenGL while the block runs, and raise `AntagonError` at its end if they do not work.

    The trial is another process, because Qt aborts the one in which it fails. The block is for the slow imports.
    After it, the X server is held for Qt.
    """
    if not has_display():
        raise AntagonError(
            "There is no display to open the window on: neither DISPLAY nor WAYLAND_DISPLAY is set. "
            f"Run this on a desktop, or connect with `ssh -X`. {_WITHOUT_A_WINDOW}"
        )
    command = [sys.executable, "-P", "-X", "utf8", str(Path(__file__).with_name("display_probe.py"))]
    with subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, stderr=subprocess.STDOUT) as probe:
        try:
            try:
                yield
            except (ImportError, OSError):
                _check_probe(probe)  # it can say which library is missing
                raise
            _check_probe(probe)
        finally:
            probe.kill()
    hold_x_server()


def _check_probe(probe: "subprocess.Popen[bytes]") -> None:
    try:
        output, _ = probe.communicate(timeout=_PROBE_SECONDS)
    except subprocess.TimeoutExpired:
        raise AntagonError(
            f"The display did not answer within {_PROBE_SECONDS} seconds. Check the connection to it. "
            + _WITHOUT_A_WINDOW
        ) from None
    if probe.returncode:
        raise AntagonError(f"{diagnose(output.decode('utf-8', errors='replace'))} {_WITHOUT_A_WINDOW}")


def diagnose(output: str) -> str:
    """The cause and the mend, from what a failed probe printed."""
    if missing := re.search(r"(lib[\w.+-]+)\.so\.(\d+): cannot open shared object", output):
        name, version = missing.groups()
        library = f"{name}.so.{version}"
        package = _PACKAGES.get(library, f"{name.lower()}{'-' if name[-1].isdigit() else ''}{version}")
        return (
            f"The window needs the system library {library}, which is missing. On Debian or Ubuntu, "
            f"`sudo apt install {package}` adds it."
        )
    started = "Qt has started" in output  # perhaps on X, after it complained of Wayland
    if not started and ("could not connect to display" in output or "Failed to create wl_display" in output):
        name = "DISPLAY" if os.environ.get("DISPLAY") else "WAYLAND_DISPLAY"
        return (
            f"The display {os.environ.get(name)} (from {name}) does not answer, or does not let this user in. "
            "Run this on a desktop, or connect again with `ssh -X`."
        )
    last_words = output.strip().splitlines()[-1][:200].rstrip(".") if output.strip() else "no reason given"
    if chosen := os.environ.get("QT_QPA_PLATFORM"):
        last_words += f"; QT_QPA_PLATFORM is set to {chosen}, so try without it"
    if started:
        mesa = "; on Debian or Ubuntu, `sudo apt install libgl1-mesa-dri libglx-mesa0` adds a software one"
        return (
            f"The window needs OpenGL 2.1, which this display does not offer ({last_words}). Update the graphics "
            f"driver{mesa if sys.platform == 'linux' else ''}."
        )
    return f"Qt could not start ({last_words}). `antagon doctor` shows what works on this machine."
