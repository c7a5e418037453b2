"""Opens a stored run, whether it finished or not."""

import bisect
import os
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property
from pathlib import Path

import h5py
import numpy as np

from antagon.display import html_table
from antagon.errors import InputError
from antagon.geometry import geometry_of
from antagon.io.run_file import layout
from antagon.locations import user_path
from antagon.model.frame import Frame
from antagon.model.history import Series, rule_of, series_of
from antagon.model.rule import Rule
from antagon.model.scenario import Scenario, strains_of
from antagon.model.schedule import RuleChange


def open_run(path: str | os.PathLike[str]) -> "Run":
    """Open a `run.h5`, or the folder that holds one. Raises `InputError` if it is damaged, foreign or too new."""
    place = user_path(path)
    return Run(RunFiles(place / "run.h5" if place.is_dir() else place))


class Run:
    """A stored run, from `open_run`. Cells are read when they are asked for, and no file is held open."""

    def __init__(self, files: "RunFiles") -> None:
        self._files = files

    @property
    def scenario(self) -> Scenario:
        """The scenario as it started, with its seed."""
        return self._files.record.scenario

    @property
    def changes(self) -> tuple[RuleChange, ...]:
        """Every change of the rule so far, in order, each with its `generation` and the new `rule`."""
        return self._files.record.changes

    @property
    def generations(self) -> tuple[int, ...]:
        """The generations that have a frame. The last is as far as the run got."""
        return self._files.generations

    @property
    def series(self) -> Series:
        """The strains' shares and the interface density, for every generation from 0."""
        return self._files.series

    def frame(self, generation: int | None = None, *, surface_only: bool = False) -> Frame:
        """One of `generations`, by default the last. `surface_only` reads just the outside of a tumor."""
        return self._files.frame(self._files.generation if generation is None else generation, surface_only)

    def _repr_html_(self) -> str:
        stored = {"file": self._files.path, "frames": len(self.generations), "last generation": self.generations[-1]}
        return html_table("Run", [stored | self.scenario.options()])


def files_of(run: Run) -> "RunFiles":
    """The storage behind a run, for the rest of antagon."""
    return run._files


class RunFiles:
    """A run file and, if its run did not end in order, the parts and the checkpoint that continue it."""

    def __init__(self, path: Path) -> None:
        self.path = self.head = path
        self.parts = 0
        with layout.opened(path) as file:
            self.identity = layout.text_of(file.attrs["identity"])
            self._read_head(file)
        if layout.checkpoint_path(path).exists():
            with layout.opened(layout.checkpoint_path(path)) as file:
                # A checkpoint of another file is left over from a kill just after the parts were joined.
                if layout.text_of(file.attrs["identity"]) == self.identity:
                    self.head, self.parts = layout.checkpoint_path(path), int(file.attrs["parts"])
                    self._read_head(file)
        self.pieces = [path, *(layout.part_path(path, number + 1) for number in range(self.parts))]
        self.saved: dict[int, tuple[Path, int]] = {}
        for piece in self.pieces:
            with self.opened(piece) as file:
                saved = file["frames/generation"][()].tolist()
                self.saved |= {generation: (piece, row) for row, generation in enumerate(saved)}
        self.generations = tuple(sorted({*self.saved, self.generation}))
        self.cells = geometry_of(self.record.scenario).codec().reader(self)

    @contextmanager
    def opened(self, piece: Path) -> Iterator[h5py.File]:
        with layout.opened(piece) as file:
            if layout.text_of(file.attrs["identity"]) != self.identity:
                raise InputError(f"{self.path} has been replaced since it was opened. Open it again.")
            yield file

    @cached_property
    def series(self) -> Series:
        parts = []
        for piece in self.pieces:
            with self.opened(piece) as file:
                parts.append(layout.read_measurements(file, self.record.scenario))
        if sum(map(len, parts)) != self.generation + 1:
            raise layout.damaged(self.path, "its series does not reach its last generation")
        return series_of(np.arange(self.generation + 1), np.concatenate(parts), strains_of(self.record.scenario))

    def frame(self, generation: int, surface_only: bool = False) -> Frame:
        if generation not in self.generations:
            after = bisect.bisect(self.generations, generation)
            nearest = " and ".join(map(str, self.generations[max(after - 1, 0) : after + 1]))
            raise InputError(f"{self.path} has no frame of generation {generation}. The nearest saved: {nearest}.")
        return self.cells.frame(generation, surface_only)

    def rule_of(self, generation: int) -> Rule:
        return rule_of(generation, self.record.scenario.rule, self.record.changes)

    def _read_head(self, file: h5py.File) -> None:
        self.record = layout.read_record(file)
        self.generation = int(file["state"].attrs["generation"])
