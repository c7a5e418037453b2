"""From a point's counts to times, sizes and speeds with their errors, and what a reader must know of them."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from antagon.analysis.measured import UNKNOWN, Measured
from antagon.display import Result
from antagon.geometry import geometry_of
from antagon.model.lattice import ROW_SPACING
from antagon.model.scenario import Scenario, is_deterministic, value_of
from antagon.studies.survival import Criterion
from antagon.studies.survival.result import with_clone_start
from antagon.studies.sweep import Arrays
from antagon.studies.sweep.grid import rate_entries
from antagon.studies.times.discs import Disc, Surface, cells_per_site, half_way
from antagon.studies.times.distribution import Distribution
from antagon.studies.times.estimates import NO_CELLS, paper_estimates, why_no_estimates
from antagon.studies.times.measurement import Settings
from antagon.theory.predictions import tumor_radius_of

DISTRIBUTIONS = ("extinction", "nucleation", "fixation")
VALUES = ("critical_cells", "critical_radius", "front_speed")

_OPTIONS = ("geometry", "sigma", "delta", "size", "deme_size", "migration", "initial_radius", "final_radius")
_ENOUGH_CLONES = 100
_FEW_CLONES = 50


@dataclass(frozen=True, eq=False)
class Times(Result):
    """What `times` found, in generations and cell diameters. A measured number has a `value` and a standard `error`.

    - `extinction`, `nucleation`, `fixation`: the ages at which clones die, reach the critical size and fill the
      lattice. Each has `mean`, `median`, `quantile(share)`, the `count` of clones and how many are `undecided`; and
      `counts[i]` of them took exactly `generations[i]`.
    - `critical_cells`, `critical_radius`: the size of the disc that survives half the time, from the counts in `discs`.
    - `front_speed`: that of a straight front, negative if blue gains.
    - `paper`: the paper's estimates, by name.
    - `missing`: why a quantity is NaN, by its name, which for an estimate starts with `paper_`.
    - `notes`: warnings to read before quoting the result.
    """

    _plots = "times"

    scenario: Scenario
    """With the seed that was used."""
    max_generations: int
    runs: int
    survived: int
    undecided: int
    extinction: Distribution
    """Of the clones that die."""
    nucleation: Distribution
    """The age at which a clone that goes on to survive first has the critical size."""
    fixation: Distribution
    """The age at which a survivor fills the periodic lattice."""
    critical_cells: Measured[float]
    """In the disc that survives half the time. On demes, its individuals."""
    critical_radius: Measured[float]
    """Of the circle with that disc's area."""
    front_speed: Measured[float]
    discs: tuple[Disc, ...]
    """The counts that give the critical size."""
    paper: dict[str, float]
    """The paper's estimates, which are no measurements."""
    missing: dict[str, str]
    """Why a quantity has no value, by its name."""
    notes: tuple[str, ...]
    """Warnings to show with the result."""

    def row(self) -> dict[str, Any]:
        """The columns of times.csv. What is unknown, or does not apply, is None."""
        row = {name: value_of(self.scenario, name) for name in _OPTIONS}
        row |= {"runs": self.runs, "survived": self.survived, "undecided": self.undecided}
        for name in DISTRIBUTIONS:
            distribution: Distribution = getattr(self, name)
            row |= {f"{name}_count": distribution.count, f"{name}_undecided": distribution.undecided}
            row |= _columns(f"{name}_mean", distribution.mean) | _columns(f"{name}_median", distribution.median)
            row |= {f"{name}_q{share}": distribution.quantile(share / 100).value for share in (10, 90)}
        for name in VALUES:
            row |= _columns(name, getattr(self, name))
        row |= {f"paper_{name}": value for name, value in self.paper.items()}
        row |= {
            name: value_of(self.scenario, name) for name in ("disc_radius", "seed", "packing_seed", "alpha", "beta")
        }
        row["max_generations"] = self.max_generations
        row |= rate_entries(self.scenario)
        return {name: None if value != value else value for name, value in row.items()}


