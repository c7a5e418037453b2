"""The files that hold a study of times."""

from collections.abc import Collection, Iterable, Iterator
from pathlib import Path
from typing import Any

from antagon.io.tables.writer import write_rows, write_table
from antagon.model.scenario import value_of
from antagon.studies.sweep.grid import rate_entries, swept_entries
from antagon.studies.times.discs import Disc
from antagon.studies.times.result import DISTRIBUTIONS, Times

TABLE, COUNTS, DISCS = "times.csv", "distributions.csv", "discs.csv"


def write_tables(folder: Path, results: Collection[Times], swept: Iterable[str]) -> None:
    rates = [name for result in results for name in rate_entries(result.scenario)]
    names = list(dict.fromkeys(["geometry", "sigma", "delta", *swept, *rates]))
    points = [([value_of(result.scenario, name) for name in names], result) for result in results]

    def counts() -> Iterator[list[Any]]:
        for point, result in points:
            for name in DISTRIBUTIONS:
                distribution = getattr(result, name)
                for pair in zip(distribution.generations.tolist(), distribution.counts.tolist(), strict=True):
                    yield [*point, name, *pair]

    write_table(folder / COUNTS, [*names, "quantity", "generation", "count"], counts())
    discs = ([*point, *disc] for point, result in points for disc in result.discs)
    # The clones' own start may be a swept disc, which is not the disc of the row.
    of_point = [f"start_{name}" if name in Disc._fields else name for name in names]
    write_table(folder / DISCS, [*of_point, *Disc._fields], discs)
    write_rows(folder / TABLE, (result.row() | swept_entries(result.scenario, names) for result in results))
