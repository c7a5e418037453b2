"""`antagon survival`"""

from collections import Counter
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from antagon.errors import AntagonError
from antagon.model.numerals import as_number, count_of
from antagon_cli.clone_options import MaxGenerations, generation_limit, is_given_once, takes_clone, with_mutant_start
from antagon_cli.console import note, progress_display, report
from antagon_cli.options import Json, Overwrite, Quiet, Threads
from antagon_cli.scenario_options import ScenarioRequest
from antagon_cli.sweep_options import (
    Runs,
    Scheduler,
    SweepOut,
    note_resumed,
    resumable,
    run_count,
    sweep_folder,
    sweep_summary,
)

if TYPE_CHECKING:
    from antagon.studies.survival import Criterion, Survival
    from antagon.studies.sweep import Grid

_ROWS_SHOWN = 30
_NOTES_SHOWN = 8


@takes_clone("The periodic lattice for --win-fraction, without which it is unbounded.  [default: 512]")
def survival(
    request: ScenarioRequest,
    *,
    runs: Runs,
    win_fraction: Annotated[
        str | None,
        typer.Option(metavar="F", help="A clone must fill this share of --size.  [default: until loss is negligible]"),
    ] = None,
    max_generations: MaxGenerations = None,
    method: Annotated[
        str,
        typer.Option(
            metavar="direct|splitting",
            help="direct counts survivors. splitting copies lucky clones, for probabilities down to 1e-30.",
        ),
    ] = "direct",
    out: SweepOut = None,
    scheduler: Scheduler = None,
    threads: Threads = None,
    overwrite: Overwrite = False,
    quiet: Quiet = False,
    json: Json = False,
) -> None:
    """Measure how often a yellow mutant, or a disc of them, lasts.

    The start is one cell, or a disc with --disc-radius. A physical parameter may be a list (0,0.1,0.2) or a range
    (0:0.6:7, ends included). Writes survival.csv, curves.csv, scenario.toml and plots into --out. After an
    interruption, the same command finishes what is missing.
    """
    from antagon.studies.survival.methods import study_by
    from antagon.studies.survival.sweep import sweep_grid

    count = run_count(runs)
    grid = with_mutant_start(request).grid()
    study = study_by(method, _criterion(request, grid, win_fraction, max_generations), count)
    folder = sweep_folder(out, study, grid, count)

    def draw(results: list["Survival"]) -> None:
        from antagon.plots.survival import plot_curves, plot_survival

        progress("Drawing", 0, 0)
        plot_survival(results, list(grid.axes), folder / "survival")
        plot_curves(results, list(grid.axes), folder / "curves")

    with progress_display(quiet) as progress, resumable(folder):
        outcome = sweep_grid(
            study,
            grid,
            count,
            folder,
            draw=draw,
            scheduler=scheduler,
            overwrite=overwrite,
            threads=threads,
            progress=progress,
        )
    if not quiet:
        note_resumed(outcome, count, folder)
    results = list(study.results(outcome))
    _warn(results, grid)
    summary = sweep_summary(study, outcome, [result.row() for result in results], count, folder)
    report(summary, _text(results, grid, summary["files"]), as_json=json, quiet=quiet or not results)
    if outcome.failures:
        raise AntagonError(grid.failure_report(outcome.failures))


def _criterion(
    request: ScenarioRequest, grid: "Grid", win_fraction: str | None, max_generations: str | None
) -> "Criterion":
    from antagon.studies.survival import Criterion

    if win_fraction is None and grid.points[0].geometry != "sphere" and is_given_once("size", request, grid):
        note("--size has no effect without --win-fraction: the lattice is unbounded.")
    fraction = None if win_fraction is None else as_number(win_fraction)
    return Criterion(fraction, generation_limit(request, grid, max_generations))  # type: ignore[arg-type]


def _warn(results: list["Survival"], grid: "Grid") -> None:
    """Each note once, with where it holds."""
    from antagon.studies.sweep.grid import label

    counts = Counter(text for result in results for text in result.notes)
    first = {text: result.scenario for result in reversed(results) for text in result.notes}
    for text, count in counts.most_common(_NOTES_SHOWN):
        others = f" and {count - 1:,} more" if count > 1 else ""
        place = f" at {label(first[text], grid.axes)}{others}" if grid.axes else ""
        note(f"Warning{place}: {text}")
    if len(counts) > _NOTES_SHOWN:
        undecided = sum(result.undecided > 0 for result in results)
        note(f"Warning: in all, {undecided:,} points have undecided runs. survival.csv counts them.")


def _text(results: list["Survival"], grid: "Grid", written: list[Path]) -> str:
    from antagon.studies.sweep.grid import value_of

    counted = ["survived"] * any(result.survived is not None for result in results) + ["undecided"]
    table = [[*grid.axes, *counted, "probability", "95% interval"]]
    for result in results[:_ROWS_SHOWN]:
        point = [str(value_of(result.scenario, name)) for name in grid.axes]
        counts = [f"{getattr(result, name):,}" for name in counted]
        table.append([*point, *counts, f"{result.probability:.4g}", f"{result.ci_low:.4g} to {result.ci_high:.4g}"])
    widths = [max(map(len, column)) for column in zip(*table, strict=True)]
    lines = ["  ".join(map(str.rjust, row, widths)) for row in table]
    if len(results) > _ROWS_SHOWN:
        lines.append(f"… and {len(results) - _ROWS_SHOWN:,} more points.")
    for result in results[:1]:
        how = ", by splitting" * (result.method == "splitting")
        lines.append(f"{count_of(result.runs, 'run')} a point{how} (seed {result.scenario.seed}).")
    return "\n".join([*lines, f"Wrote {', '.join(map(str, written))}"])
