"""One point of a survival study, made ready to run: its random stream, its goal and its engine."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from antagon.engines.clones.engine import Clones
from antagon.engines.clones.state import DIED, OUT_OF_TIME, Goal
from antagon.engines.runtime.random import Key, stream_key
from antagon.errors import InputError
from antagon.geometry import geometry_of
from antagon.model import checks
from antagon.model.scenario import Scenario
from antagon.progress import Progress
from antagon.studies.survival.criterion import Criterion
from antagon.studies.survival.tally import Tally, recorded_generations
from antagon.studies.sweep.grid import rate_entries
from antagon.theory.pairs import require_plain_pair


@dataclass(frozen=True)
class Point:
    key: Key
    """Replicate r draws from `subkey(key, r)`."""
    goal: Goal
    new_engine: Callable[[], Clones]
    lasting_is_surviving: bool
    """Whether a clone that is alive at the goal's generation has survived, or is undecided."""

    def tally(self, fates: NDArray[np.int8], ends: NDArray[np.int64]) -> Tally:
        generations = recorded_generations(self.goal.generation)
        died = ends[fates == DIED]
        deaths = np.bincount(np.searchsorted(generations, died), minlength=len(generations))
        undecided = 0 if self.lasting_is_surviving else int(np.count_nonzero(fates == OUT_OF_TIME))
        return Tally(self.goal.generation, len(fates) - len(died) - undecided, undecided, tuple(deaths.tolist()))


def prepare(scenario: Scenario, criterion: Criterion, threads: int | None, progress: Progress) -> Point:
    check_point(scenario, criterion)
    geometry, goal, key = geometry_of(scenario), criterion.goal(scenario), point_key(scenario, criterion)
    box = None if criterion.win_fraction is None else scenario.size
    reaches_the_end = geometry.grows and goal.generation == scenario.generations
    return Point(key, goal, geometry.clone_engine(scenario, box, threads, progress), reaches_the_end)


def check_point(scenario: Scenario, criterion: Criterion) -> None:
    """Refuses, at no cost, what cannot be studied."""
    criterion.goal(require_plain_pair(scenario))
    if scenario.start != "mixed":  # which is a scenario's default, and so stands for one cell
        check_start(scenario.start)
    if scenario.start != "disc":
        scenario.replace(start="single")  # which infinite demes refuse
    elif scenario.disc_radius > (largest := geometry_of(scenario).largest_disc):
        raise checks.refusal("disc_radius", f"at most {largest:,} in a survival study", scenario.disc_radius)


def check_start(start: str) -> None:
    if start in ("mixed", "stripe", "image"):
        raise InputError(
            f"This study follows one clone, which --start {start} is not. Give --start single, or --disc-radius R.",
            "start",
        )


def point_key(scenario: Scenario, criterion: Criterion) -> Key:
    """Depends on all that defines the population, and not on how long it is watched on the flat lattice."""
    if scenario.seed is None:
        raise InputError("Runs that are to be added up need one seed: give --seed.", "seed")
    path: list[object] = [scenario.geometry, scenario.sigma, scenario.delta, *rate_entries(scenario).values()]
    path.append(scenario.disc_radius if scenario.start == "disc" else "single")
    for option in geometry_of(scenario).options:
        if option != "size":
            path.append(getattr(scenario, option))
        elif criterion.win_fraction is not None:
            path += scenario.size
    return stream_key(scenario.seed, "survival", *map(str, path))
