"""The right-hand sides of a scenario file. What is not TOML is taken as the command line would take it."""

import os
import re
import tomllib
from contextlib import suppress
from pathlib import Path, PureWindowsPath
from typing import Any

from antagon.errors import InputError
from antagon.model.numerals import as_number, option_number, plain

QUOTED = r""""(?:[^"\\]|\\.){0,4096}+"|'[^']{0,4096}+'|[“”„«][^“”»"]{0,4096}+[“”»"]|[‘’‚][^‘’']{0,4096}+[‘’']"""
"""A pattern for text between straight or curly quotes. Its bound keeps a line of stray quotes quick to refuse."""

LIST_OPTIONS = ("strains", "colours", "fractions", "payoffs", "mutations", "change")
"""Their lists are one value, and no sweep."""

_QUOTES = "\"'“”„«»‘’‚"
_WHOLE = ("size", "generations", "seed", "packing_seed", "deme_size")
_TOKEN = re.compile(rf"\s*(?:{QUOTED})|[\[\],]|[^\[\],]+")
_MAX_DEPTH = 2
_MEANT_ESCAPES = re.compile(r'"(?:[^\\]|\\[\\"]|\\u[0-9a-fA-F]{4})*+')


def unquoted(text: str) -> str:
    return text[1:-1].strip() if len(text) > 1 and text[0] in _QUOTES and text[-1] in _QUOTES else text


def list_value(name: str, written: str) -> list[Any]:
    """A matrix, or an entry for each strain. The outer brackets of the latter may be left out."""
    if isinstance(strict := _toml(written), list):
        is_numbers = name not in ("strains", "colours", "change")
        return [_numbers_in(entry) for entry in strict] if is_numbers else strict
    written = written.strip()
    if name == "change":
        raise InputError("Write each change as a table of its own, under a line [[change]].", name)
    if re.fullmatch(QUOTED, written):
        written = unquoted(written)
    open_lists: list[list[Any]] = [[]]
    for token in _TOKEN.findall(written if written.startswith("[") else f"[{written}]"):
        if token == "[" and len(open_lists) <= _MAX_DEPTH:
            open_lists[-1].append(inner := [])  # type: ignore[var-annotated]
            open_lists.append(inner)
        elif token == "]" and len(open_lists) > 1:
            open_lists.pop()
        elif token in "[]":
            open_lists.clear()
            break
        elif token != "," and plain(token):
            word = unquoted(token.strip())
            open_lists[-1].append(word if name in ("strains", "colours") else as_number(word))
    if len(open_lists) != 1 or len(open_lists[0]) != 1:
        example = "[[0, 0.1], [0.2, 0]]" if name in ("payoffs", "mutations") else "[a, b, c]"
        raise InputError(f"The brackets of {name} do not match. Write it like {example}.", name)
    [entries] = open_lists[0]
    return list(entries)


def _numbers_in(entry: Any) -> Any:
    if isinstance(entry, list):
        return [as_number(item) if isinstance(item, str) else item for item in entry]
    return as_number(entry) if isinstance(entry, str) else entry


def option_value(name: str, written: str) -> Any:
    if name in LIST_OPTIONS:
        return list_value(name, written)
    written = plain(written)
    if written.startswith("["):
        return _array(name, written)
    value = _scalar(name, written)
    if isinstance(value, str):
        if any(quote in value for quote in _QUOTES):
            raise InputError(f"The quotes in {written[:60]!r} do not enclose one value. Write one option a line.", name)
        _refuse_doubtful_commas(name, value, bracketed=False)
    return value


def image_path(written: str, folder: Path) -> str:
    """The absolute path. A backslash parts folders, unless all of them are escaped as TOML asks."""
    text = _toml(written) if _MEANT_ESCAPES.fullmatch(written) else None
    if not isinstance(text, str):
        text = unquoted(written)
    if not text or "\0" in text:
        raise InputError('image must name a file, as in image = "plate.tif".', "image")
    if PureWindowsPath(text).drive and not text.startswith("/"):
        return text
    # Unlike those of Path, these two never raise.
    if not os.path.exists(folder / text):  # noqa: PTH110
        text = os.path.expanduser(text.replace("\\", "/"))  # noqa: PTH111
    return str((folder / text).absolute())


def _toml(written: str) -> Any:
    with suppress(ValueError, RecursionError):
        return tomllib.loads(f"value = {written}")["value"]
    return None


def _scalar(name: str, written: str) -> Any:
    value = _toml(written)
    if isinstance(value, int | float):
        return value
    return option_number(name, plain(value) if isinstance(value, str) else unquoted(written))


def _array(name: str, written: str) -> list[Any]:
    if not written.endswith("]"):
        raise InputError(f"The list of {name} must end with ], as in {name} = [10, 20].", name)
    inside = written[1:-1].strip().removesuffix(",")
    if any(re.search(r"\d,\d", text) for text in re.findall(QUOTED, inside)):
        raise _doubtful(name, written)
    _refuse_doubtful_commas(name, inside, bracketed=True)
    entries = _toml(written)
    if not isinstance(entries, list):
        return [_scalar(name, entry.strip()) for entry in inside.split(",")]
    return [option_number(name, entry) if isinstance(entry, str) else entry for entry in entries]


def _refuse_doubtful_commas(name: str, text: str, *, bracketed: bool) -> None:
    """Commas part the values of a list. Refuse those that could as well lie inside a number."""
    if not re.search(r"\d,\d", text):
        return
    entries = text.split(",")
    if re.search(r"\d,0\d", text):
        doubtful = True
    elif name in _WHOLE:
        doubtful = name != "size" and not bracketed and bool(re.fullmatch(r"\d{1,3}(,\d{3})+", text))
    else:
        one_number = len(entries) == 2 and not bracketed
        several_numbers = bool(re.search(r"[;:]|,\s", text)) or len(set(entries)) < len(entries)
        doubtful = not re.search("[./]", text) and (one_number or several_numbers)
    if doubtful:
        raise _doubtful(name, text)


def _doubtful(name: str, text: str) -> InputError:
    cause, number, values = (
        ("a thousands separator", "1000", "[100, 200]") if name in _WHOLE else ("a decimal comma", "2.5", "[2, 5]")
    )
    return InputError(
        f"{name} = {text[:60]!r} could hold {cause} or be a list. Write a number like {number}, and a list like "
        f"{values}.",
        name,
    )
