"""The coarsening study: one ensemble, or a sweep of them."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import Any, ClassVar

from antagon.engines.runtime.threads import KernelPool
from antagon.geometry import geometry_of
from antagon.geometry.rough import require_tumor_memory, tumor_bytes
from antagon.io.capacity import require_memory
from antagon.model.packing import most_cells_inside
from antagon.model.scenario import Scenario, require_scenario, strain_number
from antagon.model.strains import MUTANT
from antagon.progress import Progress, silent
from antagon.studies.coarsening import tables
from antagon.studies.coarsening.replicate import measure_replicate
from antagon.studies.coarsening.result import Coarsening, summarise
from antagon.studies.coarsening.tally import Tally, tally_bytes
from antagon.studies.sweep import RECORD, Arrays, Grid, Study, sweep_scenario
from antagon.studies.sweep.results import Sweep

PLOTS = tuple(f"{stem}.{kind}" for stem in ("coarsening", "structure_factor", "shares") for kind in ("png", "pdf"))

_CELLS_PER_TASK = 2**18
_MAX_RUNS_PER_TASK = 16
_BYTES_PER_CELL = 50
"""A frame's transform, and the tables of rings and bins while they are built."""
_BYTES_PER_DEME = 120
_BYTES_FOR_ALL_TASKS = 2e9


@dataclass(frozen=True)
class CoarseningStudy(Study[Tally, Coarsening]):
    strain: int = MUTANT
    """Whose S(k) is taken."""

    name: ClassVar[str] = "coarsening"
    outputs: ClassVar[tuple[str, ...]] = (tables.SERIES, tables.EXPONENTS, tables.RINGS, tables.ZONE, RECORD, *PLOTS)

    def settings(self) -> dict[str, Any]:
        return {} if self.strain == MUTANT else {"strain": self.strain}

    def check_grid(self, grid: Grid) -> None:
        needed = 2 * sum(map(tally_bytes, grid.points))
        require_memory(needed, f"A sweep of {len(grid.points):,} points", "Split it into several.")

    def check(self, scenario: Scenario) -> None:
        if geometry_of(scenario).is_lattice:
            width, height = scenario.size
            require_memory(_task_bytes(scenario), f"The spectrum of --size {width}x{height}", "Choose a smaller one.")
        elif geometry_of(scenario).is_rough:
            require_tumor_memory(scenario)

    def runs_per_task(self, scenario: Scenario) -> int:
        if not geometry_of(scenario).is_lattice:
            return 1
        return min(max(_CELLS_PER_TASK // math.prod(scenario.size), 1), _MAX_RUNS_PER_TASK)

    def threads_per_task(self, scenario: Scenario, cores: int) -> int:
        return min(math.ceil(cores * _task_bytes(scenario) / _BYTES_FOR_ALL_TASKS), cores)

    def group(self, scenario: Scenario) -> tuple[float, ...]:
        """A packing is shared, and so are the rings and bins of a box."""
        return super().group(scenario) or scenario.size

    def compute(self, scenario: Scenario, replicates: range, threads: int, progress: Progress) -> Tally:
        def measure(done: int) -> Tally:
            def reached(share: float) -> None:
                progress("Coarsening", done + share, len(replicates))

            return measure_replicate(scenario, self.strain, replicates[done], pool, progress, reached)

        with KernelPool(threads) as pool:
            return sum(map(measure, range(1, len(replicates))), measure(0))

    def merge(self, earlier: Tally, later: Tally) -> Tally:
        return earlier + later

    def to_arrays(self, partial: Tally) -> Arrays:
        return partial.arrays()

    def from_arrays(self, arrays: Arrays) -> Tally:
        return Tally.from_arrays(arrays)

    def result(self, scenario: Scenario, total: Tally) -> Coarsening:
        return summarise(scenario, self.strain, total)

    def write_tables(
        self, folder: Path, results: Mapping[int, Coarsening], swept: Sequence[str], *, final: bool
    ) -> None:
        tables.write_summaries(folder, results, swept)
        if final:
            tables.write_spectra(folder, results, swept)


def coarsening(
    scenario: Scenario,
    *,
    runs: int,
    strain: int | str = MUTANT,
    threads: int | None = None,
    progress: Progress = silent,
) -> Coarsening:
    """How domains grow: S(k), the domain size and the interface density against time, with fitted exponents.

    They are means over `runs` independent runs, and errors need at least two. S(k) is that of `strain`, a name or a
    number, against all the rest. `help(antagon)` explains `threads` and `progress`.
    """
    [result] = coarsening_sweep(scenario, {}, runs=runs, strain=strain, threads=threads, progress=progress)
    return result


def coarsening_sweep(
    scenario: Scenario,
    grid: Mapping[str, Sequence[Any]],
    *,
    runs: int,
    strain: int | str = MUTANT,
    out: str | PathLike[str] | None = None,
    scheduler: str | None = None,
    overwrite: bool = False,
    threads: int | None = None,
    progress: Progress = silent,
) -> Sweep[Coarsening]:
    """`coarsening` at every combination of the values in `grid`, such as `{"sigma": [0, 0.2], "delta": "0:0.1:3"}`.

    The results are in the grid's order, with its last name changing fastest. With `out`, the tables go into that
    folder, and the same call finishes a sweep that was stopped. `overwrite` starts a finished or different sweep there
    afresh. `scheduler` is the address of a Dask scheduler. If points fail, `AntagonError` names them once the others
    are written. The other arguments are those of `coarsening`.
    """
    study = CoarseningStudy(strain_number(require_scenario(scenario), strain))
    return sweep_scenario(
        study, scenario, grid, runs, out, scheduler=scheduler, overwrite=overwrite, threads=threads, progress=progress
    )


def _task_bytes(scenario: Scenario) -> float:
    geometry = geometry_of(scenario)
    if geometry.is_rough:
        return tumor_bytes(scenario)
    if not geometry.is_lattice:
        return most_cells_inside(scenario.final_radius)
    return (_BYTES_PER_DEME if geometry.has_demes else _BYTES_PER_CELL) * math.prod(scenario.size)
