"""`antagon doctor`"""

import platform
import tempfile
from collections.abc import Callable
from pathlib import Path

from antagon.errors import AntagonError
from antagon.version import __version__
from antagon_cli.console import report
from antagon_cli.options.common import Json, Quiet


def doctor(quiet: Quiet = False, json: Json = False) -> None:
    """Show what works on this machine, and how to mend the rest."""
    checks: dict[str, Callable[[], str]] = {
        "engines": _engines,
        "threads": _threads,
        "cache": _cache,
        "gl": _gl,
        "codecs": _codecs,
        "window": _window,
    }
    findings = {name: _finding(check) for name, check in checks.items()}
    lines = [f"antagon {__version__}, Python {platform.python_version()}, {platform.system()} {platform.machine()}"]
    for name, (works, detail) in findings.items():
        lines.append(f"{name:8} {'ok' if works else 'NO':3} " + detail.replace("\n", "\n" + " " * 13))
    summary = {name: {"ok": works, "detail": detail} for name, (works, detail) in findings.items()}
    report({"version": __version__} | summary, "\n".join(lines), as_json=json, quiet=quiet)


def _finding(check: Callable[[], str]) -> tuple[bool, str]:
    try:
        return True, check()
    except AntagonError as error:
        return False, str(error)
    except Exception as error:  # the doctor is most needed when an installation is broken
        return False, f"{type(error).__name__}: {error}. Installing antagon into a fresh environment may mend it."


def _engines() -> str:
    import llvmlite.binding
    import numba

    from antagon import Scenario, Simulation

    Simulation(Scenario(size=8, seed=0)).advance()
    return f"numba {numba.__version__} compiles for {numba.config.CPU_NAME or llvmlite.binding.get_host_cpu_name()}"


def _threads() -> str:

    from antagon.engines.runtime.threads import thread_count
    from antagon.io.capacity import free_memory, size_text

    return f"{thread_count()} by default (--threads), with {size_text(free_memory())} of memory free"


def _cache() -> str:
    from antagon.errors import InputError
    from antagon.io.capacity import size_text
    from antagon.io.outputs import check_output_folder
    from antagon.io.packing.cache import cached_packings
    from antagon.locations import cache_folder

    folder, packings = cache_folder(), cached_packings()
    try:
        check_output_folder(folder, [], overwrite=True)
    except InputError:
        raise AntagonError(
            f"{folder} cannot be written, so each run packs anew. Set ANTAGON_CACHE_DIR to a folder that can."
        ) from None
    lines = [f"{size_text(sum(packing.bytes for packing in packings))} in {folder}"]
    for packing in packings:
        extent = f"to radius {packing.radius:g}" if packing.radius else "damaged, and rebuilt when next needed"
        lines.append(f"packing seed {packing.seed}: {extent}")
    return "\n".join([*lines, "To clear it, delete the packing-* folders in it. ANTAGON_CACHE_DIR moves it."])


def _gl() -> str:
    from antagon_gui.export.hidden_context import describe_gl

    gl = describe_gl()
    return f"pictures and movies use {gl.renderer}, OpenGL {gl.version}, through {gl.source}"


def _codecs() -> str:
    import numpy as np

    from antagon_gui.export.movie import MovieWriter
    from antagon_gui.export.movie_formats import FORMATS

    for suffix in FORMATS:
        with tempfile.TemporaryDirectory() as folder, MovieWriter(Path(folder) / f"trial{suffix}", (16, 16)) as movie:
            movie.add(np.zeros((16, 16, 3), np.uint8))
    return ", ".join(tried.name for tried in FORMATS.values())


def _window() -> str:
    from antagon_gui.app.display import checked_display

    with checked_display():
        return "Qt can open a window with OpenGL"
