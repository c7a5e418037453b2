"""Checks the names, colours and starting shares of a scenario's strains."""

import math
import re
import unicodedata
from collections.abc import Sequence
from typing import Any

from antagon.errors import InputError
from antagon.model import checks
from antagon.model.limits import MAX_STRAINS
from antagon.model.matrices import as_list
from antagon.model.strains import PALETTE, Colour, hex_code

LABELS = ("strains", "colours")
"""The options that change no cell."""

_MAX_NAME_LENGTH = 40
_SHARE_ROUNDING = 0.0101
"""So that 0.33 three times counts as thirds."""


def implied_count(**lists: Any) -> int:
    """The length of the first list that is given, or 2."""
    for option, given in lists.items():
        if given is not None:
            if not 2 <= (count := len(as_list(given) or ())) <= MAX_STRAINS:
                raise checks.refusal(option, f"a list with an entry for each of 2 to {MAX_STRAINS} strains", given)
            return count
    return 2


def default_names(count: int) -> tuple[str, ...]:
    return tuple(strain.name for strain in PALETTE[:count])


def default_colours(count: int) -> tuple[str, ...]:
    return tuple(hex_code(strain.colour) for strain in PALETTE[:count])


def colour_of(code: str) -> Colour:
    """A default colour's code gives that very colour."""
    red, green, blue = (level / 255 for level in bytes.fromhex(code[1:]))
    return next((strain.colour for strain in PALETTE if hex_code(strain.colour) == code), (red, green, blue))


def number_among(names: Sequence[str], strain: object, option: str) -> int:
    """A strain's number, from its name or else its number, which may be written as text."""
    for spellings in (names, [str(number) for number in range(len(names))]):
        if (isinstance(strain, str) or spellings is not names) and str(strain).strip() in spellings:
            return spellings.index(str(strain).strip())
    raise checks.refusal(
        option, f"one of {', '.join(map(repr, names))}, or a number from 0 to {len(names) - 1}", strain
    )


def checked_names(given: Any, count: int) -> tuple[str, ...]:
    if given is None:
        return default_names(count)
    names: list[str] = []
    for place, name in enumerate(_one_each("strains", given, count)):
        tidy = unicodedata.normalize("NFC", " ".join(name.split())) if isinstance(name, str) else ""
        if not (0 < len(tidy) <= _MAX_NAME_LENGTH and tidy.isprintable()):
            raise InputError(
                f"Entry {place} of strains must be a name of 1 to {_MAX_NAME_LENGTH} characters, not {name!r:.60}.",
                "strains",
            )
        if tidy in names:
            raise InputError(
                f"Entries {names.index(tidy)} and {place} of strains are both {tidy!r}. Give each its own name.",
                "strains",
            )
        names.append(tidy)
    return tuple(names)


def checked_colours(given: Any, count: int) -> tuple[str, ...]:
    if given is None:
        return default_colours(count)
    named = dict(zip(default_names(MAX_STRAINS), default_colours(MAX_STRAINS), strict=True))
    codes = []
    for place, colour in enumerate(_one_each("colours", given, count)):
        code = named.get(word := str(colour).strip().lower(), word)
        if not re.fullmatch("#[0-9a-f]{6}", code):
            raise InputError(
                f'Entry {place} of colours must be a code such as "#e69f00", or one of {", ".join(named)}, '
                f"not {colour!r:.40}.",
                "colours",
            )
        codes.append(code)
    return tuple(codes)


def checked_fractions(given: Any, yellow: Any, count: int) -> tuple[float, ...]:
    """Equal by default. With `yellow` for strain 1, the others share the rest in proportion."""
    shares = [1 / count] * count
    if given is not None:
        shares = [_share(place, share) for place, share in enumerate(_one_each("fractions", given, count))]
        total = math.fsum(shares)
        if abs(total - 1) > _SHARE_ROUNDING:
            raise InputError(f"fractions add up to {total:g}. Give shares that add up to 1.", "fractions")
        if abs(total - 1) > 1e-12:
            shares = [share / total for share in shares]
    if yellow is None and count > 2:
        return tuple(shares)
    yellow = shares[1] if yellow is None else checks.number("fraction", yellow, 0, 1)
    others = [0.0 if strain == 1 else share for strain, share in enumerate(shares)]
    others = others if any(others) else [float(strain != 1) for strain in range(count)]
    rest = math.fsum(others)
    return tuple(yellow if strain == 1 else (1 - yellow) * (share / rest) for strain, share in enumerate(others))


def _share(place: int, share: Any) -> float:
    try:
        return checks.number("fractions", share, 0, 1)
    except InputError:
        raise InputError(f"Entry {place} of fractions must be from 0 to 1, not {share!r:.40}.", "fractions") from None


def _one_each(option: str, given: Any, count: int) -> list[Any]:
    if (entries := as_list(given)) is None:
        raise checks.refusal(option, "a list with an entry for each strain", given)
    if len(entries) != count:
        raise InputError(
            f"{option} has {len(entries)} entries, and there are {count} strains. Give one for each.", option
        )
    return entries
