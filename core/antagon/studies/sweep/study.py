"""What a study says of itself: what one run measures, how runs add up, and its tables. The sweep does the rest."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, ClassVar, Protocol, TypeVar

from numpy.typing import NDArray

from antagon.geometry import geometry_of
from antagon.model.scenario import Scenario
from antagon.progress import Progress
from antagon.studies.sweep.grid import Grid

MAX_RUNS = 10**15

RECORD = "scenario.toml"
"""The file that repeats a study."""

Partial = TypeVar("Partial")
Result = TypeVar("Result")
Arrays = Mapping[str, NDArray[Any]]


class Study(Protocol[Partial, Result]):
    """A measurement whose runs add up. A `Partial` is the result of some consecutive runs of one point.

    Inherit from it to get the defaults. A study and its partials must pickle, to travel to a cluster and back.
    """

    name: ClassVar[str]
    outputs: ClassVar[tuple[str, ...]]
    """Every file that is written beside the sweep's own. Replacing an existing one needs `overwrite`."""

    def settings(self) -> dict[str, Any]:
        """What else decides the numbers, by the names of the options, as JSON holds it."""

    def runs_per_task(self, scenario: Scenario) -> int | None:
        """Must not depend on the machine. None, if `merge` is exact, lets the sweep cut tasks of about a second."""

    def compute(self, scenario: Scenario, replicates: range, threads: int, progress: Progress) -> Partial:
        """A pure function of its first two arguments. Several threads may be in it at once."""

    def merge(self, earlier: Partial, later: Partial) -> Partial:
        """`earlier` holds all runs from the first, and `later` is the task that follows them."""

    def to_arrays(self, partial: Partial) -> Arrays:
        """Arrays of numbers, from which `from_arrays` rebuilds the partial exactly."""

    def from_arrays(self, arrays: Arrays) -> Partial: ...

    def result(self, scenario: Scenario, total: Partial) -> Result:
        """What all the runs of a point come to."""

    def write_tables(self, folder: Path, results: Mapping[int, Result], swept: Sequence[str], *, final: bool) -> None:
        """Of the finished points, by their places in the grid. Costly tables may wait until they are `final`."""

    def check_grid(self, grid: Grid) -> None:
        """Raises `InputError` if these points cannot be studied together."""
        return

    def check(self, scenario: Scenario) -> None:
        """Raises `InputError` if this cannot be studied. Every point is checked before any work."""
        return

    def describe(self, scenario: Scenario) -> dict[str, Any]:
        """The scenario's options that bear on the result."""
        return scenario.options()

    def threads_per_task(self, scenario: Scenario, cores: int) -> int:
        """More than 1 keeps fewer tasks in memory at once. The last few tasks get the spare cores in any case."""
        return 1

    def group(self, scenario: Scenario) -> tuple[float, ...]:
        """Points that share something costly have the same group. Groups are worked one after another."""
        return geometry_of(scenario).shared_work(scenario)

    def prepare(self, scenario: Scenario, threads: int, progress: Progress) -> None:
        """Builds, on all threads, what the scenario's group shares. It must be quick when that is there already."""
        geometry_of(scenario).prepare(scenario, threads, progress)
