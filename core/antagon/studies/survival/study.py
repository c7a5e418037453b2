"""The two ways to measure survival, as studies that a sweep can repeat, and their public functions."""

import math
from abc import abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass
from os import PathLike
from pathlib import Path
from typing import Any, ClassVar

import numpy as np

from antagon.errors import InputError
from antagon.geometry import geometry_of
from antagon.model import checks
from antagon.model.rule import is_rule_option
from antagon.model.scenario import Scenario, seeded
from antagon.progress import Progress, silent
from antagon.studies.survival import tables
from antagon.studies.survival.criterion import Criterion
from antagon.studies.survival.ensemble import survival_tally
from antagon.studies.survival.point import check_point, prepare
from antagon.studies.survival.result import Method, Survival, direct_result, splitting_result, studied_options
from antagon.studies.survival.splitting import Weights, levels_of, split_runs
from antagon.studies.survival.tally import Tally
from antagon.studies.sweep import RECORD, Arrays, Grid, Study, sweep_scenario
from antagon.studies.sweep.results import Sweep
from antagon.studies.sweep.study import MAX_RUNS, Partial, Result
from antagon.theory.pairs import require_plain_pair

PLOTS = ("survival.png", "survival.pdf", "curves.png", "curves.pdf")
METHODS: tuple[Method, ...] = ("direct", "splitting")

_TASKS = 32
_FEWEST_RUNS_IN_TASK, _MAX_RUNS_IN_TASK = 125, 2000


class CloneStudy(Study[Partial, Result]):
    """A study that follows one clone in each run."""

    @abstractmethod
    def criterion_for(self, scenario: Scenario) -> Criterion: ...

    def check(self, scenario: Scenario) -> None:
        check_point(scenario, self.criterion_for(scenario))

    def describe(self, scenario: Scenario) -> dict[str, Any]:
        return studied_options(scenario, self.criterion_for(scenario))

    def prepare(self, scenario: Scenario, threads: int, progress: Progress) -> None:
        """On a packing, clones also need its table of children."""
        if geometry_of(scenario).is_packed:
            prepare(scenario, self.criterion_for(scenario), threads, progress)
        else:
            super().prepare(scenario, threads, progress)


@dataclass(frozen=True)
class BaseSurvivalStudy(CloneStudy[Partial, Survival]):
    criterion: Criterion

    name: ClassVar[str] = "survival"
    outputs: ClassVar[tuple[str, ...]] = (tables.TABLE, tables.CURVES, RECORD, *PLOTS)

    def criterion_for(self, scenario: Scenario) -> Criterion:
        return self.criterion

    def settings(self) -> dict[str, Any]:
        return asdict(self.criterion)

    def check_grid(self, grid: Grid) -> None:
        geometry = geometry_of(require_plain_pair(grid.points[0]))
        effective = {*self.describe(grid.points[0]), *(["generations"] if geometry.grows else [])}
        fixes = {"generations": "curves.csv has P(t) at every time. Give one value."}
        if geometry.is_lattice:
            fixes["size"] = "The lattice is unbounded unless --win-fraction is given."
        for name in grid.axes:
            if name not in effective and not is_rule_option(name) and len(grid.axes[name]) > 1:
                cause = f"{checks.flag(name)} has no effect on this survival study, so it cannot be swept."
                raise InputError(f"{cause} {fixes.get(name, 'Leave it out.')}", name)

    def write_tables(self, folder: Path, results: Mapping[int, Survival], swept: Sequence[str], *, final: bool) -> None:
        tables.write_tables(folder, results.values(), swept)


@dataclass(frozen=True)
class SurvivalStudy(BaseSurvivalStudy[Tally]):
    def runs_per_task(self, scenario: Scenario) -> None:
        """A run takes from a microsecond to minutes, and counts add up exactly however they are cut."""

    def compute(self, scenario: Scenario, replicates: range, threads: int, progress: Progress) -> Tally:
        return survival_tally(scenario, self.criterion, replicates, threads=threads, progress=progress)

    def merge(self, earlier: Tally, later: Tally) -> Tally:
        return earlier + later

    def to_arrays(self, partial: Tally) -> Arrays:
        return _tally_arrays(partial)

    def from_arrays(self, arrays: Arrays) -> Tally:
        return _tally_of(arrays)

    def result(self, scenario: Scenario, total: Tally) -> Survival:
        return direct_result(scenario, self.criterion, total)


