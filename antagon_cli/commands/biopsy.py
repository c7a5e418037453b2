"""`antagon biopsy`"""

import math
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from antagon.errors import InputError
from antagon.model.numerals import as_number, count_of
from antagon_cli.console import aligned, progress_display, report
from antagon_cli.options.common import Json, Out, Overwrite, Quiet, Threads, new_folder

if TYPE_CHECKING:
    from antagon.studies.biopsy.study import Biopsy

_FARTHEST = 1e9
"""In diameters. It keeps out NaN, infinity, and numbers whose squares overflow."""


def biopsy(
    run: Annotated[Path, typer.Argument(metavar="RUN.h5", help="A stored monolayer or tumor, or its folder.")],
    regions: Annotated[int | None, typer.Option(metavar="N", help="How many to sample.  [default: 6]")] = None,
    cells: Annotated[int, typer.Option(metavar="N", help="From each region.")] = 50,
    passenger_rate: Annotated[float, typer.Option(metavar="U", help="Mean new mutations at each division.")] = 1.0,
    needle: Annotated[bool, typer.Option("--needle", help="Sample along a line, and not over the surface.")] = False,
    at: Annotated[
        list[str] | None,
        typer.Option(metavar="X,Y[,Z]", help="A region's centre: once for each. With --needle, its two ends."),
    ] = None,
    depth: Annotated[
        int | None, typer.Option(metavar="READS", help="Sequence each region.  [default: exact frequencies]")
    ] = None,
    generation: Annotated[int | None, typer.Option(metavar="N", help="A saved one.  [default: the last]")] = None,
    seed: Annotated[
        int | None, typer.Option(metavar="N", help="For mutations and reads.  [default: the run's]")
    ] = None,
    out: Out = None,
    threads: Threads = None,
    overwrite: Overwrite = False,
    quiet: Quiet = False,
    json: Json = False,
) -> None:
    """Sample regions of a run, and find their tree and mutations.

    Writes cells.csv, samples.trees, samples.nwk, samples.vcf, vaf.csv and plots into --out.
    """
    import numpy as np

    from antagon.io.outputs import check_output_folder, replace_file, scratch_folder
    from antagon.io.run_file.reader import open_run
    from antagon.plots.biopsy import PLOTS, save_plots
    from antagon.studies.biopsy.files import FILES, write_files
    from antagon.studies.biopsy.study import take_biopsy

    points = np.array(_points(at)) if at else None
    stored, folder = open_run(run), out or new_folder("antagon-biopsy")
    check_output_folder(folder, (*FILES, *PLOTS), overwrite=overwrite)
    with progress_display(quiet) as progress:
        taken = take_biopsy(
            stored,
            regions=regions,
            cells=cells,
            passenger_rate=passenger_rate,
            needle=needle,
            points=points,
            depth=depth,
            generation=generation,
            seed=seed,
            threads=threads,
            progress=progress,
        )
        # Drafts first, so that an interruption does not leave one biopsy's genotypes beside another's tree.
        with scratch_folder(folder / "biopsy") as drafts:
            write_files(taken, drafts, progress)
            save_plots(taken, drafts)
            for name in (*FILES, *PLOTS):
                replace_file(drafts / name, folder / name, synced=False)
    summary = _summary(taken) | {"files": [folder / name for name in (*FILES, *PLOTS)]}
    report(summary, f"{_text(summary)}\nWrote {folder}.", as_json=json, quiet=quiet)


def _points(texts: list[str]) -> list[list[float]]:
    points = []
    for text in texts:
        parts = [as_number(part) for part in text.split(",")]
        point = [float(part) for part in parts if not isinstance(part, str) and abs(part) < _FARTHEST]
        if len(point) != len(parts) or len(parts) != len(texts[0].split(",")):
            raise InputError(f"--at must be X,Y,Z in a tumor or X,Y in a monolayer, such as 10,0,-2.5, not {text!r}.")
        points.append(point)
    return points


def _summary(taken: "Biopsy") -> dict[str, Any]:
    from antagon.model.frame import strains_in
    from antagon.studies.biopsy.regions import positions_of
    from antagon.studies.biopsy.study import CAVEAT

    found, strains = taken.vaf > 0, strains_in(taken.frame)
    regions_found_in = found.sum(axis=0)
    # With one cell there is no pair to compare.
    diversity = taken.tree.diversity(taken.samples) if taken.cells.shape[1] > 1 else [math.nan] * len(found)
    regions = [
        {
            "region": region + 1,
            "centre": positions_of(taken.frame, taken.cells[region, :1])[0],
            "strains": {one.name: int((cells == number).sum()) for number, one in enumerate(strains)},
            "passengers": int(found[region].sum()),
            "private": int(found[region, regions_found_in == 1].sum()),
            "diversity": float(diversity[region]),
        }
        for region, cells in enumerate(taken.strains)
    ]
    return {
        "generation": taken.frame.generation,
        "sampling": taken.sampling,
        "cells": taken.cells.size,
        "founders": taken.tree.first().num_roots,
        "passenger_rate": taken.passenger_rate,
        "depth": taken.depth,
        "seed": taken.seed,
        "passengers": taken.tree.num_sites,
        "found": int((regions_found_in > 0).sum()),
        "in_every_region": int((regions_found_in == len(found)).sum()),
        "regions": regions,
        "note": CAVEAT,
    }


def _text(summary: dict[str, Any]) -> str:
    table = [("region", "centre", "passengers", "private", "diversity", "strains")] + [
        (
            str(row["region"]),
            ",".join(f"{part:z.1f}" for part in row["centre"]),
            f"{row['passengers']:,}",
            f"{row['private']:,}",
            "" if math.isnan(row["diversity"]) else f"{row['diversity']:,.1f}",
            ", ".join(f"{count:,} {name}" for name, count in row["strains"].items() if count),
        )
        for row in summary["regions"]
    ]
    sequenced = f"Depth {summary['depth']:,} finds {summary['found']:,}. " if summary["depth"] else ""
    return "\n".join(
        [
            f"Generation {summary['generation']:,}: {count_of(summary['cells'], 'cell')} from "
            f"{count_of(summary['founders'], 'founder')}, with {count_of(summary['passengers'], 'passenger')} "
            f"(seed {summary['seed']}).",
            f"{sequenced}Found in every region: {summary['in_every_region']:,}.",
            *aligned(table, str.ljust, 2),
            summary["note"],
        ]
    )
