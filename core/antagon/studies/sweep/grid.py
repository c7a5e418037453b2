"""Lists and ranges of values, and the grid of scenarios that they span."""

import math
import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from decimal import Decimal
from itertools import islice, product
from typing import Any

from antagon.errors import InputError
from antagon.geometry import geometry_of
from antagon.io.scenario.file import options_text
from antagon.io.scenario.values import LIST_OPTIONS
from antagon.model import checks
from antagon.model.matrices import entry_of
from antagon.model.numerals import option_number
from antagon.model.rule import is_rule_option, rule_options
from antagon.model.scenario import Scenario, refuse_unknown, value_of

MAX_POINTS = 100_000
SWEEPABLE = (
    *("sigma", "delta", "alpha", "beta", "size", "initial_radius", "final_radius"),
    *("generations", "packing_seed", "fraction", "disc_radius", "deme_size", "migration"),
)
"""And any one entry of a matrix."""
SCALARS = frozenset({"sigma", "delta", "alpha", "beta"})
_RANGE_DIGITS = 12
_FAILURES_SHOWN = 20


@dataclass(frozen=True)
class Grid:
    axes: dict[str, list[Any]]
    """The values of each swept option. There is none for a single point."""
    points: list[Scenario]
    """Every combination, with the last axis changing fastest."""

    def __post_init__(self) -> None:
        for point in self.points:
            refuse_lost_matrix(point, self.axes)

    @classmethod
    def spanning(cls, axes: Mapping[str, Any], build: Callable[..., Scenario]) -> "Grid":
        """`build` gets each combination as keywords. An axis is a sequence, or the text of a list or a range."""
        refuse_unknown(axes)
        listed = {name: _axis(name, values) for name, values in axes.items()}
        count = math.prod(map(len, listed.values()))
        if count > MAX_POINTS:
            raise _too_many(f"{' × '.join(f'{len(values):,}' for values in listed.values())} = {count:,}")
        combinations = (dict(zip(listed, values, strict=True)) for values in product(*listed.values()))
        return cls(listed, [_as_asked(build(**values), values) for values in combinations])

    def pair(self, resident: int, mutant: int) -> "Grid":
        """`Scenario.pair` at every point. The axes speak of these two strains as 0 and 1."""
        axes = {option_of_pair(name, resident, mutant): values for name, values in self.axes.items()}
        if "delta" in axes and resident > mutant:
            axes["delta"] = [0.0 - delta for delta in axes["delta"]]
        return Grid(axes, [point.pair(resident, mutant) for point in self.points])

    def text(self, options: Mapping[str, Any]) -> str:
        """The scenario file that gives this grid again. `options` are those of its first point."""
        fixed, first = dict(options), self.points[0]
        if self.axes.keys() & SCALARS:
            rule = ("alpha", "beta") if self.axes.keys() & {"alpha", "beta"} else ("sigma", "delta")
            fixed = {name: value for name, value in fixed.items() if name not in {*SCALARS, "payoffs"} - {*rule}}
            fixed |= {name: value_of(first, name) for name in rule}
        if "fraction" in self.axes and "fractions" in fixed:  # where yellow is all, the others' proportions are lost
            fixed["fractions"] = min(self.points, key=lambda point: point.fraction).fractions
        if geometry_of(first).grows and "final_radius" not in self.axes:
            follows = any(point.final_radius != first.final_radius for point in self.points)
            if follows or "generations" in self.axes:
                del fixed["final_radius"]
                fixed["generations"] = first.generations
        return options_text({name: value for name, value in fixed.items() if name not in self.axes} | self.axes)

    def failure_report(self, failures: Mapping[int, str]) -> str:
        """Names the points that failed, by their places in `points`, and says why."""
        if len(self.points) == 1:
            return failures[0]
        lines = [f"{len(failures):,} of the {len(self.points):,} points failed. The same command tries them again."]
        for index in sorted(failures)[:_FAILURES_SHOWN]:
            lines.append(f"  {label(self.points[index], self.axes)}: {failures[index]}")
        return "\n".join(lines + ["  …"] * (len(failures) > _FAILURES_SHOWN))


def is_swept(value: object) -> bool:
    """Whether an option's value, from the command line or a file, is a list or a range."""
    return isinstance(value, list) or (isinstance(value, str) and ("," in value or ":" in value))


def swept_among(options: Mapping[str, Any]) -> dict[str, Any]:
    """An image's path may hold commas and colons."""
    return {name: value for name, value in options.items() if name not in (*LIST_OPTIONS, "image") and is_swept(value)}


def swept_entries(scenario: Scenario, swept: Iterable[str]) -> dict[str, Any]:
    """The values of those that are entries of a matrix, for which a table has no column otherwise."""
    return {name: value_of(scenario, name) for name in swept if entry_of(name)}


