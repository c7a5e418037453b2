"""What the benchmark runs on, and what a process has taken of it."""

import platform
import re
import subprocess
import sys
from pathlib import Path


def describe():
    import numba
    from llvmlite import binding

    from antagon.engines.runtime.threads import thread_count

    return {
        "CPU": _cpu_model(),
        "cores": thread_count(),
        "numba target": f"{numba.config.CPU_NAME or binding.get_host_cpu_name()} (numba {numba.__version__})",
        "GL renderer": _gl_renderer(),
        "system": f"{platform.system()} {platform.machine()}, Python {platform.python_version()}",
    }


def compiled_for(cpu):
    """Unless it is told that there are no more features, numba adds the host's own to those of the named CPU."""
    return {"NUMBA_CPU_NAME": cpu, "NUMBA_CPU_FEATURES": ""}


def has_feature(name):
    from llvmlite import binding

    return binding.get_host_cpu_features().get(name, False)


def peak_bytes():
    """The most that this process, or any one that it has waited for, has held in memory."""
    if sys.platform == "win32":
        import psutil

        return psutil.Process().memory_info().peak_wset
    import resource

    peak = max(resource.getrusage(who).ru_maxrss for who in (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN))
    return peak if sys.platform == "darwin" else peak * 1024


def _cpu_model():
    if sys.platform == "darwin":
        return subprocess.check_output(["sysctl", "-n", "machdep.cpu.brand_string"], text=True).strip()
    listing = Path("/proc/cpuinfo")
    named = listing.exists() and re.search(r"model name\s*: (.*)", listing.read_text(encoding="utf-8"))
    return named[1] if named else platform.processor() or platform.machine()


def _gl_renderer():
    from antagon.errors import AntagonError
    from antagon_gui.export.hidden_context import describe_gl

    try:
        return describe_gl().renderer
    except AntagonError:
        return "none"
