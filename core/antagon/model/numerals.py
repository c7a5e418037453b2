"""Numbers as people type and paste them."""

import re
from typing import Literal

Quantity = Literal["count", "small", "real"]
"""What a field holds: a whole number, a real one that is always below a thousand, or any real one."""

_PLAIN = str.maketrans(
    dict.fromkeys("\u2212\u2010\u2011\u2012\u2013\u2014\ufe63", "-")
    | {chr(0xFEE0 + code): chr(code) for code in range(0x21, 0x7F)}  # the full-width forms of East Asian keyboards
    | dict.fromkeys("\u00a0\u2007\u2009\u202f\u3000", " ")
    | dict.fromkeys("\u200b\u200e\u200f\u2060\ufeff", "")
)
_GROUPED = re.compile(
    r"(?P<whole>[-+]?[1-9][0-9]{0,2}(?P<mark>[,. '’])[0-9]{3}(?:(?P=mark)[0-9]{3}){0,9})"
    r"(?:(?!(?P=mark))[.,](?P<decimals>[0-9]+))?"
)


def plain(text: str) -> str:
    """The text with minus signs, dashes, odd spaces and wide letters made ASCII, and with no space round it."""
    return text.translate(_PLAIN).strip()


def as_number(text: str) -> int | float | str:
    """The number that the text spells, or else the text."""
    for kind in (int, float):
        try:
            return kind(plain(text))
        except ValueError:
            continue
    return text


def as_grouped(text: str) -> int | float | None:
    """The number, if the text can be read as one with marks between its thousands: 1,000 or 1 000 or 1.000,5."""
    if not (match := _GROUPED.fullmatch(plain(text))):
        return None
    whole = match["whole"].replace(match["mark"], "")
    return float(f"{whole}.{match['decimals']}") if match["decimals"] else int(whole)


def as_decimal(text: str) -> int | float | None:
    """The number, if the text can be read as one with a decimal point or a decimal comma."""
    number = as_number(plain(text).replace(",", "."))
    return None if isinstance(number, str) else number


def typed_number(text: str, quantity: Quantity) -> int | float | str:
    """`as_number` for a field of one value, where commas make no lists. What could be two numbers stays text."""
    if quantity == "count" and len(sides := re.split("[xX×]", text)) == 2:
        return "x".join(str(typed_number(side, quantity)) for side in sides)
    grouped, decimal = as_grouped(text), as_decimal(text)
    if grouped is None:
        return text if decimal is None else decimal
    if decimal is None:
        return grouped
    if quantity == "count":
        return grouped if "," in plain(text) else text
    return text if quantity == "real" and "," in plain(text) else decimal


def option_number(option: str, text: str) -> int | float | str:
    """`as_number`, and for migration also a fraction, since no short decimal spells its upper limit of 2/3."""
    fraction = re.fullmatch(r"([0-9]{1,15}) */ *([0-9]{1,15})", plain(text))
    if option == "migration" and fraction and int(fraction[2]):
        return int(fraction[1]) / int(fraction[2])
    return as_number(text)


def count_of(count: int, noun: str) -> str:
    """Such as "1 run" and "2,000 runs"."""
    return f"{count:,} {noun}{'s' * (count != 1)}"


def with_minus(number: str) -> str:
    """With a true minus sign in place of a leading hyphen."""
    return re.sub("^-", "−", number)
