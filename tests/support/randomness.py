"""The kernels' own coin flips, laid bare. benchmarks/randomness.py looks at the same with far more of them."""

import numpy as np

from antagon.engines.flat.lattice import FlatLattice
from antagon.engines.flat.start import flat_start
from antagon.engines.runtime.random import stream_key
from antagon.engines.runtime.threads import KernelPool
from antagon.engines.sphere.replay import replay
from antagon.model.rule import Rule
from antagon.model.scenario import Scenario

THIRD = Rule(0, 0)


def lattice_draws(side, seed=0, replicate=0, generation=0, rule=THIRD):
    """On one of the three sublattices yellow, every daughter has one yellow parent: she shows her own draw."""
    rows, columns = np.indices((side, side), np.int16)
    lattice = FlatLattice(((columns - rows % 2) % 3 == 0).view(np.uint8))
    with KernelPool(1) as pool:
        list(lattice.advance(generation, 1, rule, stream_key(seed, "colour", "coarsening", replicate), pool))
    return lattice.cells()


def tumor_draws(side, seed=0, replicate=0, generation=0):
    """Every cell has the same three parents, of which one is yellow."""
    cells = np.zeros(3 + (generation + 1) * side**2, np.uint8)
    cells[0] = 1
    born = slice(len(cells) - side**2, len(cells))
    parents = np.zeros((len(cells), 3), np.int32)
    parents[born] = 0, 1, 2
    replay(cells, parents, born, THIRD, stream_key(seed, "colour", "coarsening", replicate))
    return cells[born].reshape(side, side)


def start_draws(side, seed=0, replicate=0, generation=0):
    return flat_start(Scenario(size=side, fraction=1 / 3), stream_key(seed, "start", generation, replicate))


def z_scores(draws, side, seed=0):
    """How far the mean and each correlation lie from those of independent draws, in standard errors."""

    def centred(**where):
        return (draws(side, **({"seed": seed} | where)) - np.float32(1 / 3)) / np.float32(np.sqrt(2 / 9))

    def z(product):
        return product.sum(dtype=np.float64) / side

    first = centred()
    shifts = [(0, 1), (0, 2), (0, 27), (0, 31), (0, 32), (0, 37), (0, 63), (0, 64), (0, 512), (1, 0), (1, 1), (2, 0)]
    scores = {"mean": z(first)} | {f"cells {shift}": z(first * np.roll(first, shift, (0, 1))) for shift in shifts}
    scores["three in a row"] = z(first * np.roll(first, 1, 1) * np.roll(first, 2, 1))
    scores["a triangle"] = z(first * np.roll(first, 1, 1) * np.roll(first, 1, 0))
    for name, value in (("generation", 1), ("generation", 2), ("replicate", 1), ("seed", seed + 1)):
        other = centred(**{name: value})
        scores |= {
            f"next {name} {value - seed * (name == 'seed')}, shifted {shift}": z(first * np.roll(other, shift, 1))
            for shift in (0, 1, 64)
        }
    return scores
