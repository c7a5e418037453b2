"""Pictures and movies of a stored run. Call these inside `hidden_context()`."""

from pathlib import Path

from antagon.io.run_file.reader import Run
from antagon.progress import Progress, silent
from antagon_gui.scene.camera import Size, camera_for
from antagon_gui.scene.drawable import prepare
from antagon_gui.scene.movie import MovieWriter
from antagon_gui.scene.pictures import Photographer, save_png

_SNAPSHOT_SIZE = (1600, 1600)
_MOVIE_SIZE = (720, 720)


def save_snapshot(run: Run, path: Path, size: Size = _SNAPSHOT_SIZE) -> None:
    frame = run.frame(surface_only=True)
    with Photographer(size) as photographer:
        save_png(path, photographer.picture(prepare(frame), camera_for(frame)))


def save_movie(run: Run, path: Path, size: Size = _MOVIE_SIZE, progress: Progress = silent) -> None:
    """One picture for each saved generation. A short run plays more slowly, so that it can be followed."""
    camera = camera_for(run.frame(0, surface_only=True), run.scenario.final_radius)
    fps = min(max(len(run.generations) // 5, 5), 30)
    with Photographer(size) as photographer, MovieWriter(path, size, fps) as movie:
        for done, generation in enumerate(run.generations):
            progress("Filming", done, len(run.generations))
            movie.add(photographer.picture(prepare(run.frame(generation, surface_only=True)), camera))
