"""Scenario files: TOML whose top-level keys are the scenario's options, read as people really save it."""

import json
import re
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import tomli_w

from antagon.errors import InputError
from antagon.io.scenario.values import LIST_OPTIONS, QUOTED, image_path, option_value, unquoted
from antagon.io.text import canonical_name, read_text
from antagon.model.limits import MIN_RADIUS
from antagon.model.numerals import option_number, plain
from antagon.model.scenario import Scenario, refuse_unknown

_MAX_MEGABYTES = 1
_MEND = "Give a plain text file with lines such as sigma = 0.5, like the scenario.toml in a run's folder."
_BEFORE_COMMENT = re.compile(rf"(?:(?<!\w)(?:{QUOTED})|[^#])*+")
_CHANGE_HEADER = re.compile(r"\[\[\s*changes?\s*\]\]", re.IGNORECASE)
_ASSIGNMENT = re.compile(r"([^=:]+)[=:](.*)", re.DOTALL)


def read_options(path: Path) -> dict[str, Any]:
    """The options that a file sets, under their own names. A sweep's lists and ranges stay as they are."""
    options: dict[str, Any] = {}
    lines: dict[str, int] = {}
    text = read_text(path, "scenario file", _MAX_MEGABYTES, _MEND)
    if not text.strip():
        raise InputError(f"{path} is empty. {_MEND}")
    table, table_lines = options, lines
    for line, statement in _statements(text):
        try:
            if _CHANGE_HEADER.fullmatch(plain(statement)):
                table, table_lines = {}, {}
                options.setdefault("change", []).append(table)
                lines.setdefault("change", line)
                continue
            name, written = _assignment(statement, is_change=table is not options)
            if name in table_lines:
                raise InputError(f"{name} is already set on line {table_lines[name]}. Keep one of the two.")
            table[name] = image_path(written, path.parent) if name == "image" else option_value(name, written)
        except InputError as error:
            raise InputError(f"{path}, line {line}: {error}", *error.options) from None
        table_lines[name] = line
    _check_values(options, lines, path)
    return options


def scenario_text(scenario: Scenario) -> str:
    return options_text(scenario.options())


def options_text(options: Mapping[str, Any]) -> str:
    """TOML with a line for each row of a matrix, and the changes last."""
    lines = []
    for name, value in options.items():
        if name in ("payoffs", "mutations"):
            lines += [f"{name} = [\n", *(f"    {list(row)},\n" for row in value), "]\n"]
        elif name in LIST_OPTIONS and name != "change":
            lines.append(f"{name} = {json.dumps(value, ensure_ascii=False)}\n")
        elif name != "change":
            lines.append(tomli_w.dumps({name: value}))
    return "".join([*lines, *(f"\n[[change]]\n{options_text(table)}" for table in options.get("change", ()))])


def _statements(text: str) -> Iterator[tuple[int, str]]:
    """Each statement with its first line, and without comments. An array runs on until it is closed."""
    lines = enumerate(map(_without_comment, text.split("\n")), 1)
    for number, line in lines:
        parts, value = [line], re.split("[=:]", line, maxsplit=1)[-1]
        depth = _opened_brackets(value) if plain(value).startswith("[") and value != line else 0
        while depth > 0 and (following := next(lines, None)):
            parts.append(following[1])
            depth += _opened_brackets(following[1])
        if plain(line):
            yield number, " ".join(parts).strip()


def _opened_brackets(code: str) -> int:
    bare = re.sub(rf"(?<!\w)(?:{QUOTED})", "", code)
    return bare.count("[") - bare.count("]")


def _without_comment(line: str) -> str:
    code = _BEFORE_COMMENT.match(line)
    return code[0] if code else line


def _assignment(statement: str, *, is_change: bool) -> tuple[str, str]:
    """The option's name, and its value as written."""
    if statement.startswith("["):
        raise InputError(
            f"A scenario has no tables but [[change]], so the keys under {statement[:60]!r} cannot count. "
            "Remove this line."
        )
    if not (found := _ASSIGNMENT.fullmatch(statement)):
        raise InputError(f"{statement[:60]!r} sets no option. Write lines such as sigma = 0.5, and # before a comment.")
    name = canonical_name(unquoted(plain(found[1])[:100]))
    if not name.isascii():
        raise InputError(
            f"There is no option {name[:60]!r}. For σ, δ, α or β, save the file as UTF-8, or write sigma, delta, alpha "
            "or beta."
        )
    if not (is_change and name == "generation"):
        refuse_unknown([name])
    if not plain(found[2]):
        raise InputError(f"{name} has no value. Give it one, or remove the line.", name)
    return name, found[2].strip()


def _check_values(options: dict[str, Any], lines: dict[str, int], path: Path) -> None:
    """Let `Scenario` judge the file while its lines are known. A sweep is checked at its least and greatest values."""
    rule = [name for name in options if name in ("sigma", "delta", "alpha", "beta")]
    try:
        if {"sigma", "delta"} & set(rule) and {"alpha", "beta"} & set(rule):
            raise InputError(
                "alpha and beta are another way to give sigma and delta (δ = α − β, σ = −(α + β)/2). "
                "Keep one pair or the other.",
                *rule,
            )
        for end in (min, max):
            corner = {name: _end_of(name, value, end) for name, value in options.items()}
            if "final_radius" in corner and "initial_radius" not in corner:
                # That may come from a preset or a stored run.
                corner["initial_radius"] = MIN_RADIUS
                corner.pop("generations", None)
            Scenario(**corner)
    except InputError as error:
        at_fault = sorted(lines[name] for name in error.options if name in lines)
        place = f", line{'s' * (len(at_fault) > 1)} {' and '.join(map(str, at_fault))}" if at_fault else ""
        raise InputError(f"{path}{place}: {error}", *error.options) from None


def _end_of(name: str, value: Any, end: Any) -> Any:
    """The least or the greatest of a list or a range; or else an entry that is no number, for `Scenario` to refuse."""
    if name in LIST_OPTIONS:
        return value
    if isinstance(value, str) and name != "image":
        value = [option_number(name, part.strip()) for item in value.split(",") for part in item.split(":")[:2]]
    elif name == "size" and isinstance(value, list) and [type(side) for side in value] == [int, int]:
        return value if value[1] % 2 == 0 else value[1]  # a width and a height, unless the command sweeps
    if not isinstance(value, list) or not value:
        return value
    others = [entry for entry in value if type(entry) not in (int, float)]
    return others[0] if others else end(value)
