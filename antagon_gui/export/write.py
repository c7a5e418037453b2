"""Draws a plan and writes it. Call these inside `hidden_context()`, or with another GL context current."""

from collections.abc import Callable, Generator, Iterable
from contextlib import closing
from dataclasses import replace
from functools import partial
from itertools import groupby
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from antagon.model.frame import TumorFrame
from antagon.progress import Progress, silent
from antagon_gui.export.plan import Plan, Source, plan_export
from antagon_gui.export.settings import Settings
from antagon_gui.scene.annotations import annotated, clear_share
from antagon_gui.scene.camera import Camera, camera_for
from antagon_gui.scene.drawable import Drawable
from antagon_gui.scene.offscreen import OffscreenRenderer, save_png

Pictures = Generator[NDArray[np.uint8], None, None]
Report = Callable[[float], None]
"""It is given the index of the picture in hand, with the part of it that is drawn."""

_PALETTE_PICTURES = 4


def export(source: Source, settings: Settings, path: Path, progress: Progress = silent) -> None:
    """A picture or a movie, by the suffix of `path`. It replaces an older file only once it is whole."""
    write(plan_export(source, settings, path, progress), path, progress)


def write(
    plan: Plan, path: Path, progress: Progress = silent, draw: Callable[[Iterable[int], Report], Pictures] | None = None
) -> None:
    """`draw` makes the pictures of some indices, in place of the plan's own."""
    draw = draw or partial(pictures_of, plan)
    if plan.fps is None:
        (pixels,) = draw([0], lambda done: progress("Drawing", done, 1))
        save_png(path, pixels, progress)
        return
    from antagon_gui.export.movie import MovieWriter  # the window must not wait for the codecs

    count = len(plan.shown)
    with MovieWriter(path, plan.size, plan.fps, plan.strain_colours) as movie:
        if movie.format.has_palette:
            spread = np.unique(np.linspace(0, count - 1, _PALETTE_PICTURES).astype(int)).tolist()
            movie.choose_palette(draw(spread, lambda _: progress("Choosing colours", 0, 0)))
        with closing(draw(range(count), lambda done: progress("Filming", done, count))) as pictures:
            for picture in pictures:
                movie.add(picture)
        progress("Filming", count, count)


def preview(plan: Plan, index: int = 0, progress: Progress = silent) -> NDArray[np.uint8]:
    """One of a plan's pictures as it will be written: RGB, or RGBA if it is transparent."""
    (pixels,) = pictures_of(plan, [index], lambda done: progress("Drawing", done - index, 1))
    return pixels


def pictures_of(plan: Plan, indices: Iterable[int], report: Report, *, labelled: bool = False) -> Pictures:
    settings = plan.settings
    background = None if settings.transparent else settings.background
    with OffscreenRenderer(plan.size, background=background) as offscreen:
        for place, same_frame in groupby(indices, plan.shown.__getitem__):
            drawable = None
            for index in same_frame:
                report(index)
                drawable = drawable or plan.load(place)
                camera = plan.camera(drawable.frame, index)
                progress = partial(_report_part, report, index)
                yield _finished_picture(offscreen, drawable, camera, settings, labelled, progress)


def _finished_picture(
    offscreen: OffscreenRenderer,
    drawable: Drawable,
    camera: Camera,
    settings: Settings,
    labelled: bool,
    progress: Progress,
) -> NDArray[np.uint8]:
    """The cells, with the text that `settings` ask for."""
    frame, look = drawable.frame, drawable.look
    has_text = settings.caption or settings.legend or settings.scale_bar
    is_flat = look.view == "surface" and not isinstance(frame, TumorFrame)
    if has_text and is_flat and settings.camera == camera_for(frame, None, look):
        # The window fits a lattice to its very corners. A camera that the user has moved is left alone.
        camera = replace(camera, span=(camera.span[0], camera.span[1] / clear_share(offscreen.size)))
    return annotated(
        offscreen.picture(drawable, camera, progress),
        drawable.frame,
        camera.view(drawable.frame, offscreen.size).scale,
        None if settings.transparent else settings.background,
        scale_bar=settings.scale_bar,
        caption=settings.caption,
        legend=settings.legend,
        look=drawable.look,
        labelled=labelled,
    )


def _report_part(report: Report, index: int, task: str, done: float, total: float) -> None:
    report(index + done / total)
