"""What a sweep needs to know of the measurement that it repeats."""

from collections.abc import Mapping
from typing import Any, ClassVar, Protocol, TypeVar

from numpy.typing import NDArray

from antagon.model.scenario import Scenario
from antagon.progress import Progress

MAX_RUNS = 10**15

Partial = TypeVar("Partial")
Arrays = Mapping[str, NDArray[Any]]


class Study(Protocol[Partial]):
    """A measurement whose runs add up. A `Partial` is the result of some consecutive runs of one point.

    Inherit from it to get the defaults. A study and its partials must pickle, to travel to a cluster and back.
    """

    name: ClassVar[str]
    outputs: ClassVar[tuple[str, ...]]
    """Every file that is written beside the sweep's own. Another's file of such a name needs `overwrite`."""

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
        return ()

    def prepare(self, scenario: Scenario, threads: int, progress: Progress) -> None:
        """Builds, on all threads, what the scenario's group shares. It must be quick when that is there already."""
        return
