"""The runs that the window shows, grown again in another process and drawn alone or side by side."""

from collections.abc import Iterable
from contextlib import ExitStack, closing
from dataclasses import dataclass, replace
from functools import lru_cache, partial
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from antagon.model.history import rule_of
from antagon.progress import Progress
from antagon_gui.export.plan import Plan, plan_replay
from antagon_gui.export.replay import Recipe, Replay
from antagon_gui.export.settings import Settings
from antagon_gui.export.side_by_side import Label, side_by_side, side_size
from antagon_gui.export.write import Pictures, Report, pictures_of, write
from antagon_gui.scene.camera import Camera
from antagon_gui.scene.look import Look


@dataclass(frozen=True)
class ShownRun:
    recipe: Recipe
    look: Look
    camera: Camera
    label: Label
    generations: range
    """Those that can be drawn: none if it has shown no cells. A movie that goes further holds the last."""


class ShownRuns:
    """One run, or two. Use it inside `hidden_context()`."""

    def __init__(self, runs: tuple[ShownRun, ...], progress: Progress) -> None:
        self._runs, self._progress = runs, progress
        self._loaders = [
            lru_cache(maxsize=1)(Replay(run.recipe.history(progress), run.look, progress).drawable)
            for run in runs
            if run.generations
        ]

    def write(self, settings: Settings, path: Path) -> None:
        first = self._runs[0]
        plan = plan_replay(first.recipe.scenario, first.generations, self._loaders[0], settings, path)
        write(plan, path, self._progress, partial(self._pictures, plan))

    def preview(self, settings: Settings) -> NDArray[np.uint8]:
        """The picture of `settings.generation`, at a size that may be too small for a file."""
        assert settings.size is not None
        assert settings.generation is not None
        shown = [settings.generation]
        plan = Plan(settings, settings.size, None, shown, self._loaders[0], shown, None)
        (pixels,) = self._pictures(plan, [0], lambda done: self._progress("Drawing", done, 1))
        return pixels

    def _pictures(self, plan: Plan, indices: Iterable[int], report: Report) -> Pictures:
        if len(self._runs) == 1:
            yield from pictures_of(plan, indices, report)
            return
        indices, background = list(indices), None if plan.settings.transparent else plan.settings.background
        with ExitStack() as stack:
            films = []
            for run, load in zip(self._runs, self._loaders, strict=False):  # only the second may have no cells
                shown = [min(generation, run.generations[-1]) for generation in plan.generations]
                settings = replace(plan.settings, camera=run.camera, look=run.look)
                side = Plan(settings, side_size(plan.size), plan.fps, shown, load, shown, None)
                films.append(stack.enter_context(closing(pictures_of(side, indices, report, labelled=True))))
            for index in indices:
                pictures = [next(film) for film in films]
                labels = _labels_at(self._runs, plan.generations[index])
                yield side_by_side([*pictures, None][:2], labels, plan.size, background)


def _labels_at(runs: tuple[ShownRun, ...], wanted: int) -> list[list[str]]:
    """As in the window, the rule is the one that makes the next generation."""
    generations = [min(wanted, run.generations[-1]) if run.generations else None for run in runs]
    rules = [
        rule_of((generation or 0) + 1, run.recipe.scenario.rule, run.recipe.changes)
        for run, generation in zip(runs, generations, strict=True)
    ]
    return [run.label.lines(rules[side], rules[1 - side], generations[side], wanted) for side, run in enumerate(runs)]
