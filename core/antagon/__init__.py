"""Spatial competition of two antagonistic strains, in a monolayer or on a growing tumor.

The names in `__all__` are the public interface. The subpackages are internal and may change.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from antagon.errors import AntagonError, InputError
    from antagon.model.frame import Frame
    from antagon.model.scenario import Scenario
    from antagon.simulation.simulation import Simulation

__version__ = "0.1.0"

__all__ = ["AntagonError", "Frame", "InputError", "Scenario", "Simulation"]

# Imported on first use, so that `antagon --help` and the window do not wait for numba.
_HOMES = {
    "AntagonError": "errors",
    "Frame": "model.frame",
    "InputError": "errors",
    "Scenario": "model.scenario",
    "Simulation": "simulation.simulation",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'antagon' has no attribute {name!r}")
    return getattr(import_module(f"antagon.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
