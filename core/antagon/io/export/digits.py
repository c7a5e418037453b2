"""Turns columns of numbers into lines of text, with no Python for each row.

Text is looked up four bytes at a time, as words padded with zero bytes. Dropping the padding joins them into lines.
"""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

Words = list[NDArray[np.uint32]]
"""Each array holds the next word of every line, or one word that all lines share."""


def words(texts: Iterable[str]) -> NDArray[np.uint32]:
    return np.array(list(texts), "S4").view(np.uint32)


_GROUP = 10_000
# The groups that lead a number come first, and then those that keep their zeros.
_GROUPS = words([*map(str, range(_GROUP)), *(f"{group:04}" for group in range(_GROUP))])
_THOUSANDTHS = words(f".{group:03}" for group in range(1000))
_MILLIONTHS = words(f"{group:03}" for group in range(1000))
_MINUS, _NEW_LINE = words("-\n")


def field(values: NDArray[Any], *, coarse: bool = False) -> Words:
    """Integers from 0 as they are; floats with six decimals, or three if `coarse`."""
    if values.dtype.kind != "f":
        return _whole(values.astype(np.int32))
    scale = 1000 if coarse else 1_000_000
    rounded = np.rint(values.astype(np.float64) * scale).astype(np.int64)
    size, negative = np.abs(rounded), rounded < 0
    units = size // scale
    fraction = size - units * scale
    sign = [negative * _MINUS] if negative.any() else []
    if coarse:
        return [*sign, *_whole(units), _THOUSANDTHS.take(fraction)]
    thousandths = fraction // 1000
    return [*sign, *_whole(units), _THOUSANDTHS.take(thousandths), _MILLIONTHS.take(fraction - 1000 * thousandths)]


def chosen(texts: Sequence[bytes], choices: NDArray[Any]) -> Words:
    """One of a few texts for each line."""
    table = np.array(texts, f"S{-(-max(map(len, texts)) // 4) * 4}").view(np.uint32).reshape(len(texts), -1)
    return list(table.T.take(choices, axis=1))


def lines(fields: Sequence[Words], separator: str) -> bytes:
    between = words(separator)
    columns = [column for parts in fields for column in (*parts, between)]
    columns[-1] = _NEW_LINE
    return np.stack(np.broadcast_arrays(*columns)).T.tobytes().translate(None, b"\0")


def _whole(values: NDArray[Any]) -> Words:
    if values.max() < _GROUP:
        return [_GROUPS.take(values)]
    higher = values // _GROUP
    follows = higher > 0
    return [*(word * follows for word in _whole(higher)), _GROUPS.take(values - _GROUP * (higher - follows))]
