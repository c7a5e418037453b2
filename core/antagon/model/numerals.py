"""Numbers as people type and paste them."""

import re

_PLAIN = str.maketrans(
    dict.fromkeys("\u2212\u2010\u2011\u2012\u2013\u2014\ufe63", "-")
    | {chr(0xFEE0 + code): chr(code) for code in range(0x21, 0x7F)}  # the full-width forms of East Asian keyboards
    | dict.fromkeys("\u00a0\u2007\u2009\u202f\u3000", " ")
    | dict.fromkeys("\u200b\u200e\u200f\u2060\ufeff", "")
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
