"""The study of times: one point, or a sweep of them."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass
from os import PathLike
from pathlib import Path
from typing import Any, ClassVar

from antagon.model.scenario import Scenario
from antagon.progress import Progress, silent
from antagon.studies.survival import Criterion
from antagon.studies.survival.study import CloneStudy
from antagon.studies.sweep import RECORD, Arrays, sweep_scenario
from antagon.studies.sweep.results import Sweep
from antagon.studies.sweep.study import MAX_RUNS
from antagon.studies.times import tables
from antagon.studies.times.measurement import Settings, measure
from antagon.studies.times.result import Times, summarise

PLOTS = ("times.png", "times.pdf", "trends.png", "trends.pdf")


@dataclass(frozen=True)
class TimesStudy(CloneStudy[Arrays, Times]):
    """A point is one task, since each of its stages needs what the one before has found."""

    chosen: Settings

    name: ClassVar[str] = "times"
    outputs: ClassVar[tuple[str, ...]] = (tables.TABLE, tables.COUNTS, tables.DISCS, RECORD, *PLOTS)

    def settings(self) -> dict[str, Any]:
        return asdict(self.chosen)

    def criterion_for(self, scenario: Scenario) -> Criterion:
        return self.chosen.criterion(scenario)

    def runs_per_task(self, scenario: Scenario) -> int:
        return MAX_RUNS

    def threads_per_task(self, scenario: Scenario, cores: int) -> int:
        """So that points finish, and are saved, one after another."""
        return cores

    def compute(self, scenario: Scenario, replicates: range, threads: int, progress: Progress) -> Arrays:
        return measure(scenario, self.chosen, len(replicates), threads, progress)

    def merge(self, earlier: Arrays, later: Arrays) -> Arrays:
        raise ValueError("A point of this study is a single task.")

    def to_arrays(self, partial: Arrays) -> Arrays:
        return partial

    def from_arrays(self, arrays: Arrays) -> Arrays:
        return arrays

    def result(self, scenario: Scenario, total: Arrays) -> Times:
        return summarise(scenario, self.chosen, total)

    def write_tables(self, folder: Path, results: Mapping[int, Times], swept: Sequence[str], *, final: bool) -> None:
        tables.write_tables(folder, results.values(), swept)


def times(
    scenario: Scenario,
    *,
    runs: int,
    fixations: int = Settings.fixations,
    max_generations: int = Settings.max_generations,
    threads: int | None = None,
    progress: Progress = silent,
) -> Times:
    """How long `runs` single mutants, or discs if the scenario starts from one, take to die, to nucleate and to fix.

    Only the first `fixations` survivors are followed until they fill the scenario's periodic lattice. That costs the
    cube of its side, so give a small `size`, such as 64. A run still open after `max_generations` is undecided.

    The critical size and the speed of a straight front come from runs of their own, whose number grows as the square
    root of `runs`. Of a community, give `scenario.pair(resident, mutant)`. `help(antagon)` explains `threads` and
    `progress`.
    """
    study = TimesStudy(Settings(fixations, max_generations))
    return sweep_scenario(study, scenario, {}, runs, threads=threads, progress=progress)[0]


def times_sweep(
    scenario: Scenario,
    grid: Mapping[str, Sequence[Any]],
    *,
    runs: int,
    out: str | PathLike[str] | None = None,
    fixations: int = Settings.fixations,
    max_generations: int = Settings.max_generations,
    scheduler: str | None = None,
    overwrite: bool = False,
    threads: int | None = None,
    progress: Progress = silent,
) -> Sweep[Times]:
    """`times` at every combination of the values in `grid`, such as `{"sigma": [0, 0.2], "delta": "0:0.1:3"}`.

    The results are in the grid's order, with its last name changing fastest. With `out`, the tables go into that
    folder, and the same call finishes a sweep that was stopped. `overwrite` starts a finished or different sweep there
    afresh. `scheduler` is the address of a Dask scheduler. If points fail, `AntagonError` names them once the others
    are written. The other arguments are those of `times`.
    """
    study = TimesStudy(Settings(fixations, max_generations))
    return sweep_scenario(
        study, scenario, grid, runs, out, scheduler=scheduler, overwrite=overwrite, threads=threads, progress=progress
    )
