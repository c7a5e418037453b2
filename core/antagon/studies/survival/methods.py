"""The two ways to measure survival, as studies that a sweep can repeat, and the call for a single point."""

import math
from abc import abstractmethod
from collections.abc import Iterator
from dataclasses import asdict, dataclass
from typing import Any, ClassVar

import numpy as np

from antagon.errors import AntagonError
from antagon.model import checks
from antagon.model.scenario import Scenario, seeded
from antagon.progress import Progress, silent
from antagon.studies.survival.criterion import Criterion
from antagon.studies.survival.point import check_point, packed_radius, prepare
from antagon.studies.survival.splitting import Weights, levels_of, split_runs
from antagon.studies.survival.study import Method, Survival, counted, studied_options, survival_tally, weighed
from antagon.studies.survival.tally import Tally
from antagon.studies.sweep import Arrays, Outcome, Study, sweep
from antagon.studies.sweep.study import MAX_RUNS, Partial

TABLE, CURVES, RECORD = "survival.csv", "curves.csv", "scenario.toml"
PLOTS = ("survival.png", "survival.pdf", "curves.png", "curves.pdf")
METHODS: tuple[Method, ...] = ("direct", "splitting")

_TASKS = 32
_FEWEST_RUNS_IN_TASK, _MOST_RUNS_IN_TASK = 125, 2000


@dataclass(frozen=True)
class AnyMethod(Study[Partial]):
    criterion: Criterion

    name: ClassVar[str] = "survival"
    outputs: ClassVar[tuple[str, ...]] = (TABLE, CURVES, RECORD, *PLOTS)

    def settings(self) -> dict[str, Any]:
        return asdict(self.criterion)

    def check(self, scenario: Scenario) -> None:
        check_point(scenario, self.criterion)

    def describe(self, scenario: Scenario) -> dict[str, Any]:
        return studied_options(scenario, self.criterion)

    def group(self, scenario: Scenario) -> tuple[float, ...]:
        """One table of children is kept at a time."""
        return (scenario.packing_seed, packed_radius(scenario)) if scenario.geometry == "sphere" else ()

    def results(self, outcome: Outcome[Partial]) -> Iterator[Survival]:
        """Of the points that are finished."""
        for point, total in zip(outcome.points, outcome.results, strict=True):
            if total is not None:
                yield self.result(point, total)

    @abstractmethod
    def result(self, scenario: Scenario, total: Partial) -> Survival: ...


@dataclass(frozen=True)
class SurvivalStudy(AnyMethod[Tally]):
    def runs_per_task(self, scenario: Scenario) -> None:
        """A run takes from a microsecond to minutes, and counts add up exactly however they are cut."""

    def prepare(self, scenario: Scenario, threads: int, progress: Progress) -> None:
        if scenario.geometry == "sphere":
            prepare(scenario, self.criterion, threads, progress)

    def compute(self, scenario: Scenario, replicates: range, threads: int, progress: Progress) -> Tally:
        return survival_tally(scenario, self.criterion, replicates, threads=threads, progress=progress)

    def merge(self, earlier: Tally, later: Tally) -> Tally:
        return earlier + later

    def to_arrays(self, partial: Tally) -> Arrays:
        return _tally_arrays(partial)

    def from_arrays(self, arrays: Arrays) -> Tally:
        return _tally_of(arrays)

    def result(self, scenario: Scenario, total: Tally) -> Survival:
        return counted(scenario, self.criterion, total)


@dataclass(frozen=True)
class SplittingStudy(AnyMethod[Weights]):
    runs: int

    def settings(self) -> dict[str, Any]:
        return super().settings() | {"method": "splitting"}

    def runs_per_task(self, scenario: Scenario) -> int:
        """Weights are rounded as they are added, so the cuts must not depend on the machine."""
        return min(max(math.ceil(self.runs / _TASKS), _FEWEST_RUNS_IN_TASK), _MOST_RUNS_IN_TASK)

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
        return weighed(scenario, self.criterion, total)


def study_by(method: str, criterion: Criterion, runs: int) -> AnyMethod[Any]:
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
    `help(antagon)` explains `threads` and `progress`.
    """
    runs = checks.whole("runs", runs, 1, MAX_RUNS)
    scenario, study = seeded(scenario), study_by(method, Criterion(win_fraction, max_generations), runs)
    if isinstance(study, SurvivalStudy):
        tally = survival_tally(scenario, study.criterion, range(runs), threads=threads, progress=progress)
        return study.result(scenario, tally)
    outcome = sweep(study, [scenario], runs, None, threads=threads, progress=progress)
    if outcome.failures:
        raise AntagonError(outcome.failures[0])
    return next(study.results(outcome))


def _tally_arrays(tally: Tally) -> Arrays:
    return {"tally": np.array([tally.horizon, tally.survived, tally.undecided, *tally.deaths], np.int64)}


def _tally_of(arrays: Arrays) -> Tally:
    horizon, survived, undecided, *deaths = arrays["tally"].tolist()
    return Tally(horizon, survived, undecided, tuple(deaths))
