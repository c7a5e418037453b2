"""Spatial competition of two antagonistic strains, in a monolayer, among demes or on a growing tumor.

A `Scenario` describes a run. `Simulation` advances it in memory, and `run_scenario` stores it. `survival`, `coarsening`
and `times` average over many runs. Lengths are in cell diameters and times in generations.

Several functions share these arguments:

- `threads`: how many cores to use, by default all. Results do not depend on it.
- `progress`: a function that is called as `progress(task, done, total)` during long work. A total of 0 is unknown. It
  may raise an exception to stop the work. Without one, a notebook shows a bar.
- `overwrite`: replace existing results, which are otherwise refused.

`load_scenario` reads a file or one of `presets()`. `infer` fits the model to an experiment, and `ancestry`
gives the family tree of cells. The results of studies and fits have `plot(ax=None)` and `to_pandas()`.

The names in `__all__` are the public interface. The subpackages, apart from `theory`, are internal and may change.
"""

from functools import cache
from importlib import import_module
from typing import TYPE_CHECKING, Any

from antagon.version import __version__ as __version__

if TYPE_CHECKING:
    from antagon import theory
    from antagon.errors import AntagonError, InputError
    from antagon.io.export import export_cells
    from antagon.io.run_file.reader import Run, open_run
    from antagon.io.scenario.loading import load_scenario, presets
    from antagon.model.frame import Frame
    from antagon.model.scenario import Scenario
    from antagon.simulation.simulation import Simulation
    from antagon.studies.analyze import Analysis, analyze
    from antagon.studies.ancestry import ancestry
    from antagon.studies.coarsening.result import Coarsening
    from antagon.studies.coarsening.study import coarsening, coarsening_sweep
    from antagon.studies.fit import fit_survival
    from antagon.studies.inference import Inference, infer
    from antagon.studies.runs import resume_run, run_scenario
    from antagon.studies.survival import Survival, survival, survival_sweep
    from antagon.studies.time_lapse import TimeLapse, analyze_series
    from antagon.studies.times import Times, times, times_sweep

__all__ = [
    "Analysis",
    "AntagonError",
    "Coarsening",
    "Frame",
    "Inference",
    "InputError",
    "Run",
    "Scenario",
    "Simulation",
    "Survival",
    "TimeLapse",
    "Times",
    "analyze",
    "analyze_series",
    "ancestry",
    "coarsening",
    "coarsening_sweep",
    "export_cells",
    "fit_survival",
    "infer",
    "load_scenario",
    "open_run",
    "presets",
    "resume_run",
    "run_scenario",
    "survival",
    "survival_sweep",
    "theory",
    "times",
    "times_sweep",
]

# Imported on first use, so that `antagon --help` and the window do not wait for numba.
_MODULES = {
    "Analysis": "studies.analyze",
    "analyze": "studies.analyze",
    "ancestry": "studies.ancestry",
    "AntagonError": "errors",
    "Coarsening": "studies.coarsening.result",
    "Frame": "model.frame",
    "Inference": "studies.inference",
    "infer": "studies.inference",
    "InputError": "errors",
    "load_scenario": "io.scenario.loading",
    "presets": "io.scenario.loading",
    "Run": "io.run_file.reader",
    "Scenario": "model.scenario",
    "Simulation": "simulation.simulation",
    "coarsening": "studies.coarsening.study",
    "coarsening_sweep": "studies.coarsening.study",
    "export_cells": "io.export",
    "fit_survival": "studies.fit",
    "open_run": "io.run_file.reader",
    "resume_run": "studies.runs",
    "run_scenario": "studies.runs",
    "Survival": "studies.survival",
    "survival": "studies.survival",
    "survival_sweep": "studies.survival",
    "TimeLapse": "studies.time_lapse",
    "analyze_series": "studies.time_lapse",
    "Times": "studies.times",
    "times": "studies.times",
    "times_sweep": "studies.times",
}


def __getattr__(name: str) -> Any:
    if name == "theory":
        return import_module("antagon.theory")
    if name not in _MODULES:
        raise AttributeError(f"module 'antagon' has no attribute {name!r}")
    from antagon.notebook import in_notebook

    value = getattr(import_module(f"antagon.{_MODULES[name]}"), name)
    return _for_notebook(value) if in_notebook() else value


@cache
def _for_notebook(value: Any) -> Any:
    """Only a user's own call gets a bar, and not those that the library makes."""
    import inspect

    from antagon.notebook import with_bar

    if not inspect.isfunction(value) or "progress" not in inspect.signature(value).parameters:
        return value
    shown = with_bar(value)
    shown.__module__ = __name__  # where pickle finds it
    return shown


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
