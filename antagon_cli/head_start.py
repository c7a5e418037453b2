"""On a first launch, another process compiles the packer and packs the tumor while the window opens and plays.

numba compiles one kernel at a time in a process. The two meet in the packing cache, where the window waits for the
shells that it needs just as it would for any other writer's.
"""

import gc
import os
import subprocess
import sys
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from typing import TYPE_CHECKING

from antagon.geometry import geometry_of
from antagon.locations import cache_folder

if TYPE_CHECKING:
    from antagon.model.scenario import Scenario

_LARGEST_RADIUS = 60
"""A few seconds' work, and 30 MB. Beyond it the user may well have chosen another scenario."""


@contextmanager
def packing_ahead(scenario: "Scenario", threads: int) -> Iterator[None]:
    with ExitStack() as stack:
        with suppress(OSError):  # the window then packs for itself, and reports what is wrong
            is_first_launch = not any(cache_folder().glob("packing-*/state.npz"))
            if geometry_of(scenario).is_packed and threads > 1 and is_first_launch:
                arguments = min(scenario.final_radius, _LARGEST_RADIUS), scenario.packing_seed
                process = subprocess.Popen(
                    [sys.executable, "-P", "-m", __name__, *map(str, arguments)],
                    stdin=subprocess.PIPE,
                    stdout=subprocess.DEVNULL,
                    stderr=subprocess.DEVNULL,
                    env=os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)},  # antagon may be running uninstalled
                )
                stack.enter_context(process)
                stack.callback(process.kill)
        yield


def _end_with_the_window() -> None:
    """However that ends, the pipe from it closes. The cache is whole at every moment."""

    def exit_on_closing() -> None:
        os.read(pipe, 1)
        os._exit(0)

    # On Windows a library that inspects stdin as it loads would hang behind the read, so the pipe is moved off stdin.
    pipe = os.dup(0)
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    threading.Thread(target=exit_on_closing, daemon=True).start()


def _cache_has_locks() -> bool:
    """Without them this process would leave a marker when killed, and look like a stale writer while it compiles."""
    from antagon.io.locks import has_byte_locks

    probe = cache_folder() / f"lock-probe-{os.getpid()}"
    probe.parent.mkdir(parents=True, exist_ok=True)
    probe.touch()
    try:
        return has_byte_locks(probe)
    finally:
        probe.unlink()


def _pack(radius: float, seed: int) -> None:
    from antagon_cli.startup import load_numba

    load_numba()
    gc.disable()  # collecting would only slow the compiler, in a process that soon ends
    from antagon.io.packing.cache import load_packing

    if _cache_has_locks():
        _end_with_the_window()
        load_packing(radius, seed, must_cache=True, threads=1)


if __name__ == "__main__":
    _pack(float(sys.argv[1]), int(sys.argv[2]))
