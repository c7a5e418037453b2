"""`antagon render`"""

from pathlib import Path
from typing import Annotated

import typer

from antagon_cli.console import progress_display, report
from antagon_cli.options.common import Json, Overwrite, Quiet
from antagon_cli.startup import load_numba

View = Annotated[
    str | None,
    typer.Option(metavar="surface|see-through|wedge|slice", help="How a tumor is shown.  [default: surface]"),
]


def render(
    run: Annotated[Path, typer.Argument(metavar="RUN.h5", help="A stored run, or its folder.")],
    out: Annotated[Path, typer.Option(metavar="X.png|.mp4|.webm|.gif", help="The picture or the movie.")],
    generation: Annotated[
        int | None, typer.Option(metavar="N", help="The one to show, or to --orbit round.  [default: the last]")
    ] = None,
    size: Annotated[
        str | None, typer.Option(metavar="N|WxH", help="In pixels, up to 8192.  [default: 1600; a movie 720]")
    ] = None,
    view: View = None,
    strain: Annotated[
        str | None,
        typer.Option(metavar="NAME|N", help="The one that see-through shows.  [default: all but the first]"),
    ] = None,
    slice_normal: Annotated[
        str | None, typer.Option(metavar="X,Y,Z", help="Points to the side that a slice takes away.")
    ] = None,
    slice_offset: Annotated[
        float | None, typer.Option(metavar="D", help="From the centre to the slice, in diameters.  [default: 0]")
    ] = None,
    colouring: Annotated[
        str | None,
        typer.Option(
            metavar="strain|birth|founder|height",
            help="What the colours tell; birth on a tumor, height on a rough one.  [default: strain]",
        ),
    ] = None,
    background: Annotated[
        str | None, typer.Option(metavar="COLOUR", help="Such as white or '#f0f0f0'.  [default: dark]")
    ] = None,
    transparent: Annotated[bool, typer.Option("--transparent", help="A PNG with no background.")] = False,
    scale_bar: Annotated[bool, typer.Option("--scale-bar", help="Add a bar, in cell diameters.")] = False,
    caption: Annotated[bool, typer.Option("--caption", help="Add the generation, the radius and the rule.")] = False,
    legend: Annotated[bool, typer.Option("--legend", help="Add the strains' colours and shares.")] = False,
    azimuth: Annotated[float | None, typer.Option(metavar="DEGREES", help="Look from further right.")] = None,
    elevation: Annotated[float | None, typer.Option(metavar="DEGREES", help="Look from further up.")] = None,
    zoom: Annotated[float | None, typer.Option(metavar="FACTOR", help="Magnify the middle.")] = None,
    fps: Annotated[
        float | None, typer.Option(metavar="F", help="Frames a second.  [default: 5 to 30, by the length]")
    ] = None,
    orbit: Annotated[float | None, typer.Option(metavar="DEGREES", help="Turn the view during the movie.")] = None,
    first: Annotated[int | None, typer.Option(metavar="N", help="Film from this generation.")] = None,
    last: Annotated[int | None, typer.Option(metavar="N", help="Film up to this generation.")] = None,
    stride: Annotated[int | None, typer.Option(metavar="N", help="Film every Nth of the saved generations.")] = None,
    frames: Annotated[
        int | None, typer.Option(metavar="N", help="The length of an --orbit round one --generation.  [default: 120]")
    ] = None,
    overwrite: Overwrite = False,
    quiet: Quiet = False,
    json: Json = False,
) -> None:
    """Make a picture or a movie of a stored run.

    The ending of --out chooses the format. No display is needed.
    """
    from antagon.io.outputs import check_output_file
    from antagon.io.run_file.reader import open_run
    from antagon_gui.export.movie_formats import FORMATS
    from antagon_gui.export.plan import SUFFIXES, plan_export
    from antagon_gui.export.settings import Settings

    settings = Settings.from_options(
        generation=generation,
        size=size,
        view=view,
        strain=strain,
        slice_normal=slice_normal,
        slice_offset=slice_offset,
        colouring=colouring,
        background=background,
        transparent=transparent,
        scale_bar=scale_bar,
        caption=caption,
        legend=legend,
        azimuth=azimuth,
        elevation=elevation,
        zoom=zoom,
        fps=fps,
        orbit=orbit,
        first=first,
        last=last,
        stride=stride,
        frames=frames,
    )
    check_output_file(out, "--out", overwrite=overwrite, suffixes=SUFFIXES)
    with progress_display(quiet) as progress:
        plan = plan_export(open_run(run), settings, out, progress)
        if settings.look.colouring == "founder":
            load_numba()
        from antagon_gui.export.hidden_context import hidden_context
        from antagon_gui.export.write import write

        with hidden_context():
            write(plan, out, progress)

    shown = plan.generations
    width, height = plan.size if plan.fps is None else FORMATS[out.suffix.lower()].stored_size(plan.size)
    padding = "" if (width, height) == plan.size else " (padded to even sides, as players need)"
    content = f"generation {shown[0]:,}" if shown[0] == shown[-1] else f"generations {shown[0]:,} to {shown[-1]:,}"
    timing = f", {len(shown):,} frames at {plan.fps:g} a second" if plan.fps else ""
    summary = {"files": [out], "size": (width, height), "frames": len(shown), "fps": plan.fps, "generations": shown}
    report(summary, f"Wrote {out}: {content}, {width} x {height} pixels{padding}{timing}.", as_json=json, quiet=quiet)
