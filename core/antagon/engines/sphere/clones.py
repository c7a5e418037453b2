"""One clone on the growing tumor. Only cells with a yellow parent are visited, in order of birth."""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from antagon.engines.clones.engine import Clones, make_follow_loop
from antagon.engines.clones.splitting import Tree, make_split_loop
from antagon.engines.clones.state import (
    DIED,
    OUT_OF_TIME,
    PAUSED,
    REACHED_SIZE,
    SAFE,
    STATE_FIELDS,
    CloneState,
    Goal,
    KernelRule,
    is_safe,
    record_generation,
    reset_state,
)
from antagon.engines.runtime.compiler import kernel, step
from antagon.engines.runtime.random import Key, random_below, random_word
from antagon.engines.runtime.simd import lowest_bit
from antagon.engines.sphere.children import Children
from antagon.engines.sphere.ring import PER_BLOCK, PER_WORD, Ring, erase, restore, save, vote, vote_for_children
from antagon.model.packing import NEWBORN_DEPTH, Packing
from antagon.model.rule import CERTAIN, Rule
from antagon.model.scenario import Scenario, radius_at

# A parent lies at most one diameter below its child, so deeper cells of a disc have no unborn children.
_DISC_DEPTH = 1.5

# Upper bounds on the cells that a clone loses each generation: to drift, per unit of evidence, and to line tension,
# per √σ. Both are well above the measured values; see `_evidence_from_inflation`.
_NOISE = 1.0
_TENSION = 6.0

_STATE = np.dtype([*STATE_FIELDS, ("draws", np.int64), ("youngest", np.int64)], align=True)


class Growth(NamedTuple):
    """The tumor's growth, by generation from 0, with cells named by their addresses."""

    lists: NDArray[np.uint32]
    radii: NDArray[np.float64]
    frontiers: NDArray[np.int64]
    """The first cell of the frontier."""
    ends: NDArray[np.int64]
    """The first cell not yet born."""
    tension: float
    """How many cells a generation line tension may take from a clone; infinite if selection takes more."""


class Start(NamedTuple):
    """Where clones begin, with cells named by their indices."""

    positions: NDArray[np.float32]
    addresses: NDArray[np.uint32]
    is_disc: bool
    least_cosine: float
    deepest: int
    frontier: int
    first_newborn: int
    newborns: int


class World(NamedTuple):
    ring: Ring
    growth: Growth
    start: Start
    rule: KernelRule


def _growth(scenario: Scenario, packing: Packing, children: Children) -> Growth:
    radii = np.array([radius_at(scenario, generation) for generation in range(scenario.generations + 1)])
    frontiers, ends = (
        children.addresses[[packing.count_inside(radius - depth) for radius in radii]].astype(np.int64)
        for depth in (1, 0)
    )
    return Growth(children.lists, radii, frontiers, ends, _tension(scenario.rule))


def _tension(rule: Rule) -> float:
    return _TENSION * math.sqrt(max(rule.sigma, 0)) if rule.delta >= 0 else math.inf


def _start(scenario: Scenario, packing: Packing, children: Children) -> Start:
    radius = scenario.initial_radius
    newborns = packing.shell(radius, radius + NEWBORN_DEPTH)
    angle = scenario.disc_radius / radius
    return Start(
        np.asarray(packing.positions),
        children.addresses,
        scenario.start == "disc",
        math.cos(angle) if angle < math.pi else -2.0,
        packing.count_inside(radius - _DISC_DEPTH),
        packing.count_inside(radius - 1),
        newborns.start,
        newborns.stop - newborns.start,
    )


@step
def _advance(clone: CloneState, world: World, key: Key, goal: Goal) -> int:
    """Run the clone in place, and return why it stopped."""
    ring, growth, rule = world.ring, world.growth, world.rule
    while True:
        if clone.youngest < growth.frontiers[clone.generation]:
            return DIED
        if clone.size >= goal.size:
            return REACHED_SIZE
        if clone.generation >= min(goal.generation, len(growth.radii) - 1):
            return OUT_OF_TIME
        inflated_start = (
            clone.baseline_size * (growth.radii[clone.generation] / growth.radii[clone.baseline_generation]) ** 2
        )
        missing = goal.evidence - _evidence_from_inflation(clone, growth)
        if missing <= 0 or is_safe(clone, rule, inflated_start, missing):
            return SAFE
        if clone.work_left <= 0:
            return PAUSED
        _next_generation(clone, ring, growth, rule, key)


@step
def _evidence_from_inflation(clone: CloneState, growth: Growth) -> float:
    """−ln of the chance that drift and line tension remove the clone in the time left, with no help from δ.

    Inflation dilutes both by (R/r)², so from R to the final radius they act for R (1 − R/R_final) generations.
    """
    radius = growth.radii[clone.generation]
    time_left = radius * (1 - radius / growth.radii[-1]) + 1
    return float(max(clone.size / time_left - growth.tension, 0.0) / _NOISE)


