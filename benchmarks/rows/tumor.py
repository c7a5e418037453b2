"""Packing into an empty cache, and replaying from the usual one, which is filled first if it falls short."""

import os
import tempfile
from unittest.mock import patch

import antagon
from benchmarks.checkouts import moved
from benchmarks.measuring import Samples, alternate, row, seconds
from benchmarks.rows.flat import GENERATIONS, SIDE

WARM_UP_RADIUS = 30


def packing_cache():
    return moved("antagon.io.packing.cache", "antagon.io.packing_cache")


def packing_rate(radius):
    load_packing = packing_cache().load_packing
    with (
        tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as empty,
        patch.dict(os.environ, ANTAGON_CACHE_DIR=empty),
    ):
        taken = seconds(load_packing, radius, threads=2)
        return load_packing(radius).count_inside(radius) / taken


@row("Packing to R = 100, two threads", "cells/s", baseline="plain packer")
def pack():
    from benchmarks.baselines.packer import plain_packer_rate

    packing_rate(WARM_UP_RADIUS)
    return alternate(lambda: packing_rate(100), lambda: plain_packer_rate(32), 3)


@row("Packing to R = 200, two threads, once", "ns/cell", baseline="R = 60", at_most=1.3, most_bytes=2e9)
def pack_large():
    packing_rate(WARM_UP_RADIUS)
    before, large, after = ([1e9 / packing_rate(radius) for radius in radii] for radii in ([60, 60], [200], [60, 60]))
    return Samples(large, before + after)


@row("Replay of R = 200, one thread", "cells/s", baseline="plain flat loop")
def replay():
    from benchmarks.baselines.lattice import plain_lattice_rate

    scenario = antagon.Scenario(initial_radius=10, final_radius=200, seed=0)
    born = packing_cache().load_packing(200).shell(10, 200)

    def replay_rate():
        simulation = antagon.Simulation(scenario, threads=1)
        return (born.stop - born.start) / seconds(simulation.advance, scenario.generations)

    replay_rate()
    return alternate(replay_rate, lambda: plain_lattice_rate(SIDE, GENERATIONS), 3)
