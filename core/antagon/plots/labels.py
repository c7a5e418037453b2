"""How the points of a sweep are named, placed and told apart in a figure."""

import math
from typing import Any

import numpy as np

from antagon.model.scenario import Scenario, value_of
from antagon.model.symbols import long_name
from antagon.plots.style import COLOURS, ordered_colours


def axis_label(scenario: Scenario, name: str) -> str:
    if _is_inverted(scenario, name):
        return "genetic drift $1/N$"
    if name == "size":
        return "cells in the lattice"
    return long_name(name)


def position(scenario: Scenario, name: str) -> float:
    if _is_inverted(scenario, name):
        return 1 / scenario.deme_size
    return float(math.prod(scenario.size) if name == "size" else value_of(scenario, name))


def _is_inverted(scenario: Scenario, name: str) -> bool:
    """A disc's demes may be infinite, which has a place only on an axis of 1/N."""
    return name == "deme_size" and scenario.start == "disc"


def evenly_spaced(items: list[Any], most: int) -> list[Any]:
    return [items[round(place)] for place in np.linspace(0, len(items) - 1, min(most, len(items)))]


def line_colours(count: int) -> list[Any]:
    return ordered_colours(count) if count > 3 else list(COLOURS[:count])
