"""The stepping-stone model, from a mixed start, where no deme has settled."""

import antagon
from benchmarks.measuring import alternate, repeat, row
from benchmarks.rows.flat import rate


def mixed_rate(threads):
    return rate(antagon.Simulation(antagon.Scenario(geometry="demes", size=2048, seed=0), threads=threads))


@row("Demes of 10, 2048², neutral 50:50, one thread", "cells/s")
def demes_one():
    mixed_rate(1)
    return repeat(lambda: mixed_rate(1), 3)


@row("Demes of 10, 2048², neutral 50:50, two threads", "cells/s", baseline="one thread")
def demes():
    mixed_rate(2)
    return alternate(lambda: mixed_rate(2), lambda: mixed_rate(1), 3)
