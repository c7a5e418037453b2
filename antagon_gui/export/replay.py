"""A steered run as a small value, from which another process grows any of its generations again."""

from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from antagon.errors import InputError
from antagon.model.history import Stroke
from antagon.model.scenario import Scenario
from antagon.model.schedule import RuleChange
from antagon.progress import Progress
from antagon_gui.scene.drawable import Drawable
from antagon_gui.scene.lattice.space_time import Past
from antagon_gui.scene.look import Look
from antagon_gui.scene.visuals import prepare

if TYPE_CHECKING:
    from antagon.simulation.run_history import RunHistory


@dataclass(frozen=True)
class Recipe:
    scenario: Scenario
    changes: tuple[RuleChange, ...]
    strokes: tuple[Stroke, ...]
    stored: Path | None = None
    """The file that the run was opened from."""
    image_version: int | None = None
    """What `version_of_image` gave when the run began."""

    def history(self, progress: Progress) -> "RunHistory":
        """At its earliest generation, with every edit lying ahead."""
        from antagon.io.run_file.reader import RunFiles
        from antagon.simulation.run_history import RunHistory

        if self.stored is not None:  # its image may be gone, and its packing may not be in the cache
            history = RunHistory.resumed(RunFiles(self.stored), self.scenario, None, progress)
            history.seek(history.earliest, progress)
        elif self.image_version != version_of_image(self.scenario):
            raise InputError(f"{self.scenario.image} has changed since the run began. Save the run, and open it.")
        else:
            history = RunHistory.started(self.scenario, None, progress)
        painted = sum(stroke.generation <= history.generation for stroke in history.strokes)
        for stroke in self.strokes[painted:]:
            if stroke.generation == history.generation:
                history.paint(stroke.cells, stroke.strain)
        history.changes, history.strokes = list(self.changes), list(self.strokes)
        return history


class Replay:
    """Draws generations of a history, with the founders and the past that the look needs."""

    def __init__(self, history: "RunHistory", look: Look, progress: Progress) -> None:
        from antagon.simulation.lineage import Lineage

        self._history = history
        self._look = look
        self._progress = progress
        self._lineage = Lineage(history) if look.colouring == "founder" else None
        self._past = Past() if look.view == "space-time" else None

    def drawable(self, generation: int) -> Drawable:
        history = self._history
        if self._past is not None:
            for passed in self._past.missing(generation):
                self._progress("Growing", passed, generation)
                history.seek(passed, self._progress)
                self._past.add(history.frame())
        founders = self._lineage.founders_at(generation, self._progress) if self._lineage else None
        history.seek(generation, self._progress)
        return prepare(history.frame(), self._look, founders, self._past)


def version_of_image(scenario: Scenario) -> int | None:
    with suppress(OSError):
        if scenario.start == "image" and scenario.image is not None:
            return Path(scenario.image).stat().st_mtime_ns
    return None
