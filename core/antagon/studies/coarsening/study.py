"""The coarsening study: one ensemble, or a sweep of them."""

import math
from collections.abc import Callable, Mapping, Sequence
from os import PathLike
from pathlib import Path
from typing import Any, ClassVar

from antagon.engines.threads import Team
from antagon.errors import AntagonError
from antagon.io.capacity import require_memory
from antagon.io.outputs import written_whole
from antagon.io.packing_cache import load_packing
from antagon.locations import user_path
from antagon.model.packing import NEWBORN_DEPTH, most_cells_inside
from antagon.model.scenario import Scenario, require_scenario
from antagon.progress import Progress, silent
from antagon.studies.coarsening import tables
from antagon.studies.coarsening.replicate import measure_replicate
from antagon.studies.coarsening.result import Coarsening, summarise
from antagon.studies.coarsening.tally import Tally, tally_bytes
from antagon.studies.sweep import Arrays, Grid, Outcome, Study, sweep
from antagon.version import __version__

RECORD = "scenario.toml"
PLOTS = ("coarsening.png", "coarsening.pdf", "structure_factor.png", "structure_factor.pdf")

_CELLS_PER_TASK = 2**18
_MOST_RUNS_PER_TASK = 16
_BYTES_PER_CELL = 50
"""A frame's transform, and the tables of rings and bins while they are built."""
_BYTES_PER_DEME = 120
_BYTES_FOR_ALL_TASKS = 2e9


class CoarseningStudy(Study[Tally]):
    name: ClassVar[str] = "coarsening"
    outputs: ClassVar[tuple[str, ...]] = (tables.SERIES, tables.EXPONENTS, tables.RINGS, tables.ZONE, RECORD, *PLOTS)

    def settings(self) -> dict[str, Any]:
        return {}

    def check(self, scenario: Scenario) -> None:
        if scenario.geometry != "sphere":
            width, height = scenario.size
            require_memory(_task_bytes(scenario), f"The spectrum of --size {width}x{height}", "Choose a smaller one.")

    def runs_per_task(self, scenario: Scenario) -> int:
        if scenario.geometry == "sphere":
            return 1
        return min(max(_CELLS_PER_TASK // math.prod(scenario.size), 1), _MOST_RUNS_PER_TASK)

    def threads_per_task(self, scenario: Scenario, cores: int) -> int:
        return min(math.ceil(cores * _task_bytes(scenario) / _BYTES_FOR_ALL_TASKS), cores)

    def group(self, scenario: Scenario) -> tuple[float, ...]:
        """A packing is shared, and so are the rings and bins of a box."""
        return (0, scenario.packing_seed, scenario.final_radius) if scenario.geometry == "sphere" else scenario.size

    def prepare(self, scenario: Scenario, threads: int, progress: Progress) -> None:
        if scenario.geometry == "sphere":
            radius = max(scenario.final_radius, scenario.initial_radius + NEWBORN_DEPTH)
            load_packing(radius, scenario.packing_seed, threads=threads, progress=progress)

    def compute(self, scenario: Scenario, replicates: range, threads: int, progress: Progress) -> Tally:
        def measure(done: int) -> Tally:
            def reached(share: float) -> None:
                progress("Coarsening", done + share, len(replicates))

            return measure_replicate(scenario, replicates[done], team, progress, reached)

        with Team(threads) as team:
            return sum(map(measure, range(1, len(replicates))), measure(0))

    def merge(self, earlier: Tally, later: Tally) -> Tally:
        return earlier + later

    def to_arrays(self, partial: Tally) -> Arrays:
        return partial.arrays()

    def from_arrays(self, arrays: Arrays) -> Tally:
        return Tally.from_arrays(arrays)


def coarsening(scenario: Scenario, *, runs: int, threads: int | None = None, progress: Progress = silent) -> Coarsening:
    """How domains grow: S(k), the domain size and the interface density against time, with fitted exponents.

    They are means over `runs` independent runs, and errors need at least two. `help(antagon)` explains `threads` and
    `progress`.
    """
    [result] = coarsening_sweep(scenario, {}, runs=runs, threads=threads, progress=progress)
    return result


def coarsening_sweep(
    scenario: Scenario,
    grid: Mapping[str, Sequence[Any]],
    *,
    runs: int,
    out: str | PathLike[str] | None = None,
    scheduler: str | None = None,
    overwrite: bool = False,
    threads: int | None = None,
    progress: Progress = silent,
) -> list[Coarsening]:
    """`coarsening` at every combination of the values in `grid`, such as `{"sigma": [0, 0.2], "delta": "0:0.1:3"}`.

    The results are in the grid's order, with its last name changing fastest. With `out`, the tables go into that
    folder, and the same call finishes a sweep that was stopped. `overwrite` starts a finished or different sweep there
    afresh. `scheduler` is the address of a Dask scheduler. If points fail, `AntagonError` names them once the others
    are written. The other arguments are those of `coarsening`.
    """
    require_scenario(scenario)
    spanned, folder = Grid.spanning(grid, scenario.replace), None if out is None else user_path(out)
    outcome, results = sweep_grid(
        spanned, runs, folder, scheduler=scheduler, overwrite=overwrite, threads=threads, progress=progress
    )
    if outcome.failures:
        raise AntagonError(spanned.failure_report(outcome.failures))
    return list(results.values())


def sweep_grid(
    grid: Grid,
    runs: int,
    out: Path | None,
    *,
    progress: Progress,
    draw: Callable[[list[Coarsening]], None] | None = None,
    **how: Any,
) -> tuple[Outcome[Tally], dict[int, Coarsening]]:
    """Also gives each finished point's result, by its place in the grid. `draw` gets them while `out` is locked."""
    require_memory(
        2 * sum(map(tally_bytes, grid.points)), f"A sweep of {len(grid.points):,} points", "Split it into several."
    )
    summaries: dict[int, Coarsening] = {}

    def finished(outcome: Outcome[Tally]) -> dict[int, Coarsening]:
        for index, tally in enumerate(outcome.results):
            if tally is not None and index not in summaries:
                if outcome.final:
                    progress("Fitting", index, len(outcome.points))
                summaries[index] = summarise(outcome.points[index], tally)
        return dict(sorted(summaries.items()))

    def publish(outcome: Outcome[Tally]) -> None:
        assert out is not None
        heading = f"# Written by antagon {__version__}. Repeat with: antagon coarsening {RECORD} --runs {runs}\n"
        with written_whole(out / RECORD) as temporary:
            temporary.write_text(heading + grid.text(outcome.points[0].options()), encoding="utf-8")
        if results := finished(outcome):
            tables.write_summaries(out, results, grid.axes)
            if outcome.final:
                progress("Writing", 0, 0)
                tables.write_spectra(out, results, grid.axes)
                if draw is not None:
                    draw(list(results.values()))

    outcome = sweep(CoarseningStudy(), grid.points, runs, out, progress=progress, publish=publish, **how)
    return outcome, finished(outcome)


def _task_bytes(scenario: Scenario) -> float:
    if scenario.geometry == "sphere":
        return most_cells_inside(scenario.final_radius)
    return (_BYTES_PER_DEME if scenario.geometry == "demes" else _BYTES_PER_CELL) * math.prod(scenario.size)
