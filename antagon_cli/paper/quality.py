"""How large the simulations are."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Quality:
    name: str
    size: int
    """The side of a monolayer."""
    coarsening_generations: int
    coarsening_runs: int
    final_radius: int
    runs: int
    """The fewest that a survival point gets."""
    most_runs: int
    """What a flat point may get where survivors are rare."""
    disc_runs: int
    phase_steps: int
    meltdown_runs: int
    """At each rate."""
    waiting_runs: int
    """The boxes in which a droplet is waited for, at each rate."""


QUALITIES = {
    quality.name: quality
    for quality in (
        Quality("quick", 1024, 2000, 4, 80, 4000, 250_000, 500, 21, 6, 40),
        Quality("paper", 2048, 16_000, 8, 200, 32_000, 4_000_000, 4000, 43, 12, 600),
    )
}
