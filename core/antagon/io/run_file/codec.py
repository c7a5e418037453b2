"""What a geometry supplies so that its cells can be stored. The rest of a run file is the same for all."""

from __future__ import annotations

import weakref
from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING

import h5py

from antagon.io.run_file.layout import Record, Store
from antagon.model.frame import Frame
from antagon.model.scenario import Scenario
from antagon.progress import Progress

if TYPE_CHECKING:
    from antagon.io.run_file.reader import RunFiles


@dataclass(frozen=True, eq=False)
class State:
    """What a run needs to go on. A geometry that needs more than its frame extends this."""

    frame: Frame


class CellReader(ABC):
    def __init__(self, files: RunFiles) -> None:
        # `files` holds this reader. A circle would keep a tumor's gigabytes until the next garbage collection.
        self._files: RunFiles = weakref.proxy(files)

    @abstractmethod
    def frame(self, generation: int, surface_only: bool) -> Frame:
        """One of the stored generations."""

    @abstractmethod
    def state(self) -> State: ...

    @abstractmethod
    def join(self, file: h5py.File, progress: Progress) -> None:
        """Copy the cells of all the run's pieces into one file, which has its `state` already."""


class CellWriter(ABC):
    pending_bytes = 0
    """The memory held by frames that were kept but are not yet written."""

    def __init__(self, record: Record) -> None:
        self._scenario, self._store = record.scenario, record.store

    def continue_from(self, files: RunFiles) -> None:
        """What these files hold need not be written again."""
        return

    @abstractmethod
    def keep(self, frame: Frame) -> None:
        """Make this one of the saved generations."""

    @abstractmethod
    def write(self, file: h5py.File, state: State, *, saved: bool, checkpoint: bool) -> None:
        """If `saved`, write the frames kept since `forget_saved`. If `checkpoint`, write what resuming needs."""

    @abstractmethod
    def forget_saved(self, state: State) -> None:
        """Called once the saved generations up to this state are on the disk."""


@dataclass(frozen=True)
class Codec:
    reader: type[CellReader]
    writer: type[CellWriter]
    cheap_frames: Callable[[Scenario, Store], float]
    """How many generations can be saved at little cost."""
    stored_bytes: Callable[[Record], float]
    """About how much room the finished run's cells take."""