def summarise(scenario: Scenario, settings: Settings, found: Arrays) -> Times:
    surface = Surface(tumor_radius_of(scenario), int(found["frontier_cells"]))
    survived, undecided = int(found["survived"]), int(found["undecided"])
    discs = tuple(surface.disc(*stored) for stored in found["discs"].tolist())
    sites = half_way(discs) if discs else UNKNOWN
    ends = [surface.radius_of(max(sites.value + side * sites.error, 0)) for side in (-1, 1)]
    cells = Measured(sites.value * cells_per_site(scenario), sites.error * cells_per_site(scenario))
    extinction = _distribution(found["extinction"], undecided)
    times = Times(
        # Infinite demes have no mutant, but the window still measures their critical size and their front.
        scenario=scenario if is_deterministic(scenario) else with_clone_start(scenario),
        max_generations=settings.max_generations,
        runs=extinction.count + survived + undecided,
        survived=survived,
        undecided=undecided,
        extinction=extinction,
        nucleation=_distribution(found["nucleation"], undecided if discs else 0, float(found["nucleation_error"])),
        fixation=_distribution(found["fixation"], int(found["unfixed"])),
        critical_cells=cells if math.isfinite(cells.value) else UNKNOWN,
        critical_radius=Measured(surface.radius_of(sites.value), (ends[1] - ends[0]) / 2),
        front_speed=Measured(*found["front"].tolist()) if "front" in found else UNKNOWN,
        discs=discs,
        paper=paper_estimates(scenario, surface),
        missing={},
        notes=(),
    )
    return replace(times, missing=_missing(times, settings, found), notes=tuple(_notes(times)))


def _distribution(table: NDArray[np.int64], undecided: int, goal_error: float = 0.0) -> Distribution:
    return Distribution(table[0], table[1], undecided, goal_error)


def _columns(name: str, measured: Measured[float]) -> dict[str, float]:
    return {name: measured.value, f"{name}_error": measured.error}


def _missing(times: Times, settings: Settings, found: Arrays) -> dict[str, str]:
    """Of several reasons for one quantity, the last is the one to give."""
    missing = {}
    limit = f"within {settings.max_generations:,} generations"
    if not times.extinction.count:
        missing["extinction"] = "No clone died."
    if not times.nucleation.count:
        none_won = f"No clone had won {limit}." if times.undecided else "No clone survived."
        missing["nucleation"] = "No survivor reached the critical size." if times.survived else none_won
    if not times.fixation.count:
        alive = times.survived or times.undecided
        missing["fixation"] = f"No clone filled the lattice {limit}." if alive else "No clone survived."
    if not settings.fixations:
        missing["fixation"] = "--fixations is 0."
    if geometry_of(times.scenario).grows:
        missing["fixation"] = "A sphere inflates, so a sector need never cover it: fixation is timed on lattices only."
    if is_deterministic(times.scenario):
        missing["critical_cells"] = NO_CELLS
    if "no_critical_size" in found:
        missing |= dict.fromkeys(("critical_cells", "critical_radius"), str(found["no_critical_size"]))
        missing["nucleation"] = "No critical size was found."
    if "no_front" in found:
        missing["front_speed"] = str(found["no_front"])
    return missing | why_no_estimates(times.scenario, times.paper)


def _notes(times: Times) -> Iterator[str]:
    scenario = times.scenario
    if not Criterion().rules_out_survival(scenario):
        yield from Criterion().notes(scenario, undecided=0)
    # With no survivor, those that did not fix are among the undecided, and have been named already.
    unfixed = times.fixation.undecided if times.survived else 0
    for count, state in (
        (times.undecided, "of the clones had neither died nor won"),
        (unfixed, f"of the {times.fixation.count + unfixed:,} living clones that were followed further had not fixed"),
    ):
        if count:
            yield (
                f"{count:,} {state} after {times.max_generations:,} generations. They are undecided, and count as "
                "later than all the others. A larger --max-generations may decide them."
            )
    if times.survived < _FEW_CLONES and times.extinction.count and not is_deterministic(scenario):
        if times.survived:
            wanted = float(f"{_ENOUGH_CLONES * times.runs / times.survived:.1g}")
            yield f"Only {times.survived} survived. --runs {wanted:.0f} would give about {_ENOUGH_CLONES} survivors."
        elif times.discs and not times.undecided:
            yield (
                f"No clone survived, so {_ENOUGH_CLONES} survivors would take --runs {_ENOUGH_CLONES * times.runs} "
                "or more. `antagon survival --method splitting` measures how rare they are."
            )
    if times.discs and times.nucleation.count < times.survived:
        yield (
            f"{times.survived - times.nucleation.count:,} of the {times.survived:,} survivors never had the critical "
            "size, and are left out of the time to reach it."
        )
    narrowest = min(scenario.size[0], scenario.size[1] * ROW_SPACING)
    if geometry_of(scenario).is_lattice and 4 * times.critical_radius.value > narrowest:
        yield "The critical disc is over half as wide as the lattice, whose edges then help a clone. Raise --size."
