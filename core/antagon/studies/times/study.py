"""The study of times: one point, or a sweep of them."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import asdict, dataclass
from os import PathLike
from pathlib import Path
from typing import Any, ClassVar

from antagon.errors import AntagonError
from antagon.locations import user_path
from antagon.model.scenario import Scenario, require_scenario
from antagon.progress import Progress, silent
from antagon.studies.survival.point import check_point, packed_radius, prepare
from antagon.studies.survival.study import studied_options
from antagon.studies.sweep import Arrays, Grid, Outcome, Study, sweep
from antagon.studies.sweep.scenario_record import write_scenario_record
from antagon.studies.sweep.study import MAX_RUNS
from antagon.studies.times import tables
from antagon.studies.times.crew import Crew
from antagon.studies.times.measurement import Settings, measure
from antagon.studies.times.result import Times, summarise

RECORD = "scenario.toml"
PLOTS = ("times.png", "times.pdf", "trends.png", "trends.pdf")


@dataclass(frozen=True)
class TimesStudy(Study[Arrays]):
    """A point is one task, since each of its stages needs what the one before has found."""

    chosen: Settings

    name: ClassVar[str] = "times"
    outputs: ClassVar[tuple[str, ...]] = (tables.TABLE, tables.COUNTS, tables.DISCS, RECORD, *PLOTS)

    def settings(self) -> dict[str, Any]:
        return asdict(self.chosen)

    def check(self, scenario: Scenario) -> None:
        check_point(scenario, self.chosen.criterion(scenario))

    def describe(self, scenario: Scenario) -> dict[str, Any]:
        return studied_options(scenario, self.chosen.criterion(scenario))

    def runs_per_task(self, scenario: Scenario) -> int:
        return MAX_RUNS

    def group(self, scenario: Scenario) -> tuple[float, ...]:
        return (scenario.packing_seed, packed_radius(scenario)) if scenario.geometry == "sphere" else ()

    def prepare(self, scenario: Scenario, threads: int, progress: Progress) -> None:
        if scenario.geometry == "sphere":
            prepare(scenario, self.chosen.criterion(scenario), threads, progress)

    def threads_per_task(self, scenario: Scenario, cores: int) -> int:
        """So that points finish, and are saved, one after another."""
        return cores

    def compute(self, scenario: Scenario, replicates: range, threads: int, progress: Progress) -> Arrays:
        return measure(scenario, self.chosen, len(replicates), Crew(threads, progress))

    def merge(self, earlier: Arrays, later: Arrays) -> Arrays:
        raise ValueError("A point of this study is a single task.")

    def to_arrays(self, partial: Arrays) -> Arrays:
        return partial

    def from_arrays(self, arrays: Arrays) -> Arrays:
        return arrays

    def results(self, outcome: Outcome[Arrays]) -> list[Times]:
        """Of the points that are finished."""
        pairs = zip(outcome.points, outcome.results, strict=True)
        return [summarise(point, self.chosen, found) for point, found in pairs if found is not None]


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
    root of `runs`. `help(antagon)` explains `threads` and `progress`.
    """
    [result] = times_sweep(
        scenario,
        {},
        runs=runs,
        fixations=fixations,
        max_generations=max_generations,
        threads=threads,
        progress=progress,
    )
    return result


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
) -> list[Times]:
    """`times` at every combination of the values in `grid`, such as `{"sigma": [0, 0.2], "delta": "0:0.1:3"}`.

    The results are in the grid's order, with its last name changing fastest. With `out`, the tables go into that
    folder, and the same call finishes a sweep that was stopped. `overwrite` starts a finished or different sweep there
    afresh. `scheduler` is the address of a Dask scheduler. If points fail, `AntagonError` names them once the others
    are written. The other arguments are those of `times`.
    """
    study = TimesStudy(Settings(fixations, max_generations))
    spanned = Grid.spanning(grid, require_scenario(scenario).replace)
    how = {"scheduler": scheduler, "overwrite": overwrite, "threads": threads, "progress": progress}
    outcome = sweep_grid(study, spanned, runs, None if out is None else user_path(out), None, **how)
    if outcome.failures:
        raise AntagonError(spanned.failure_report(outcome.failures))
    return study.results(outcome)


def sweep_grid(
    study: TimesStudy, grid: Grid, runs: int, out: Path | None, draw: Callable[[list[Times]], None] | None, **how: Any
) -> Outcome[Arrays]:
    """`sweep`, with the tables. `draw` gets the results at the end, while the folder is still locked."""

    def publish(outcome: Outcome[Arrays]) -> None:
        assert out is not None
        write_scenario_record(out / RECORD, study, grid, outcome.points[0], runs)
        if results := study.results(outcome):
            tables.write_tables(out, results, grid.axes)
            if outcome.final and draw is not None:
                draw(results)

    return sweep(study, grid.points, runs, out, publish=publish, **how)
