"""Checks the matrices of a rule, and names the row and the column of whatever is wrong."""

import math
import re
from collections.abc import Mapping
from functools import lru_cache
from itertools import combinations_with_replacement
from numbers import Real
from typing import Any

from antagon.errors import InputError
from antagon.model.limits import MAX_STRAINS, MIN_MUTATION_RATE

Matrix = tuple[tuple[float, ...], ...]

ROUNDING = 1e-12
"""A rule exactly on the boundary may land a rounding error outside it."""

_MAX_PAYOFF = 1e6
_ALIASES = {"mutation": "mutation_0_1", "back_mutation": "mutation_1_0"}


def zeros(count: int) -> Matrix:
    return ((0.0,) * count,) * count


def entry_of(option: str) -> tuple[str, int, int] | None:
    """The matrix, the row and the column that an option such as `payoff_0_2` or `back_mutation` stands for."""
    found = re.fullmatch(r"(payoff|mutation)_([0-9])_([0-9])", _ALIASES.get(option, option))
    return (f"{found[1]}s", int(found[2]), int(found[3])) if found else None


def with_entry(matrix: Matrix, row: int, column: int, value: float) -> Matrix:
    return tuple(
        tuple(value if (i, j) == (row, column) else entry for j, entry in enumerate(entries))
        for i, entries in enumerate(matrix)
    )


def as_list(given: Any) -> list[Any] | None:
    """Of a list, a tuple or an array. None for anything else, text included."""
    given = given.tolist() if hasattr(given, "tolist") else given
    return list(given) if isinstance(given, list | tuple) else None


def square(option: str, given: Any) -> Matrix:
    rows = [as_list(row) for row in as_list(given) or [None]]
    if None in rows or not 2 <= len(rows) <= MAX_STRAINS:
        raise InputError(
            f"{option} must be a row for each of 2 to {MAX_STRAINS} strains, such as [[0, 0.1], [0.2, 0]], "
            f"not {given!r:.60}.",
            option,
        )
    for i, row in enumerate(row or [] for row in rows):
        if len(row) != len(rows):
            raise InputError(
                f"Row {i} of {option} has {len(row)} entries, and there are {len(rows)} rows. Give each row one entry "
                "for each strain. Rows and columns count from 0.",
                option,
            )
        for j, entry in enumerate(row):
            if isinstance(entry, bool) or not isinstance(entry, Real) or not -_MAX_PAYOFF <= entry <= _MAX_PAYOFF:  # type: ignore[operator]
                raise _refusal(option, i, j, f"must be a number from -1e6 to 1e6, not {entry!r:.40}")
    return tuple(tuple(float(entry) + 0.0 for entry in row or ()) for row in rows)


def daughter_chances(payoffs: Matrix, parents: tuple[int, ...]) -> dict[int, float]:
    """By the strains among three parents: f_i (1 + π_i − mean π), before any mutation."""
    shares = {strain: parents.count(strain) / 3 for strain in sorted(parents)}
    rates = growth_rates(payoffs, shares)
    mean = math.fsum(shares[strain] * rates[strain] for strain in shares)
    return {strain: shares[strain] * (1 + rates[strain] - mean) for strain in shares}


def filling_rate(payoffs: Matrix, parents: tuple[int, ...]) -> float:
    """1 + mean π: how fast a rough tumor fills a pocket on parents of these strains."""
    return 1 + math.fsum(payoffs[i][j] for i in parents for j in parents) / 9


def growth_rates(payoffs: Matrix, shares: Mapping[int, float]) -> dict[int, float]:
    """π_i = Σ_j A_ij f_j"""
    return {i: math.fsum(payoffs[i][j] * share for j, share in shares.items()) for i in shares}


@lru_cache(maxsize=256)
def check_payoffs(payoffs: Matrix) -> None:
    for parents in combinations_with_replacement(range(len(payoffs)), 3):
        for strain, chance in daughter_chances(payoffs, parents).items():
            if chance < -ROUNDING:
                others = sorted(set(parents) - {strain})
                columns = " and ".join(map(str, sorted(set(parents))))
                raise InputError(
                    f"payoffs give parents of the strains {parents} a daughter of strain {strain} with the probability "
                    f"{chance:.4g}, below 0. In the columns {columns}, raise row {strain}, or lower "
                    f"row {' or '.join(map(str, others))}.",
                    "payoffs",
                )


def check_mutations(mutations: Matrix, count: int) -> None:
    if len(mutations) != count:
        raise InputError(
            f"mutations has {len(mutations)} rows, and there are {count} strains. Give a row and a column for each.",
            "mutations",
        )
    for i, row in enumerate(mutations):
        for j, rate in enumerate(row):
            if i == j and rate:
                raise _refusal("mutations", i, j, f"must be 0, not {rate:g}: a strain does not mutate to itself")
            if rate and not MIN_MUTATION_RATE <= rate <= 1:
                raise _refusal(
                    "mutations", i, j, f"must be 0, or a chance from {MIN_MUTATION_RATE:g} to 1, not {rate:g}"
                )
        if math.fsum(row) > 1 + ROUNDING:
            raise InputError(
                f"Row {i} of mutations adds up to {math.fsum(row):g}. A daughter mutates once at most, so lower its "
                "entries to a sum of 1 or less.",
                "mutations",
            )


def _refusal(option: str, row: int, column: int, fault: str) -> InputError:
    return InputError(f"Row {row}, column {column} of {option} {fault}.", option)
