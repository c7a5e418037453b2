"""Turns given values into checked ones, or into a message that names the option and its range."""

import math
import re
from collections.abc import Sequence
from contextlib import suppress
from numbers import Integral, Real
from typing import TypeVar

from antagon.errors import InputError
from antagon.model.numerals import as_decimal, as_grouped

Choice = TypeVar("Choice", bound=str)


def flag(option: str) -> str:
    """The option as the command line spells it."""
    return "--" + option.replace("_", "-")


def refusal(option: str, allowed: str, value: object) -> InputError:
    shown = repr(value) if isinstance(value, str) else str(value)
    if isinstance(value, str) and re.search(r"\d", allowed):
        if "," in value and (meant := as_grouped(value)) is not None:
            return InputError(f"{flag(option)} cannot take {shown[:60]}. Leave the commas out: write {meant}.", option)
        if doubt := _two_readings(option, value):
            return doubt
        if "," in value:  # the message must not write what it refuses
            allowed = re.sub(r"(?<=\d),(?=\d{3})", "", allowed)
    return InputError(f"{flag(option)} must be {allowed}, not {shown[:60]}.", option)


def number(option: str, value: object, low: float = -math.inf, high: float = math.inf) -> float:
    """A finite number from `low` to `high`, ends included."""
    with suppress(OverflowError):
        if isinstance(value, Real) and not isinstance(value, bool) and math.isfinite(value):
            checked = float(value) + 0.0  # adding zero turns −0.0 into 0.0
            if low <= checked <= high:
                return checked
    if isinstance(value, str) and "," in value:
        if doubt := _two_readings(option, value):
            raise doubt
        if (meant := as_decimal(value)) is not None:
            raise InputError(
                f"{flag(option)} must be one number, not {value[:60]!r}. "
                f"Write {meant}, with a point in place of the decimal comma.",
                option,
            )
    if math.isinf(high):
        raise refusal(option, "a finite number" + (f" of at least {low:g}" if math.isfinite(low) else ""), value)
    raise refusal(option, f"a number from {low:g} to {high:g}", value)


def whole(option: str, value: object, low: int, high: int) -> int:
    """A whole number from `low` to `high`, ends included. 1e3 and 64.0 count as whole."""
    if isinstance(value, Integral | float) and not isinstance(value, bool) and value % 1 == 0:
        integer = int(value)
        if low <= integer <= high:
            return integer
    raise refusal(option, f"a whole number from {low:,} to {high:,}", value)


def choice(option: str, value: object, choices: Sequence[Choice]) -> Choice:
    """One of `choices`, in any letter case."""
    for candidate in choices:
        if isinstance(value, str) and value.strip().lower() == candidate:
            return candidate
    raise refusal(option, f"{', '.join(choices[:-1])} or {choices[-1]}", value)


def _two_readings(option: str, text: str) -> InputError | None:
    grouped, decimal = as_grouped(text), as_decimal(text)
    if grouped is None or decimal is None:
        return None
    mend = "Leave the commas out, and write" if "," in text else "Write"
    return InputError(f"{flag(option)} {text!r} could mean {grouped} or {decimal:g}. {mend} one of those.", option)
