"""The files that hold a survival study."""

from collections.abc import Collection, Iterator, Sequence
from pathlib import Path
from typing import Any

from antagon.io.tables.writer import write_rows, write_table
from antagon.model.scenario import value_of
from antagon.studies.survival.result import Survival
from antagon.studies.sweep.grid import rate_entries, swept_entries

TABLE, CURVES = "survival.csv", "curves.csv"


def write_tables(folder: Path, results: Collection[Survival], swept: Sequence[str]) -> None:
    rates = [name for result in results for name in rate_entries(result.scenario)]
    names = list(dict.fromkeys(["geometry", "sigma", "delta", "initial_radius", *swept, *rates]))

    def curve_rows() -> Iterator[list[Any]]:
        for result in results:
            point, curve = [value_of(result.scenario, name) for name in names], result.curve
            columns = (curve.generations, curve.probability, curve.ci_low, curve.ci_high)
            for values in zip(*(column.tolist() for column in columns), strict=True):
                yield [*point, result.runs, *values]

    write_table(folder / CURVES, [*names, "runs", "generation", "probability", "ci_low", "ci_high"], curve_rows())
    write_rows(folder / TABLE, (result.row() | swept_entries(result.scenario, names) for result in results))
