"""Settles what an export will hold, and refuses what cannot be made. Needs no GL."""

import bisect
import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path

import numpy as np

from antagon.errors import InputError
from antagon.geometry import geometry_of
from antagon.io.capacity import require_memory
from antagon.io.run_file.reader import Run, files_of
from antagon.model.checks import flag
from antagon.model.community import number_among
from antagon.model.frame import Frame, RoughFrame, TumorFrame, strains_in
from antagon.model.scenario import Scenario, radius_at, strains_of
from antagon.model.strains import Strain
from antagon.progress import Progress, silent
from antagon_gui.export.movie_formats import FORMATS, check_movie
from antagon_gui.export.replay import Recipe, Replay
from antagon_gui.export.settings import Settings
from antagon_gui.scene.annotations import SMALLEST_SIZE, clear_share
from antagon_gui.scene.camera import Camera, Size, axes_facing_focus, camera_for
from antagon_gui.scene.cut import Vector
from antagon_gui.scene.drawable import Drawable
from antagon_gui.scene.look import VIEWS_OF_A_STRAIN, Look
from antagon_gui.scene.palette import Colours
from antagon_gui.scene.visuals import prepare
from antagon_gui.session.memory import FOUNDER_BYTES_PER_CELL, memory_needed, site_count

Source = Run | Frame | Sequence[Frame]

PICTURE_SUFFIX = ".png"
SUFFIXES = (PICTURE_SUFFIX, *FORMATS)

_PICTURE_SIZE, _MOVIE_SIZE = (1600, 1600), (720, 720)
_FRAMES_OF_A_TURN = 120
_PICTURE_BYTES_PER_PIXEL = 20
_MOVIE_BYTES_PER_PIXEL = 80
_RANGE = ("first", "last", "stride")


@dataclass(frozen=True)
class Plan:
    settings: Settings
    size: Size
    fps: float | None
    """None for a picture."""
    shown: Sequence[int]
    """For each picture, what to `load`."""
    load: Callable[[int], Drawable]
    generations: Sequence[int]
    """The generation in each picture."""
    final_radius: float | None
    strain_colours: Colours = ()
    """For a GIF's palette."""

    def camera(self, frame: Frame, index: int) -> Camera:
        """The orbit stops one step short of its angle, so that a full turn loops with no picture twice."""
        settings = self.settings
        camera = settings.camera or camera_for(frame, self.final_radius, settings.look)
        azimuth = settings.azimuth + settings.orbit * index / len(self.shown)
        if isinstance(frame, TumorFrame):
            # The wedge's camera looks down, and turning about its own up would make the tumor wobble.
            pole = camera.axes[1] if settings.camera else axes_facing_focus(frame)[1]
            camera = _carried_round(camera, pole, math.radians(azimuth)).orbited(0, -math.radians(settings.elevation))
        elif settings.camera is None and (settings.caption or settings.legend or settings.scale_bar):
            # Unlike a tumor, a monolayer reaches into the corners, where the text stands.
            free = clear_share(self.size)
            camera = replace(camera, span=(camera.span[0], camera.span[1] / free))
        if settings.look.view == "space-time" and azimuth and not isinstance(frame, TumorFrame):
            camera = camera.swivelled(-math.radians(azimuth), 0)
        return camera.zoomed(settings.zoom, (self.size[0] / 2, self.size[1] / 2), self.size)


def _carried_round(camera: Camera, pole: Vector, angle: float) -> Camera:
    turn = np.cross(pole, np.eye(3))
    rotation = np.eye(3) + math.sin(angle) * turn + (1 - math.cos(angle)) * turn @ turn
    right, up, toward = map(tuple, (np.array(camera.axes) @ rotation).tolist())
    return replace(camera, axes=(right, up, toward))


