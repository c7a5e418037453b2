"""`antagon reproduce`"""

from pathlib import Path
from typing import Annotated

import typer

from antagon_cli.console import progress_display, report
from antagon_cli.options.common import Json, Overwrite, Quiet, Threads


def reproduce(
    figures: Annotated[list[str] | None, typer.Argument(metavar="[FIGURE]...", help="[default: all]")] = None,
    quality: Annotated[str, typer.Option(metavar="quick|paper", help="Small simulations, or the paper's.")] = "quick",
    out: Annotated[Path | None, typer.Option(metavar="FOLDER", help="[default: antagon-figures-QUALITY]")] = None,
    seed: Annotated[int | None, typer.Option(metavar="N", help="[default: drawn, and recorded]")] = None,
    scheduler: Annotated[str | None, typer.Option(metavar="ADDRESS", help="Run the sweeps on Dask.")] = None,
    threads: Threads = None,
    overwrite: Overwrite = False,
    quiet: Quiet = False,
    json: Json = False,
) -> None:
    """Make the paper's figures, and check its claims.

    Writes each figure as PNG and PDF with its table, and index.html. The same command finishes what is missing.

    The paper's figures: phase-diagram, nucleation, droplet, zone, tails, coarsening, survival, tumors,
    sphere-survival, sphere-theory. Beyond the paper: motility, rare-survival, times, large-tumors, meltdown,
    spontaneous, rough, biopsies. At --quality paper, large-tumors packs a tumor to radius 400, which takes gigabytes
    of disk.
    """
    from antagon_cli import paper

    folder = out or Path(f"antagon-figures-{quality.lower()}")
    with progress_display(quiet) as progress:
        claims = paper.reproduce(
            folder,
            figures or (),
            quality=quality,
            seed=seed,
            scheduler=scheduler,
            overwrite=overwrite,
            threads=threads,
            progress=progress,
        )
    found = list(dict.fromkeys(claim["figure"] for claim in claims))
    page = folder / "index.html"
    text = f"Figures: {len(found)}. Claims measured: {len(claims)}. Open {page}"
    report({"figures": found, "claims": claims, "page": page}, text, as_json=json, quiet=quiet)
