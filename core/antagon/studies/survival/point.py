"""One point of a survival study, made ready to run: its random stream, its goal and its engine."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np
from numpy.typing import NDArray

from antagon.engines.clones.demes import BYTES_PER_DEME, DemeClones
from antagon.engines.clones.flat import FlatClones, disc_start
from antagon.engines.clones.ledger import DIED, OUT_OF_TIME, Clones, Goal
from antagon.engines.clones.sphere import SphereClones
from antagon.engines.random import Key, stream_key
from antagon.engines.threads import thread_count
from antagon.errors import InputError
from antagon.io.capacity import require_memory
from antagon.model import checks
from antagon.model.packing import NEWBORN_DEPTH
from antagon.model.scenario import Scenario
from antagon.progress import Progress
from antagon.studies.survival.criterion import Criterion
from antagon.studies.survival.tally import Tally, recorded_generations
from antagon.studies.survival.tumor_tables import tumor_tables

LARGEST_DISC = {"flat": 4096, "demes": 1024}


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
    goal = criterion.goal(scenario)
    key = point_key(scenario, criterion)
    if scenario.geometry == "sphere":
        packing, children = tumor_tables(packed_radius(scenario), scenario.packing_seed, threads, progress)
        finishes = goal.generation == scenario.generations
        return Point(key, goal, partial(SphereClones, scenario, packing, children), finishes)

    box = None if criterion.win_fraction is None else scenario.size
    if scenario.geometry == "demes":
        needed = BYTES_PER_DEME * math.prod(box or (0,)) * thread_count(threads)
        require_memory(needed, "A lattice of demes for each thread", "Choose a smaller --size or fewer --threads.")
        return Point(key, goal, partial(DemeClones, scenario, box), False)
    radius = scenario.disc_radius if scenario.start == "disc" else 0.0
    return Point(key, goal, partial(FlatClones, scenario.rule, disc_start(radius, box), box), False)


def check_point(scenario: Scenario, criterion: Criterion) -> None:
    """Refuses, at no cost, what cannot be studied."""
    criterion.goal(scenario)
    if scenario.start != "mixed":  # which is a scenario's default, and so stands for one cell
        check_start(scenario.start)
    if scenario.start != "disc":
        scenario.replace(start="single")  # which infinite demes refuse
    elif scenario.disc_radius > (largest := LARGEST_DISC.get(scenario.geometry, math.inf)):
        raise checks.refusal("disc_radius", f"at most {largest:,} in a survival study", scenario.disc_radius)


def check_start(start: str) -> None:
    if start in ("mixed", "stripe", "image"):
        raise InputError(
            f"This study follows one clone, which --start {start} is not. Give --start single, or --disc-radius R.",
            "start",
        )


def packed_radius(scenario: Scenario) -> float:
    """How much of the packing a tumor's clones can reach."""
    return max(scenario.final_radius, scenario.initial_radius + NEWBORN_DEPTH)


def point_key(scenario: Scenario, criterion: Criterion) -> Key:
    """Depends on all that defines the population, and not on how long it is watched on the flat lattice."""
    if scenario.seed is None:
        raise InputError("Runs that are to be added up need one seed: give --seed.", "seed")
    path: list[object] = [scenario.geometry, scenario.sigma, scenario.delta]
    path.append(scenario.disc_radius if scenario.start == "disc" else "single")
    if scenario.geometry == "sphere":
        path += [scenario.initial_radius, scenario.final_radius, scenario.packing_seed]
    elif criterion.win_fraction is not None:
        path += scenario.size
    if scenario.geometry == "demes":
        path += [scenario.deme_size, scenario.migration]
    return stream_key(scenario.seed, "survival", *map(str, path))