def check_export(settings: Settings, suffix: str, *, tumor: bool, interior: bool) -> None:
    """The checks that can be made before a run exists. `interior` says whether a tumor's inside is at hand."""
    if suffix not in SUFFIXES:
        raise InputError(f"The name of a picture or movie must end in {' or '.join(SUFFIXES)}, not {suffix!r}.")
    size, is_picture = _size_of(settings, suffix), suffix == PICTURE_SUFFIX
    if is_picture:
        _refuse(settings, ("fps", "orbit", "frames", *_RANGE), "applies to a movie, not to a PNG")
    else:
        _refuse(settings, ["transparent"], "applies to a PNG, not to a movie")
        check_movie(suffix, size, settings.fps or 1)
    if settings.generation is not None:
        _refuse(settings, _RANGE, "chooses among several generations, and --generation chooses one")
    if settings.look.view not in VIEWS_OF_A_STRAIN and settings.strain is not None:
        raise InputError(
            "--strain chooses what a tumor's see-through view shows. Add --view see-through, or leave it out.", "strain"
        )
    if not tumor:
        if settings.look.view == "surface" and settings.look.colouring == "birth":
            raise InputError("--colouring birth applies to a tumor: a lattice is born all at once. Leave it out.")
        view = ["look"] if settings.look.needs_interior else []
        _refuse(settings, (*view, "azimuth", "elevation"), "applies to a tumor, and this is a flat lattice")
        if settings.look.view != "space-time":
            _refuse(settings, ["orbit"], "applies to a tumor or to --view space-time, and this is a flat lattice")
    elif settings.look.needs_interior and not interior:
        raise InputError(
            f"--view {settings.look.view} needs the inside of the tumor, and only its surface is kept. "
            "Use --view surface, or make the run with --store all."
        )
    if size[0] < SMALLEST_SIZE[0] or size[1] < SMALLEST_SIZE[1]:
        reason = "needs a --size of at least {}x{} to be legible".format(*SMALLEST_SIZE)
        _refuse(settings, ("scale_bar", "caption", "legend"), reason)
    needed = math.prod(size) * (_PICTURE_BYTES_PER_PIXEL if is_picture else _MOVIE_BYTES_PER_PIXEL)
    require_memory(needed, f"A {suffix} file of {size[0]} x {size[1]} pixels", "Choose a smaller --size.")


def plan_export(source: Source, settings: Settings, path: Path, progress: Progress = silent) -> Plan:
    """`progress` is told later, when founders are traced for a picture."""
    frames = source if isinstance(source, Run) else _checked_frames(source)
    strains = strains_of(frames.scenario) if isinstance(frames, Run) else strains_in(frames[0])
    if settings.strain is not None:
        chosen = number_among([strain.name for strain in strains], settings.strain, "strain")
        settings = replace(settings, look=replace(settings.look, strain=chosen))
    is_rough = geometry_of(frames.scenario).is_rough if isinstance(frames, Run) else isinstance(frames[0], RoughFrame)
    if settings.look.colouring == "height" and not is_rough:
        raise InputError(
            "--colouring height applies to a rough tumor. Leave it out, or make the run with --geometry rough.",
            "colouring",
        )
    available = _frames_of_run(frames, settings) if isinstance(frames, Run) else _given_frames(frames, settings.look)
    if settings.look.colouring == "founder":
        available = replace(available, load=_with_founders(frames, settings.look, progress))
    return _plan(available, strains, settings, path)


def plan_replay(
    scenario: Scenario, generations: range, load: Callable[[int], Drawable], settings: Settings, path: Path
) -> Plan:
    """Any of a run's generations, which `load` grows as they are drawn."""
    available = _Frames(generations, lambda place: load(generations[place]), interior=not generations[0])
    if geometry_of(scenario).grows:
        available = replace(available, radius=lambda place: radius_at(scenario, generations[place]))
    return _plan(available, strains_of(scenario), settings, path)


