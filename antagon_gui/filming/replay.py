"""A steered run as a small value, from which another process grows any of its generations again."""

from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from antagon.errors import InputError
from antagon.model.history import RuleChange, Stroke
from antagon.model.scenario import Scenario
from antagon.progress import Progress
from antagon_gui.scene.drawable import Drawable, prepare
from antagon_gui.scene.look import Look
from antagon_gui.scene.space_time import Past

if TYPE_CHECKING:
    from antagon.simulation.course import Course


@dataclass(frozen=True)
class Recipe:
    scenario: Scenario
    changes: tuple[RuleChange, ...]
    strokes: tuple[Stroke, ...]
    stored: Path | None = None
    """The file that the run was opened from."""
    image_version: int | None = None
    """What `version_of_image` gave when the run began."""

    def course(self, progress: Progress) -> "Course":
        """At its earliest generation, with every edit lying ahead."""
        from antagon.io.run_file.reader import RunFiles
        from antagon.simulation.course import Course

        if self.stored is not None:  # its image may be gone, and its packing may not be in the cache
            course = Course.resumed(RunFiles(self.stored), self.scenario, None, progress)
            course.seek(course.earliest, progress)
        elif self.image_version != version_of_image(self.scenario):
            raise InputError(f"{self.scenario.image} has changed since the run began. Save the run, and open it.")
        else:
            course = Course.started(self.scenario, None, progress)
        painted = sum(stroke.generation <= course.generation for stroke in course.strokes)
        for stroke in self.strokes[painted:]:
            if stroke.generation == course.generation:
                course.paint(stroke.cells, stroke.yellow)
        course.changes, course.strokes = list(self.changes), list(self.strokes)
        return course


class Replay:
    """Draws generations of a course, with the founders and the past that the look needs."""

    def __init__(self, course: "Course", look: Look, progress: Progress) -> None:
        from antagon.simulation.lineage import Lineage

        self._course = course
        self._look = look
        self._progress = progress
        self._lineage = Lineage(course) if look.colouring == "founder" else None
        self._past = Past() if look.view == "space-time" else None

    def drawable(self, generation: int) -> Drawable:
        course = self._course
        if self._past is not None:
            for passed in self._past.missing(generation):
                self._progress("Growing", passed, generation)
                course.seek(passed, self._progress)
                self._past.add(course.frame())
        founders = self._lineage.founders_at(generation, self._progress) if self._lineage else None
        course.seek(generation, self._progress)
        return prepare(course.frame(), self._look, founders, self._past)


def version_of_image(scenario: Scenario) -> int | None:
    with suppress(OSError):
        if scenario.start == "image" and scenario.image is not None:
            return Path(scenario.image).stat().st_mtime_ns
    return None
