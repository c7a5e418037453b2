"""About how much memory the window needs to show a run."""

import math
from collections.abc import Callable
from typing import Protocol

from antagon.geometry import geometry_of
from antagon.model.packing import most_cells_inside
from antagon.model.scenario import Scenario

ConfirmSize = Callable[[float, Callable[[], object], Callable[[], object]], None]
"""Is given the bytes that something needs, what builds it, and what to do if the user declines."""


class Confirm(Protocol):
    """Does `act`, which builds `scenario`, if the user agrees or need not be asked, and otherwise `declined`."""

    def __call__(
        self, act: Callable[[], object], declined: Callable[[], object], scenario: Scenario, /, *, ends_run: bool = True
    ) -> object: ...


WORTH_ASKING = 2e9
FOUNDER_BYTES_PER_CELL = 20

_BYTES_PER_TUMOR_CELL, _BYTES_PER_DEME, _BYTES_PER_LATTICE_CELL = 22, 70, 4


def site_count(scenario: Scenario) -> int:
    return most_cells_inside(scenario.final_radius) if geometry_of(scenario).grows else math.prod(scenario.size)


def memory_needed(scenario: Scenario) -> float:
    geometry = geometry_of(scenario)
    count = len(scenario.strains)
    if geometry.keeps_cells:
        each = _BYTES_PER_TUMOR_CELL + geometry.packing_bytes
    elif geometry.has_demes:  # two strains need only one share
        each = _BYTES_PER_DEME * (1 if count == 2 else count)
    else:
        each = _BYTES_PER_LATTICE_CELL * (1 if count == 2 else 2)
    return each * site_count(scenario)
