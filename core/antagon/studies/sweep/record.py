"""What makes one sweep the same as another."""

import json
from collections.abc import Sequence
from typing import Any

from antagon.errors import InputError
from antagon.model.checks import flag
from antagon.model.community import LABELS
from antagon.model.scenario import Scenario
from antagon.studies.sweep.study import Study
from antagon.version import __version__

Record = dict[str, Any]

_UNRECORDED = {"method": "direct", "strain": 1}
"""What a setting is where a record leaves it out."""


def record_of(study: Study[Any, Any], points: Sequence[Scenario], runs: int) -> Record:
    """As JSON holds it. `options` has each option's values at all points, or its one value if they agree."""
    described = [_described(study, point) for point in points]
    options: dict[str, list[Any]] = {}
    for name in dict.fromkeys(name for point in described for name in point):
        values = [point.get(name) for point in described]
        options[name] = values if len(set(values)) > 1 else values[:1]
    settings = {"runs": runs, **study.settings()}
    record = {"study": study.name, "version": __version__, "points": len(points), "settings": settings}
    return dict(json.loads(json.dumps(record | {"options": options})))


def refuse_repeats(study: Study[Any, Any], points: Sequence[Scenario]) -> None:
    """A point that came twice would have the same runs twice, and pass for independent evidence."""
    seen = set()
    for point in points:
        options = tuple(_described(study, point).items())
        if options in seen:
            shown = " ".join(f"{flag(name)} {value}" for name, value in options)
            raise InputError(
                f"The sweep has the same point twice: {shown}. Leave out the value that is repeated, or the list that "
                "has no effect here."
            )
        seen.add(options)


def difference(theirs: Record, ours: Record) -> str | None:
    """The first thing that a stored sweep has otherwise, such as `--runs 100, not 200`."""
    if theirs["study"] != ours["study"]:
        return f"{theirs['study']}, not {ours['study']}"
    for part in ("settings", "options"):
        for name in {**theirs[part], **ours[part]}:
            old, new = (record[part].get(name, _UNRECORDED.get(name)) for record in (theirs, ours))
            if part == "options":
                old, new = _distinct(old), _distinct(new)
            if old != new:
                return f"{flag(name)} {_shown(old, new)}, not {_shown(new, old)}"
    if (theirs["points"], theirs["options"]) != (ours["points"], ours["options"]):
        return "the same values in another order or combination"
    return None


def _described(study: Study[Any, Any], point: Scenario) -> dict[str, Any]:
    """A value that is a list becomes its text, so that it can be hashed and is not taken for several values."""
    return {
        name: json.dumps(value, separators=(",", ":")) if isinstance(value, list | tuple) else value
        for name, value in study.describe(point).items()
        if name not in LABELS
    }


def _distinct(values: list[Any] | None) -> list[Any] | None:
    return values and list(dict.fromkeys(values))


def _shown(value: Any, other: Any) -> str:
    """A long list is cut down to the place where it parts from the other."""
    if not isinstance(value, list):
        return "unset" if value is None else str(value)
    if len(value) <= 8:
        return ",".join(map(str, value))
    pairs = enumerate(zip(value, other if isinstance(other, list) else [], strict=False))
    start = next((index for index, (ours, theirs) in pairs if ours != theirs), 0)
    return f"{'…,' if start else ''}{','.join(map(str, value[start : start + 3]))},… ({len(value):,} values)"
