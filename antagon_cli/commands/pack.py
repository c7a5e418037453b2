"""`antagon pack`"""

from pathlib import Path
from typing import Annotated

import typer

from antagon.errors import InputError
from antagon.geometry import GEOMETRIES
from antagon_cli.console import progress_display, report
from antagon_cli.options.common import Json, Overwrite, Quiet, Threads


def pack(
    radius: Annotated[float, typer.Option(metavar="R", help="In cell diameters.")],
    packing_seed: Annotated[int, typer.Option(metavar="N", help="Which packing.")] = 0,
    out: Annotated[Path | None, typer.Option(metavar="X.npz", help="Also write positions and parents here.")] = None,
    geometry: Annotated[str, typer.Option(hidden=True)] = "sphere",
    threads: Threads = None,
    overwrite: Overwrite = False,
    quiet: Quiet = False,
    json: Json = False,
) -> None:
    """Build or extend the cached packing of a tumor's cells."""
    from antagon.io.outputs import check_output_file
    from antagon.locations import cache_folder
    from antagon.model import checks
    from antagon.model.limits import MAX_RADIUS, MAX_SEED

    if not GEOMETRIES[checks.choice("geometry", geometry, list(GEOMETRIES))].is_packed:
        raise InputError(
            f"--geometry {geometry} has no packing to cache: only a sphere's cells lie the same in every run, "
            "whatever their strains. Use `antagon run` directly."
        )
    radius = checks.number("radius", radius, 1, MAX_RADIUS)
    checks.whole("packing_seed", packing_seed, 0, MAX_SEED)
    if out is not None:
        check_output_file(out, "--out", overwrite=overwrite, suffixes=[".npz"])

    from antagon.io.packing.cache import cached_radius, load_packing, require_disk_to_pack
    from antagon.io.packing.export import export_packing

    require_disk_to_pack(radius, packing_seed)
    with progress_display(quiet) as progress:
        packing = load_packing(radius, packing_seed, must_cache=out is None, threads=threads, progress=progress)
        if out is not None:
            export_packing(out, radius, packing_seed, threads=threads, progress=progress)
    cells = packing.count_inside(radius)
    fraction = cells / (2 * radius) ** 3
    summary = {"radius": radius, "packing_seed": packing_seed, "cells": cells, "packing_fraction": fraction}
    text = f"{cells:,} cells inside radius {radius:g}, packing fraction {fraction:.4f}."
    if cached_radius(packing_seed) >= radius:
        text += f" The cache is {cache_folder()}"
    if out is not None:
        text += f"\nWrote {out}"
    report(summary | {"files": [out] if out else []}, text, as_json=json, quiet=quiet)
