"""A rough tumor's growth, which has no packing to cache."""

import antagon
from benchmarks.measuring import Samples, alternate, row, seconds

RADIUS = 100
WARM_UP_RADIUS = 12


def growth_rate(radius):
    """Cells a second, from the tetrahedron on and a generation at a time, with antagonism and selection."""
    from antagon.engines.rough.growth import RoughGrowth
    from antagon.engines.rough.start import rough_start
    from antagon.engines.runtime.random import stream_key
    from antagon.model.packing import nominal_count

    scenario = antagon.Scenario(geometry="rough", initial_radius=10, sigma=0.3, delta=0.05, start="mixed", fraction=0.5)

    def grow():
        growth = RoughGrowth(nominal_count(radius))
        rough_start(growth, scenario, stream_key(0, "start"))
        for reached in (*range(11, int(radius) + 1), radius):
            growth.grow(nominal_count(reached), scenario.rule, stream_key(0, "colour"))

    return nominal_count(radius) / seconds(grow)


@row("Rough tumor to R = 100, one thread", "cells/s", baseline="plain packer", at_least=2, most_bytes=1e9)
def rough():
    from benchmarks.baselines.packer import plain_packer_rate

    growth_rate(WARM_UP_RADIUS)
    return alternate(lambda: growth_rate(RADIUS), lambda: plain_packer_rate(32), 1)


@row("Rough tumor to R = 100, once", "ns/cell", baseline="a tenth of the cells", at_most=1.3)
def rough_large():
    growth_rate(WARM_UP_RADIUS)
    small = [RADIUS / 10 ** (1 / 3)] * 2
    before, large, after = ([1e9 / growth_rate(radius) for radius in radii] for radii in (small, [RADIUS], small))
    return Samples(large, before + after)
