"""Following replicates on a clone engine, and the same outcome from a twin's sizes."""

import math

import numpy as np

from antagon.engines.clones.state import DIED, OUT_OF_TIME, Goal

ANY_SIZE = 2**62


def follow(engine, key, replicate, generations, size=ANY_SIZE):
    """The fate, the last generation and the size then."""
    fates, ends = np.empty(1, np.int8), np.empty(1, np.int64)
    while not engine.follow(key, replicate, Goal(generations, size, math.inf), fates, ends):
        pass
    return fates[0], ends[0], engine._clone["size"][0]


def outcome(sizes):
    return OUT_OF_TIME if sizes[-1] else DIED, len(sizes) - 1, sizes[-1]


def fates_at(point, evidence, runs):
    """The fates of a point's first runs, if this much evidence is enough."""
    fates, ends = np.empty(runs, np.int8), np.empty(runs, np.int64)
    engine, goal, done = point.new_engine(), point.goal._replace(evidence=evidence), 0
    while done < runs:
        done += engine.follow(point.key, done, goal, fates[done:], ends[done:])
    return fates