@step
def _next_generation(clone: CloneState, ring: Ring, growth: Growth, rule: KernelRule, key: Key) -> None:
    end = growth.ends[clone.generation + 1]
    draws, youngest = clone.draws, clone.youngest
    size = ones = twos = 0
    for block in range(growth.ends[clone.generation] // PER_BLOCK, end // PER_BLOCK + 1):
        slot = np.uint64(block & (len(ring.occupied) - 1))
        while ring.occupied[slot]:
            word = lowest_bit(ring.occupied[slot])
            index = np.uint64(np.int64(slot) * 64 + word)
            pair = lowest_bit(ring.votes[index]) >> 1
            cell = block * PER_BLOCK + word * PER_WORD + pair
            if cell >= end:
                break
            votes = ring.votes[index] >> np.uint64(2 * pair) & np.uint64(3)
            ring.votes[index] ^= votes << np.uint64(2 * pair)
            ring.occupied[slot] ^= np.uint64(ring.votes[index] == 0) << np.uint64(word)

            ones += votes == 1
            twos += votes == 2
            draws += 1
            if random_below(key, draws, rule.threshold1 if votes == 1 else rule.threshold2 if votes == 2 else CERTAIN):
                size += 1
                youngest = cell
                vote_for_children(ring, growth.lists, cell, cell + 1)
    clone.work_left -= draws - clone.draws + 10
    clone.draws, clone.youngest = draws, max(youngest, clone.youngest)
    record_generation(clone, rule, size, ones, twos)


@step
def _initialise(clone: CloneState, world: World, key: Key) -> None:
    """The start that `sphere_start` makes from the same key."""
    ring, growth, start = world.ring, world.growth, world.start
    chosen = start.first_newborn + np.int64(random_word(key, 0) % np.uint64(start.newborns))
    clone.draws = 0
    clone.youngest = start.addresses[chosen if not start.is_disc else start.frontier]
    if start.is_disc:
        reset_state(clone, _initialise_disc(ring, growth, start, chosen))
        clone.work_left -= start.first_newborn - start.deepest
    else:
        vote(ring, clone.youngest, 3)
        reset_state(clone, 1)
        clone.work_left -= 1


@step
def _initialise_disc(ring: Ring, growth: Growth, start: Start, chosen: Any) -> int:
    """Returns the number of its cells in the frontier."""
    x, y, z, length = _position(start.positions, chosen)
    axis = x / length, y / length, z / length
    size, nearest, best_cosine = 0, start.frontier, -2.0
    for cell in range(start.deepest, start.first_newborn):
        x, y, z, length = _position(start.positions, cell)
        cosine = (x * axis[0] + y * axis[1] + z * axis[2]) / length
        if cosine >= start.least_cosine:
            size += cell >= start.frontier
            vote_for_children(ring, growth.lists, int(np.int64(start.addresses[cell])), growth.ends[0])
        if cell >= start.frontier and cosine > best_cosine:
            nearest, best_cosine = cell, cosine
    if size == 0:
        vote_for_children(ring, growth.lists, int(np.int64(start.addresses[nearest])), growth.ends[0])
    return max(size, 1)


@step
def _position(positions: NDArray[np.float32], cell: Any) -> tuple[Any, Any, Any, float]:
    x, y, z = np.float64(positions[cell, 0]), np.float64(positions[cell, 1]), np.float64(positions[cell, 2])
    return x, y, z, math.sqrt(x * x + y * y + z * z)


_save = step(lambda clone, world, words: save(world.ring, words))
_restore = step(lambda clone, world, words: restore(world.ring, words))
_erase = step(lambda clone, world: erase(world.ring))
_follow_loop = make_follow_loop(_initialise, _advance, _erase)
_split_loop = make_split_loop(_initialise, _advance, _save, _restore, _erase)


@kernel
def _follow(states: NDArray[Any], world: World, key: Key, first: int, goal: Goal, fates: Any, ends: Any) -> int:
    return _follow_loop(states, world, key, first, goal, fates, ends)


@kernel
def _split(states: NDArray[Any], world: World, tree: Tree) -> None:
    _split_loop(states, world, tree)


class SphereClones(Clones):
    """`children` must cover the final radius and the newborn cells."""

    _follow_kernel, _split_kernel = _follow, _split

    def __init__(self, scenario: Scenario, packing: Packing, children: Children) -> None:
        growth, start = _growth(scenario, packing, children), _start(scenario, packing, children)
        newborn_span = int(children.addresses[start.first_newborn + start.newborns]) - int(growth.ends[0])
        blocks = 1 << (max(children.reach, newborn_span) // PER_BLOCK + 2).bit_length()
        ring = Ring(np.zeros(64 * blocks, np.uint64), np.zeros(blocks, np.uint64))
        super().__init__(_STATE, World(ring, growth, start, KernelRule.of(scenario.rule)))