def rate_entries(scenario: Scenario) -> dict[str, Any]:
    """Every payoff of a rough tumor, by its option's name. Elsewhere two strains' σ and δ say all that matters."""
    strains = range(len(scenario.strains) if geometry_of(scenario).is_rough else 0)
    return {name: value_of(scenario, name) for name in (f"payoff_{i}_{j}" for i in strains for j in strains)}


def has_own_rates(scenario: Scenario) -> bool:
    """Whether it is a rough tumor whose matrix is not the one that its σ and δ stand for."""
    return geometry_of(scenario).is_rough and "payoffs" in rule_options(scenario.rule)


def refuse_lost_matrix(scenario: Scenario, swept: Iterable[str]) -> None:
    for name in swept:
        if name in SCALARS and has_own_rates(scenario):
            raise InputError(
                f"{checks.flag(name)} stands for one particular matrix, and on a rough tumor the whole matrix matters. "
                "To keep these payoffs, sweep their entries, such as --payoff-0-1 and --payoff-1-0.",
                name,
            )


def option_of_pair(name: str, resident: int, mutant: int) -> str:
    """What a swept option is called once these two strains are alone, as 0 and 1."""
    if (entry := entry_of(name)) is None:
        return {"alpha": "beta", "beta": "alpha"}.get(name, name) if resident > mutant else name
    matrix, *place = entry
    if matrix == "mutations" or not {*place} <= {resident, mutant}:
        raise InputError(
            f"{checks.flag(name)} cannot be swept with --pair, which keeps only the payoffs between strains {resident} "
            f"and {mutant}. Sweep one of those, such as --payoff-{mutant}-{resident}, or use `antagon coarsening`.",
            name,
        )
    return "payoff_{}_{}".format(*(int(strain == mutant) for strain in place))


def label(scenario: Scenario, names: Iterable[str]) -> str:
    """A point as the command line would give it, such as `--sigma 0.2 --delta 0.1`."""
    return " ".join(f"{checks.flag(name)} {value_of(scenario, name)}" for name in names)


def _as_asked(point: Scenario, values: Mapping[str, Any]) -> Scenario:
    """Options of the rule overlap, so one could undo another that is swept."""
    for name in filter(is_rule_option, values):
        found = value_of(point, name)
        if values[name] is not None and (found is None or not math.isclose(found, values[name], abs_tol=1e-11)):
            raise InputError(
                f"{checks.flag(name)} is swept, but another option of the rule sets it again. Leave one of them out.",
                name,
            )
    return point


def _axis(name: str, given: Any) -> list[Any]:
    if name in ("payoffs", "mutations"):
        raise InputError(f"{name} cannot be swept as a whole. Sweep an entry, such as {name[:-1]}_0_1.", name)
    if name not in SWEEPABLE and not entry_of(name):
        raise InputError(f"{checks.flag(name)} cannot be swept. Give it one value, and run once for each.", name)
    values: list[Any] = []
    if isinstance(given, str):
        if re.search(r"\d,0\d", given):  # nobody writes the list 0, 2 as 0,02
            raise InputError(
                f"{checks.flag(name)} {given[:60]} seems to have a comma inside a number, but commas separate a list's "
                "values. Write 0.02 and 1000, not 0,02 and 1,000.",
                name,
            )
        for item in given.split(","):
            values += _range(name, item) if ":" in item else [option_number(name, item.strip())]
            if len(values) > MAX_POINTS:
                break
    elif isinstance(given, Iterable):
        values = [value.tolist() if hasattr(value, "tolist") else value for value in islice(given, MAX_POINTS + 1)]
    if len(values) > MAX_POINTS:
        raise _too_many("more")
    if not values or "" in values:
        raise checks.refusal(name, "a list such as 0,0.1,0.2 or a range such as 0:0.6:7", given)
    return values


def _range(name: str, text: str) -> list[float]:
    try:
        first, last, count = (checks.number(name, option_number(name, part)) for part in text.split(":"))
        if count % 1 or count < 1 or (count == 1 and first != last):
            raise ValueError
    except ValueError:
        allowed = "a range FIRST:LAST:COUNT with a whole COUNT of at least 2, such as 0:0.6:7 for steps of 0.1"
        raise checks.refusal(name, allowed, text) from None
    if count > MAX_POINTS:
        raise _too_many(f"{count:,.0f}" if count < 1e15 else "more")
    # In decimals, a range that passes through 0 or 0.3 meets it exactly.
    low, high, steps = Decimal(repr(first)), Decimal(repr(last)), int(count) - 1
    inner = [float(f"{(low * (steps - step) + high * step) / steps:.{_RANGE_DIGITS}g}") for step in range(1, steps)]
    return [first, *inner, last] if steps else [first]


def _too_many(count: str) -> InputError:
    return InputError(f"A sweep may have {MAX_POINTS:,} points, and this has {count}. Give fewer values, or split it.")
