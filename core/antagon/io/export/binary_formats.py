"""VTK PolyData and NPZ: one whole column after another."""

import base64
import math
import struct
import sys
import zipfile
from collections.abc import Iterable
from typing import IO, BinaryIO

import numpy as np

from antagon.io.export.cells import RADIUS, Cells, Column, Report, TumorCells

_VTK_TYPES = {"uint8": "UInt8", "int32": "Int32", "float32": "Float32", "float64": "Float64"}
_VTK_LENGTH_BYTES = 8
_HEADER_BYTES = 3000


def write_vtp(cells: Cells, file: BinaryIO, report: Report) -> None:
    sections = _vtp_sections(cells)
    columns = [column for section in sections.values() for column in section.values()]
    file.write(_vtp_header(cells, sections).encode())
    for place, column in enumerate(columns):
        file.write(_bytes(cells, [column]).to_bytes(_VTK_LENGTH_BYTES, sys.byteorder))
        _write_column(cells, columns, place, file, report)
    file.write(b"\n</AppendedData>\n</VTKFile>\n")


def write_npz(cells: Cells, file: BinaryIO, report: Report) -> None:
    columns = _npz_columns(cells)
    with zipfile.ZipFile(file, "w") as archive:
        names = {"strain_names": [strain.name for strain in cells.strains]}
        for name, value in (cells.metadata | names | ({} if cells.box is None else {"box": cells.box})).items():
            with archive.open(f"{name}.npy", "w") as member:
                np.save(member, value)
        for place, (name, column) in enumerate(columns.items()):
            row = column(cells.chosen[:1])
            header = {"descr": row.dtype.str, "fortran_order": False, "shape": (len(cells), *row.shape[1:])}
            with archive.open(f"{name}.npy", "w", force_zip64=True) as member:
                np.lib.format.write_array_header_1_0(member, header)
                _write_column(cells, list(columns.values()), place, member, report)


def vtp_bytes(cells: Cells) -> int:
    return _HEADER_BYTES + sum(_bytes(cells, section.values()) for section in _vtp_sections(cells).values())


def npz_bytes(cells: Cells) -> int:
    return _HEADER_BYTES + _bytes(cells, _npz_columns(cells).values())


def _shared_columns(cells: Cells) -> dict[str, Column]:
    return {"strain": cells.strain, "birth_generation": cells.birth_generation, "index": cells.index}


def _npz_columns(cells: Cells) -> dict[str, Column]:
    columns: dict[str, Column] = {"positions": cells.positions, **_shared_columns(cells)}
    if isinstance(cells, TumorCells):
        columns["parents"] = cells.parents
    return columns | {"strain_index": cells.strain_index} | cells.shares()


def _vtp_sections(cells: Cells) -> dict[str, dict[str, Column]]:
    first = cells.chosen.start
    return {
        "PointData": {
            **_shared_columns(cells),
            "radius": lambda block: np.full(len(block), RADIUS, np.float32),
            "color": lambda block: np.rint(255 * cells.colour(block)).astype(np.uint8),
            "strain_index": cells.strain_index,
            **cells.shares(),
        },
        "Points": {"positions": cells.positions},
        # ParaView draws no point that is not also a vertex.
        "Verts": {
            "connectivity": lambda block: np.arange(block.start, block.stop, dtype=np.int32) - first,
            "offsets": lambda block: np.arange(block.start, block.stop, dtype=np.int32) - first + 1,
        },
    }


def _vtp_header(cells: Cells, sections: dict[str, dict[str, Column]]) -> str:
    order = f"{sys.byteorder.title()}Endian"
    lines = [
        '<?xml version="1.0"?>',
        f'<VTKFile type="PolyData" version="1.0" byte_order="{order}" header_type="UInt64">',
        "<PolyData>",
        "<FieldData>",
        *(_vtp_field(name, value) for name, value in cells.metadata.items()),
        "</FieldData>",
        f'<Piece NumberOfPoints="{len(cells)}" NumberOfVerts="{len(cells)}">',
    ]
    offset = 0
    for section, columns in sections.items():
        lines.append('<PointData Scalars="strain">' if section == "PointData" else f"<{section}>")
        for name, column in columns.items():
            row = column(cells.chosen[:1])
            lines.append(
                f'<DataArray type="{_VTK_TYPES[row.dtype.name]}" Name="{name}" '
                f'NumberOfComponents="{math.prod(row.shape)}" format="appended" offset="{offset}"/>'
            )
            offset += _VTK_LENGTH_BYTES + _bytes(cells, [column])
        lines.append(f"</{section}>")
    return "\n".join([*lines, "</Piece>", "</PolyData>", '<AppendedData encoding="raw">', "_"])


def _vtp_field(name: str, value: float) -> str:
    encoding, text = "ascii", str(value)
    if math.isinf(value):  # as N may be. VTK gives up the whole file at "inf"
        encoding, text = "binary", base64.b64encode(struct.pack("=Qd", struct.calcsize("d"), value)).decode()
    return f'<DataArray type="Float64" Name="{name}" NumberOfTuples="1" format="{encoding}">{text}</DataArray>'


def _bytes(cells: Cells, columns: Iterable[Column]) -> int:
    return len(cells) * sum(column(cells.chosen[:1]).nbytes for column in columns)


def _write_column(cells: Cells, columns: list[Column], place: int, file: IO[bytes], report: Report) -> None:
    written, total = _bytes(cells, columns[:place]), _bytes(cells, columns)
    for block in cells.blocks():
        written += file.write(columns[place](block).tobytes())
        report(written / total)
