"""`antagon export`"""

from pathlib import Path
from typing import Annotated

import typer

from antagon_cli.console import note, progress_display, report
from antagon_cli.options.common import Json, Overwrite, Quiet

_LARGE_BYTES = 100e6


def export(
    run: Annotated[Path, typer.Argument(metavar="RUN.h5", help="A stored run, or its folder.")],
    out: Annotated[Path, typer.Option(metavar="X.xyz|.vtp|.csv|.npz", help="The suffix chooses the format.")],
    generation: Annotated[int | None, typer.Option(metavar="N", help="A saved one.  [default: the last]")] = None,
    cells: Annotated[
        str, typer.Option(metavar="frontier|all", help="A tumor's outermost layer, or all of it.")
    ] = "frontier",
    overwrite: Overwrite = False,
    quiet: Quiet = False,
    json: Json = False,
) -> None:
    """Write a run's cells for OVITO, ParaView and other programs."""
    from antagon.io.capacity import size_text
    from antagon.io.export import SUFFIXES, check_room, write_cells
    from antagon.io.export.cells import choose_cells, which_cells
    from antagon.io.outputs import check_output_file
    from antagon.io.run_file.reader import open_run

    cells = which_cells(cells)
    check_output_file(out, "--out", overwrite=overwrite, suffixes=SUFFIXES)
    stored = open_run(run)
    frame = stored.frame(generation, surface_only=cells == "frontier")
    chosen = choose_cells(frame, cells)
    size = check_room(chosen, out)
    if size > _LARGE_BYTES and not quiet:
        note(f"Writing {len(chosen):,} cells, about {size_text(size)}.")
    with progress_display(quiet) as progress:
        write_cells(chosen, out, progress)

    size = out.stat().st_size
    text = f"Wrote {out}: {len(chosen):,} cells of generation {frame.generation:,}, {size_text(size)}."
    if len(chosen) < frame.cells.size:
        text += f"\nThat is the frontier. The whole tumor (--cells all) has {frame.cells.size:,}."
    summary = {"generation": frame.generation, "cells": len(chosen), "bytes": size, "files": [out]}
    report(summary, text, as_json=json, quiet=quiet)