@dataclass(frozen=True)
class SplittingStudy(BaseSurvivalStudy[Weights]):
    runs: int

    def settings(self) -> dict[str, Any]:
        return super().settings() | {"method": "splitting"}

    def check(self, scenario: Scenario) -> None:
        super().check(scenario)
        if geometry_of(scenario).is_rough:
            raise InputError(
                "--method splitting copies lucky clones, and a rough clone cannot be copied without its whole tumor. "
                "Use --method direct.",
                "method",
            )

    def runs_per_task(self, scenario: Scenario) -> int:
        """Weights are rounded as they are added, so the cuts must not depend on the machine."""
        return min(max(math.ceil(self.runs / _TASKS), _FEWEST_RUNS_IN_TASK), _MAX_RUNS_IN_TASK)

    def prepare(self, scenario: Scenario, threads: int, progress: Progress) -> None:
        levels_of(scenario, self.criterion, prepare(scenario, self.criterion, threads, progress), progress)

    def compute(self, scenario: Scenario, replicates: range, threads: int, progress: Progress) -> Weights:
        return split_runs(scenario, self.criterion, replicates, progress)

    def merge(self, earlier: Weights, later: Weights) -> Weights:
        return earlier + later

    def to_arrays(self, partial: Weights) -> Arrays:
        scores = np.array([partial.sums, partial.squares, partial.largest])
        return {**_tally_arrays(partial.plain), "undecided": np.array(partial.undecided), "scores": scores}

    def from_arrays(self, arrays: Arrays) -> Weights:
        return Weights(_tally_of(arrays), int(arrays["undecided"]), *arrays["scores"])

    def result(self, scenario: Scenario, total: Weights) -> Survival:
        return splitting_result(scenario, self.criterion, total)


def study_by(method: str, criterion: Criterion, runs: int) -> BaseSurvivalStudy[Any]:
    if checks.choice("method", method, METHODS) == "direct":
        return SurvivalStudy(criterion)
    return SplittingStudy(criterion, checks.whole("runs", runs, 1, MAX_RUNS))


def survival(
    scenario: Scenario,
    *,
    runs: int,
    method: Method = "direct",
    win_fraction: float | None = None,
    max_generations: int = Criterion.max_generations,
    threads: int | None = None,
    progress: Progress = silent,
) -> Survival:
    """How often one yellow mutant survives in `runs` independent runs, or a disc if the scenario starts from one.

    A clone survives once its chance of loss is negligible, on an unbounded lattice or up to a tumor's final radius.
    With `win_fraction` it must instead fill that share of the scenario's periodic lattice; 1 is fixation. A run that is
    still open after `max_generations` is undecided.

    The `method` "direct" counts survivors. "splitting" copies lucky clones, and reaches probabilities down to 10⁻³⁰.
    Of a community, give `scenario.pair(resident, mutant)`. `help(antagon)` explains `threads` and `progress`.
    """
    runs = checks.whole("runs", runs, 1, MAX_RUNS)
    scenario = seeded(require_plain_pair(scenario))
    study = study_by(method, Criterion(win_fraction, max_generations), runs)
    if isinstance(study, SurvivalStudy):
        tally = survival_tally(scenario, study.criterion, range(runs), threads=threads, progress=progress)
        return study.result(scenario, tally)
    return sweep_scenario(study, scenario, {}, runs, threads=threads, progress=progress)[0]


def survival_sweep(
    scenario: Scenario,
    grid: Mapping[str, Sequence[Any]],
    *,
    runs: int,
    method: Method = "direct",
    out: str | PathLike[str] | None = None,
    win_fraction: float | None = None,
    max_generations: int = Criterion.max_generations,
    scheduler: str | None = None,
    overwrite: bool = False,
    threads: int | None = None,
    progress: Progress = silent,
) -> Sweep[Survival]:
    """`survival` at every combination of the values in `grid`, such as `{"sigma": [0, 0.2], "delta": "0:0.1:3"}`.

    The results are in the grid's order, with its last name changing fastest. With `out`, the tables go into that
    folder, and the same call finishes a sweep that was stopped. `overwrite` starts a finished or different sweep there
    afresh. `scheduler` is the address of a Dask scheduler. If points fail, `AntagonError` names them once the others
    are written. The other arguments are those of `survival`.
    """
    study = study_by(method, Criterion(win_fraction, max_generations), runs)
    return sweep_scenario(
        study, scenario, grid, runs, out, scheduler=scheduler, overwrite=overwrite, threads=threads, progress=progress
    )


def _tally_arrays(tally: Tally) -> Arrays:
    return {"tally": np.array([tally.horizon, tally.survived, tally.undecided, *tally.deaths], np.int64)}


def _tally_of(arrays: Arrays) -> Tally:
    horizon, survived, undecided, *deaths = arrays["tally"].tolist()
    return Tally(horizon, survived, undecided, tuple(deaths))
