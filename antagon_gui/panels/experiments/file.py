"""Reads a guided experiment. docs/reference/window.md gives the format. It uses no Qt."""

import re
import tomllib
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from string import Template
from typing import Any

from antagon.errors import InputError
from antagon.geometry import geometry_of
from antagon.io.text import read_text
from antagon.locations import bundled
from antagon.model import checks
from antagon.model.scenario import Scenario, refuse_unknown
from antagon_gui.scene.look import ALL_VIEWS, ViewName

MEASURES = ("mutants", "borders", "second_mutants", "second_borders", "discs_gone", "discs_left")
"""What a result can quote, as $mutants."""

_FIX = "Give a TOML file with a title and [[step]] tables."
_KINDS = {"text": str, "choices": list, "result": str, "scenario": dict, "compare": dict, "discs": list, "view": str}
_KIND_NAMES = {str: "text in quotes", list: "a list in [ ]", dict: "a table in { }"}


@dataclass(frozen=True)
class Step:
    text: str
    choices: tuple[str, ...] = ()
    """Predictions. Making one plays the run, and `result` is shown at its end."""
    result: str = ""
    scenario: Scenario | None = None
    compare: Mapping[str, Any] = field(default_factory=dict)
    discs: tuple[tuple[float, ...], ...] = ()
    """x and y as shares of the lattice, and the radius."""
    view: ViewName = "surface"


@dataclass(frozen=True)
class Experiment:
    title: str
    steps: tuple[Step, ...]


@cache
def bundled_experiments() -> tuple[tuple[Experiment, ...], tuple[str, ...]]:
    """Those that can be read, and what is wrong with any other. A teacher's slip must not keep the window shut."""
    found, faults = [], []
    for path in sorted(bundled("resources", "experiments").glob("*.toml")):
        try:
            found.append(read_experiment(path))
        except InputError as error:
            faults.append(str(error))
    return tuple(found), tuple(faults)


def is_experiment(path: Path) -> bool:
    with suppress(InputError):
        if path.suffix.lower() == ".toml":
            return re.search(r"^\s*\[\[\s*step\s*\]\]", _text_of(path), re.MULTILINE) is not None
    return False


def read_experiment(path: Path) -> Experiment:
    try:
        content = tomllib.loads(_text_of(path))
    except tomllib.TOMLDecodeError as error:
        raise InputError(f"{path} is not valid TOML: {error}. Write text in straight double quotes.") from None
    if content.keys() != {"title", "step"} or not isinstance(content["title"], str):
        raise InputError(f"{path} is not a guided experiment. {_FIX}")
    steps = []
    for number, table in enumerate(content["step"], 1):
        try:
            steps.append(_step(table))
        except InputError as error:
            raise InputError(f"{path}, step {number}: {error}") from None
    return Experiment(content["title"], tuple(steps))


def _text_of(path: Path) -> str:
    return read_text(path, "experiment", 1, _FIX)


def _step(table: dict[str, Any]) -> Step:
    for key, value in table.items():
        if key not in _KINDS:
            raise InputError(f"There is no key {key[:60]!r}. A step has {', '.join(_KINDS)}.")
        if not isinstance(value, _KINDS[key]):
            raise InputError(f"{key} must be {_KIND_NAMES[_KINDS[key]]}.")
    for key, needed in {"choices": "result", "result": "choices", "compare": "scenario", "discs": "scenario"}.items():
        if key in table and not table.get(needed):
            raise InputError(f"A step with {key} needs {needed} too.")
    if "text" not in table:
        raise InputError("A step needs a text.")
    result = table.get("result", "")
    if unknown := set(Template(result).get_identifiers()) - set(MEASURES):
        raise InputError(f"A result cannot quote ${min(unknown)}. It can quote ${', $'.join(MEASURES)}.")
    scenario, compare = None, table.get("compare", {})
    if "scenario" in table:
        refuse_unknown(table["scenario"])
        scenario = Scenario(**table["scenario"])
        scenario.replace(**compare)
        if "discs" in table and not geometry_of(scenario).is_lattice:
            raise InputError("discs lie on a lattice. For a tumor, give its scenario a disc_radius.")
    choices, discs = tuple(map(str, table.get("choices", ()))), tuple(map(_disc, table.get("discs", ())))
    view = checks.choice("view", table.get("view", "surface"), ALL_VIEWS)
    return Step(table["text"], choices, result, scenario, compare, discs, view)


def _disc(disc: Any) -> tuple[float, ...]:
    with suppress(ValueError, TypeError):
        x, y, radius = disc
        return checks.number("x", x, 0, 1), checks.number("y", y, 0, 1), checks.number("radius", radius, 0.5)
    raise InputError(f"A disc is [x, y, radius], with x and y from 0 to 1, not {disc!r:.60}.")
