"""The memory that a rough tumor takes while it grows."""

from antagon.io.capacity import require_memory
from antagon.model.packing import NEWBORN_DEPTH, ROUGH_BYTES_PER_CELL, nominal_count
from antagon.model.scenario import Scenario


def most_cells(scenario: Scenario) -> int:
    """A single mutant may be born beyond the final radius."""
    return nominal_count(max(scenario.final_radius, scenario.initial_radius + NEWBORN_DEPTH)) + 1


def tumor_bytes(scenario: Scenario) -> int:
    return ROUGH_BYTES_PER_CELL * most_cells(scenario)


def require_tumor_memory(scenario: Scenario, *, first_known: int = 0, cells_of_other_threads: int = 0) -> None:
    """The cells before `first_known` are never written, and so cost nothing."""
    subject, fix = f"A rough tumor of --final-radius {scenario.final_radius:g}", "Choose a smaller one."
    if cells_of_other_threads:
        subject, fix = f"{subject}, with those of the other threads,", "Choose a smaller one, or fewer --threads."
    require_memory(tumor_bytes(scenario) + ROUGH_BYTES_PER_CELL * (cells_of_other_threads - first_known), subject, fix)
