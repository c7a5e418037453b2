"""The scenario file that a study leaves, under the command that repeats it."""

from pathlib import Path
from typing import Any

from antagon.io.outputs import written_whole
from antagon.model.checks import flag
from antagon.model.scenario import Scenario
from antagon.studies.sweep.grid import Grid
from antagon.studies.sweep.study import Study
from antagon.version import __version__


def write_scenario_record(path: Path, study: Study[Any], grid: Grid, first: Scenario, runs: int) -> None:
    settings = {"runs": runs, **study.settings()}
    flags = " ".join(f"{flag(name)} {value}" for name, value in settings.items() if value is not None)
    heading = f"# Written by antagon {__version__}. To repeat the study:\n# antagon {study.name} {path.name} {flags}\n"
    with written_whole(path) as temporary:
        temporary.write_text(heading + grid.text(study.describe(first)), encoding="utf-8")
