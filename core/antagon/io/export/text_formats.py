"""Extended XYZ and CSV: a line for each cell."""

from collections.abc import Callable
from functools import cache
from typing import Any, BinaryIO

import numpy as np
from numpy.typing import NDArray

from antagon.io.export.cells import BLOCK_CELLS, RADIUS, Cells, Report
from antagon.io.export.digits import Words, chosen, field, lines, words
from antagon.model.strains import Strain

# ASE accepts only chemical elements as species. Boron and yttrium happen to spell blue and yellow,
# and the others merely differ.
_SPECIES = words("BYOHNPSC")
_HEADER_BYTES = 300

Lines = Callable[[Cells, range], bytes]


def write_xyz(cells: Cells, file: BinaryIO, report: Report) -> None:
    strain = "R" if cells.frame.cells.dtype.kind == "f" else "I"
    box = "" if cells.box is None else 'Lattice="{!r} 0 0 0 {!r} 0 0 0 1" Origin="0 0 -0.5" '.format(*cells.box)
    columns = (
        f"species:S:1:pos:R:3:strain:{strain}:1:radius:R:1:color:R:3:birth_generation:I:1:index:I:1:strain_index:I:1"
    )
    columns += "".join(f":{name}:R:1" for name in cells.shares())
    metadata = " ".join(f"{name}={value}" for name, value in cells.metadata.items())
    file.write(f'{len(cells)}\n{box}Properties={columns} {metadata} pbc="{"T T F" if box else "F F F"}"\n'.encode())
    _write(cells, _xyz_lines, file, report)


def write_csv(cells: Cells, file: BinaryIO, report: Report) -> None:
    names = [
        "x",
        "y",
        "z",
        "strain",
        "birth_generation",
        "index",
        "strain_index",
        *cells.deme_metadata,
        *cells.shares(),
    ]
    file.write(f"{','.join(names)}\n".encode())
    _write(cells, _csv_lines, file, report)


def xyz_bytes(cells: Cells) -> int:
    return _bytes(cells, _xyz_lines)


def csv_bytes(cells: Cells) -> int:
    return _bytes(cells, _csv_lines)


def _strain_fields(strain: NDArray[Any], colours: NDArray[np.float64]) -> list[Words]:
    """The columns that follow from the strain."""
    return [field(strain), [words([str(RADIUS)])], *(field(channel, coarse=True) for channel in colours.T)]


@cache
def _fields_by_strain(strains: tuple[Strain, ...]) -> list[bytes]:
    return lines(
        _strain_fields(np.arange(len(strains)), np.array([strain.colour for strain in strains])), " "
    ).splitlines()


def _xyz_lines(cells: Cells, block: range) -> bytes:
    strain, strain_index = cells.strain(block), cells.strain_index(block)
    fields = [
        [_SPECIES.take(strain_index)],
        *map(field, cells.positions(block).T),
        *(
            _strain_fields(strain, cells.colour(block))
            if strain.dtype.kind == "f"
            else [chosen(_fields_by_strain(cells.strains), strain)]
        ),
        field(cells.birth_generation(block)),
        field(cells.index(block)),
        field(strain_index),
        *(field(share(block)) for share in cells.shares().values()),
    ]
    return lines(fields, " ")


def _csv_lines(cells: Cells, block: range) -> bytes:
    columns = [*cells.positions(block).T, cells.strain(block), cells.birth_generation(block), cells.index(block)]
    # A table has no other place for N and m than a column each.
    constants = [chosen([str(value).encode()], np.zeros(1, int)) for value in cells.deme_metadata.values()]
    shares = [field(share(block)) for share in cells.shares().values()]
    return lines([*map(field, columns), field(cells.strain_index(block)), *constants, *shares], ",")


def _write(cells: Cells, text_of: Lines, file: BinaryIO, report: Report) -> None:
    for block in cells.blocks():
        file.write(text_of(cells, block))
        report((block.stop - cells.chosen.start) / len(cells))


def _bytes(cells: Cells, text_of: Lines) -> int:
    """Judged by the last cells, whose numbers are the longest."""
    last = cells.chosen[-BLOCK_CELLS:]
    return _HEADER_BYTES + len(text_of(cells, last)) * len(cells) // len(last)