def _plan(available: "_Frames", strains: Sequence[Strain], settings: Settings, path: Path) -> Plan:
    suffix = path.suffix.lower()
    check_export(settings, suffix, tumor=available.radius is not None, interior=available.interior)
    fps = None
    if suffix == PICTURE_SUFFIX:
        shown = [_place_of(settings.generation, available.generations)]
    else:
        shown = _filmed(settings, available.generations)
        fps = settings.fps or min(max(len(shown) // 5, 5), 30)  # a short run plays slowly enough to be followed
    final_radius = max(map(available.radius, shown)) if available.radius else None
    generations = [available.generations[place] for place in shown]
    colours = tuple(strain.colour for strain in strains)
    return Plan(settings, _size_of(settings, suffix), fps, shown, available.load, generations, final_radius, colours)


@dataclass(frozen=True)
class _Frames:
    """Frames by their place in a run or a list."""

    generations: Sequence[int]
    load: Callable[[int], Drawable]
    radius: Callable[[int], float] | None = None
    interior: bool = True


def _frames_of_run(run: Run, settings: Settings) -> _Frames:
    saved, surface_only = run.generations, not settings.look.needs_interior
    available = _Frames(saved, lambda place: prepare(run.frame(saved[place], surface_only=surface_only), settings.look))
    if not geometry_of(run.scenario).grows:
        return available
    interior = files_of(run).record.store == "all"
    return replace(available, radius=lambda place: radius_at(run.scenario, saved[place]), interior=interior)


def _with_founders(run: Run | list[Frame], look: Look, progress: Progress) -> Callable[[int], Drawable]:
    """No file holds the founders, so the run is gone through again, just as in the window."""

    def refusal(reason: str) -> InputError:
        return InputError(f"--colouring founder {reason}", "colouring")

    if not isinstance(run, Run):
        raise refusal("needs the whole run, and a frame lacks its past. Give a Run, from antagon.open_run.")
    files, scenario = files_of(run), run.scenario
    if geometry_of(scenario).has_demes:
        raise refusal("follows single cells, and demes keep only their shares. Leave it out.")
    if geometry_of(scenario).keeps_cells and files.record.store == "surface":
        raise refusal(
            "needs the inner cells, which are the ancestors, and this run was stored with --store surface. "
            "Make the run with --store all."
        )
    needed = memory_needed(scenario) + FOUNDER_BYTES_PER_CELL * site_count(scenario)
    require_memory(needed, "Tracing the founders", "Choose another --colouring.")
    recipe = Recipe(scenario, run.changes, tuple(files.record.strokes), files.path)
    replay = cache(lambda: Replay(recipe.history(progress), look, progress))  # only once all checks have passed
    return lambda place: replay().drawable(run.generations[place])


def _checked_frames(source: Frame | Sequence[Frame]) -> list[Frame]:
    frames = list(source) if isinstance(source, Sequence) else [source]
    if not frames or not all(isinstance(frame, Frame) and type(frame) is type(frames[0]) for frame in frames):
        raise InputError("Give a Run (from antagon.open_run), a Frame, or a list of frames of one geometry.")
    return frames


def _given_frames(frames: list[Frame], look: Look) -> _Frames:
    available = _Frames([frame.generation for frame in frames], lambda place: prepare(frames[place], look))
    tumors = [frame for frame in frames if isinstance(frame, TumorFrame)]
    if not tumors:
        return available
    interior = not any(tumor.first_known for tumor in tumors)
    return replace(available, radius=lambda place: tumors[place].radius, interior=interior)


def _filmed(settings: Settings, generations: Sequence[int]) -> list[int]:
    if settings.generation is not None or (len(generations) == 1 and settings.orbit):
        if not settings.orbit:
            raise InputError(
                "A movie of one --generation would stand still. Add --orbit to go round a tumor, "
                "choose generations with --first and --last, or write a PNG."
            )
        return [_place_of(settings.generation, generations)] * (settings.frames or _FRAMES_OF_A_TURN)
    _refuse(settings, ["frames"], "applies to an --orbit round one --generation")
    first, last = settings.first or 0, math.inf if settings.last is None else settings.last
    places: Sequence[int]
    if isinstance(generations, range):  # it may be too long to go through
        places = range(bisect.bisect_left(generations, first), bisect.bisect_right(generations, last))
    else:
        places = [place for place, generation in enumerate(generations) if first <= generation <= last]
    if not places:
        raise InputError(
            f"No saved generation lies from --first to --last. They run from {min(generations)} to {max(generations)}."
        )
    return list(places[:: settings.stride])


def _place_of(generation: int | None, generations: Sequence[int]) -> int:
    if generation is None:
        return len(generations) - 1
    if generation not in generations:
        ordered = sorted(generations)
        after = bisect.bisect(ordered, generation)
        nearest = " or ".join(map(str, ordered[max(after - 1, 0) : after + 1]))
        raise InputError(f"--generation {generation} was not saved. Choose the nearest, {nearest}.", "generation")
    return generations.index(generation)


def _size_of(settings: Settings, suffix: str) -> Size:
    return settings.size or (_PICTURE_SIZE if suffix == PICTURE_SUFFIX else _MOVIE_SIZE)


def _refuse(settings: Settings, names: Iterable[str], reason: str) -> None:
    for name in [name for name in names if name in settings.changed()]:
        option = "view" if name == "look" else name
        raise InputError(f"{flag(option)} {reason}. Leave it out.", option)
