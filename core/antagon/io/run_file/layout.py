"""The parts of a run file, and how each is put into HDF5 and taken out again."""

import tomllib
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal

import h5py
import numpy as np
from numpy.typing import NDArray

from antagon.errors import AntagonError, InputError
from antagon.geometry import geometry_of
from antagon.io.outputs import atomic_write
from antagon.io.run_file.deferred_errors import DeferredErrorFile
from antagon.io.scenario.file import scenario_text
from antagon.model.history import Stroke, series_of
from antagon.model.matrices import square
from antagon.model.scenario import Scenario, strains_of
from antagon.model.schedule import RuleChange
from antagon.version import __version__

FORMAT = "antagon run"
FORMAT_VERSION = 2

Store = Literal["all", "surface"]

_CHANGE = np.dtype([("generation", "<i8"), ("sigma", "<f8"), ("delta", "<f8")])
_STROKE = np.dtype([("generation", "<i8"), ("yellow", "u1"), ("count", "<i8")])
"""The field `yellow` holds the strain's number."""
_MATRICES = ("payoffs", "mutations")
_HDF5_SIGNATURE = b"\x89HDF\r\n\x1a\n"


@dataclass(frozen=True, eq=False)
class Record:
    """How a run was made, and how it is stored."""

    scenario: Scenario
    every: int
    store: Store
    changes: tuple[RuleChange, ...] = ()
    strokes: tuple[Stroke, ...] = ()


def parts_folder(path: Path) -> Path:
    """Where a run that is still going, or was killed, keeps what came after `path`."""
    return path.with_name(path.name + ".parts")


def part_path(path: Path, number: int) -> Path:
    return parts_folder(path) / f"{number:06}.h5"


def checkpoint_path(path: Path) -> Path:
    return parts_folder(path) / "checkpoint.h5"


@contextmanager
def created(path: Path) -> Iterator[h5py.File]:
    """A file that takes its name only once it is closed and on the disk."""
    with (
        atomic_write(path) as temporary,
        DeferredErrorFile(temporary, "w+") as raw,
        h5py.File(raw, "w", libver="v110") as file,
    ):
        file.attrs.update(
            format=np.bytes_(FORMAT), format_version=FORMAT_VERSION, program_version=np.bytes_(__version__)
        )
        yield file


@contextmanager
def opened(path: Path) -> Iterator[h5py.File]:
    """Whatever goes wrong inside the block is reported as damage."""
    try:
        with path.open("rb") as raw:
            signature = raw.read(len(_HDF5_SIGNATURE))
    except OSError as error:
        raise InputError(f"Cannot read the run file {path}: {error.strerror}. Check its path.") from None
    if not _HDF5_SIGNATURE.startswith(signature):
        raise InputError(
            f"{path} is not an antagon run file: it is not HDF5. Give the run.h5 that `antagon run` wrote."
        )
    try:
        with h5py.File(path, "r", locking=False) as file:  # these files never change once they have their name
            _check_format(file, path)
            yield file
    except AntagonError:
        raise
    except (OSError, KeyError, ValueError, TypeError, IndexError, RuntimeError) as error:
        raise damaged(path, str(error)) from None


def damaged(path: Path, detail: str) -> InputError:
    return InputError(
        f"The run file {path} is damaged ({detail[:160]}). Copy it again, or make it again from its scenario.toml."
    )


def text_of(value: Any) -> str:
    return value.decode("utf-8", errors="replace") if isinstance(value, bytes) else str(value)


def _check_format(file: h5py.File, path: Path) -> None:
    if "format" not in file.attrs or text_of(file.attrs["format"]) != FORMAT:
        raise InputError(f"{path} is not an antagon run file: it is another program's HDF5 file.")
    version = int(file.attrs["format_version"])
    if version > FORMAT_VERSION:
        writer = text_of(file.attrs.get("program_version", "?"))[:20]
        raise InputError(
            f"{path} was written by a newer antagon ({writer}), in format version {version}. "
            f"This one reads up to version {FORMAT_VERSION}: upgrade antagon to open it."
        )


def put(group: h5py.Group, name: str, data: NDArray[Any]) -> None:
    """Store an array with a checksum, so that damage is noticed."""
    group.create_dataset(name, data=data, fletcher32=data.size > 0)


def write_measurements(file: h5py.File, measured: NDArray[np.float64], scenario: Scenario) -> None:
    series = series_of(np.arange(len(measured)), measured, strains_of(scenario))
    for name in _series_names(scenario):
        put(file, f"series/{name}", getattr(series, name))


def read_measurements(file: h5py.File, scenario: Scenario) -> NDArray[np.float64]:
    return np.column_stack([file[f"series/{name}"][()] for name in _series_names(scenario)])


def _series_names(scenario: Scenario) -> list[str]:
    optional = {"fractions": len(scenario.strains) > 2, "surface_width": geometry_of(scenario).is_rough}
    return ["yellow_fraction", "interface_density", *(name for name, is_kept in optional.items() if is_kept)]


def write_record(file: h5py.File, record: Record) -> None:
    # Strings of fixed length lie in the object's header, which has a checksum.
    file.attrs.update(
        scenario=np.bytes_(scenario_text(record.scenario).encode()), every=record.every, store=np.bytes_(record.store)
    )
    put(file, "changes", np.array([(c.generation, c.sigma, c.delta) for c in record.changes], _CHANGE))
    count = len(record.scenario.strains)
    for name in _MATRICES:
        put(file, f"changed_{name}", np.reshape([getattr(c, name) for c in record.changes], (-1, count, count)))
    put(file, "strokes", np.array([(s.generation, s.strain, len(s.cells)) for s in record.strokes], _STROKE))
    put(file, "painted_cells", np.concatenate([stroke.cells for stroke in record.strokes] or [np.zeros(0, np.int64)]))
    put(file, "covered", np.concatenate([stroke.covered for stroke in record.strokes] or [np.zeros(0, np.uint8)]))


def read_record(file: h5py.File) -> Record:
    try:
        scenario = Scenario(**tomllib.loads(text_of(file.attrs["scenario"])))
        changes = _read_changes(file)
    except InputError as error:
        raise ValueError(f"its scenario is invalid: {error}") from None
    store: Store = "surface" if text_of(file.attrs["store"]) == "surface" else "all"
    return Record(scenario, int(file.attrs["every"]), store, changes, _read_strokes(file))


def _read_changes(file: h5py.File) -> tuple[RuleChange, ...]:
    rows = file["changes"][()].tolist()
    if file.attrs["format_version"] == 1:
        return tuple(RuleChange(*row) for row in rows)
    payoffs, mutations = ([square(name, matrix) for matrix in file[f"changed_{name}"][()]] for name in _MATRICES)
    return tuple(
        RuleChange(generation, *(pair if len(matrices[0]) == 2 else (None, None)), *matrices)
        for (generation, *pair), *matrices in zip(rows, payoffs, mutations, strict=True)
    )


def _read_strokes(file: h5py.File) -> tuple[Stroke, ...]:
    strokes = file["strokes"][()]
    is_first_format = file.attrs["format_version"] == 1  # with two strains, paint covered the other one
    covered = np.repeat(1 - strokes["yellow"], strokes["count"]) if is_first_format else file["covered"][()]
    parts = (np.split(values, np.cumsum(strokes["count"])) for values in (file["painted_cells"][()], covered))
    return tuple(
        Stroke(generation, strain, *part)
        for (generation, strain, _), *part in zip(strokes.tolist(), *parts, strict=False)
    )
