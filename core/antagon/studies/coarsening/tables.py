"""The files that hold a coarsening study. `results` are keyed by their points' places in the grid."""

from collections.abc import Collection, Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any

import numpy as np

from antagon.geometry import geometry_of
from antagon.io.outputs import atomic_write
from antagon.io.tables.writer import write_rows
from antagon.model.scenario import Scenario, caption, value_of
from antagon.model.strains import MUTANT
from antagon.studies.coarsening.result import Coarsening
from antagon.studies.coarsening.result import series_rows as series_rows
from antagon.studies.sweep.grid import rate_entries

SERIES, EXPONENTS, RINGS, ZONE = "coarsening.csv", "exponents.csv", "structure_factor.csv", "zone.npz"

Row = dict[str, Any]


def write_summaries(folder: Path, results: Mapping[int, Coarsening], swept: Iterable[str]) -> None:
    series = (point_row(index, result, swept) | row for index, result in results.items() for row in series_rows(result))
    write_rows(folder / SERIES, series)
    write_rows(folder / EXPONENTS, (point_row(*pair, swept) | exponent_row(pair[1]) for pair in results.items()))


def write_spectra(folder: Path, results: Mapping[int, Coarsening], swept: Iterable[str]) -> None:
    write_rows(
        folder / RINGS, (row for pair in results.items() for row in _ring_rows(point_row(*pair, swept), pair[1]))
    )
    arrays: dict[str, Any] = {}
    for index, result in results.items():
        if (zone := result.zone) is not None:
            maps = {"power": zone.power.astype(np.float32), "error": zone.error.astype(np.float32)}
            named = {"generations": result.generations, "kx": zone.kx, "ky": zone.ky, **maps}
            arrays |= {f"{name}_{index}": values for name, values in named.items()}
    if arrays:
        with atomic_write(folder / ZONE) as temporary:
            np.savez(temporary, **arrays)


def point_row(index: int, result: Coarsening, swept: Iterable[str]) -> Row:
    of_demes = ("deme_size", "migration") if geometry_of(result.scenario).has_demes else ()
    options = {name: value_of(result.scenario, name) for name in ("geometry", "sigma", "delta", *of_demes, *swept)}
    return {
        "point": index,
        **options,
        **rate_entries(result.scenario),
        **({"strain": result.strain} if has_chosen_strain(result) else {}),
        "runs": result.runs,
    }


def point_caption(scenario: Scenario, swept: Collection[str]) -> str:
    count = len(scenario.strains)
    return caption(scenario, swept or ("sigma", "delta")) if swept or count == 2 else f"{count} strains"


def has_chosen_strain(result: Coarsening) -> bool:
    """Whether it needs saying whose S(k) this is."""
    return (len(result.scenario.strains), result.strain) != (2, MUTANT)


def exponent_row(result: Coarsening) -> Row:
    row: Row = {}
    for name, fit in (("growth_exponent", result.growth_exponent), ("interface_exponent", result.interface_exponent)):
        first, last = fit.fitted_range or (None, None)
        row |= {name: fit.value, f"{name}_error": fit.error, f"{name}_from": first, f"{name}_to": last}
    tail = result.tail_exponent
    return row | {"tail_exponent": tail.value[-1], "tail_exponent_error": tail.error[-1]}


def _ring_rows(point: Row, result: Coarsening) -> Iterator[Row]:
    for generation, rings in zip(result.generations.tolist(), result.spectra, strict=True):
        for k, power, error in zip(rings.k.tolist(), rings.power.tolist(), rings.error.tolist(), strict=True):
            yield point | {"generation": generation, "k": k, "structure_factor": power, "structure_factor_error": error}
