"""The window and its pictures. `render` is public; the rest is internal."""

import os
from pathlib import Path
from typing import TYPE_CHECKING, Any

from antagon.locations import user_path
from antagon.notebook import shown_inline, with_bar
from antagon.progress import Progress, silent

if TYPE_CHECKING:
    from antagon_gui.export.plan import Source

__all__ = ["render"]


@with_bar
def render(
    source: "Source",
    path: str | os.PathLike[str],
    *,
    overwrite: bool = False,
    progress: Progress = silent,
    **options: Any,
) -> Path:
    """Write a picture (.png) or a movie (.mp4, .webm, .gif) of a `Run`, a `Frame` or a list of frames.

    The options are those of `antagon render --help`, with `_` for `-`: size, view, strain, slice_normal,
    slice_offset, colouring, background, transparent, scale_bar, caption, legend, azimuth, elevation, zoom and
    generation; for movies also fps, orbit, first, last, stride and frames. `help(antagon)` explains `overwrite` and
    `progress`. It returns the path, which a notebook shows as the picture or the movie.
    `colouring="founder"` needs a `Run`.

    No display is needed. On macOS and Windows, call it from the main thread. Start a pool of processes with
    `spawn`: one that is forked after its parent has drawn raises `AntagonError`.
    """
    from antagon.io.outputs import check_output_file
    from antagon_gui.export.hidden_context import hidden_context
    from antagon_gui.export.plan import SUFFIXES, plan_export
    from antagon_gui.export.settings import Settings
    from antagon_gui.export.write import write

    target = user_path(path)
    check_output_file(target, "path", overwrite=overwrite, suffixes=SUFFIXES)
    plan = plan_export(source, Settings.from_options(**options), target, progress)
    with hidden_context():
        write(plan, target, progress)
    return shown_inline(target)
