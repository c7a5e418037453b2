"""`antagon survival`"""

from collections import Counter
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from antagon.errors import AntagonError, InputError
from antagon.model.numerals import as_number
from antagon_cli.console import note, progress_display, report
from antagon_cli.options import Json, Overwrite, Quiet, Threads
from antagon_cli.scenario_options import ScenarioRequest, takes_scenario
from antagon_cli.sweep_options import Runs, Scheduler, SweepOut, note_resumed, resumable, run_count, sweep_folder

if TYPE_CHECKING:
    from antagon.studies.survival import Criterion, Survival
    from antagon.studies.sweep import Grid

_ROWS_SHOWN = 30
_NOTES_SHOWN = 8


@takes_scenario
def survival(
    request: ScenarioRequest,
    *,
    runs: Runs,
    win_fraction: Annotated[
        str | None,
        typer.Option(metavar="F", help="A clone must fill this share of --size.  [default: until loss is negligible]"),
    ] = None,
    max_generations: Annotated[
        str | None, typer.Option(metavar="N", help="Runs still open by then are undecided.  [default: 100000]")
    ] = None,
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
    written = [folder / name for name in study.outputs if (folder / name).exists()]
    failed = [{**study.describe(outcome.points[index]), "error": why} for index, why in outcome.failures.items()]
    rows = [result.row() for result in results]
    summary = (rows[0] if rows and len(grid.points) == 1 else {}) | {"seed": outcome.points[0].seed}
    summary |= {"points": rows, "failed": failed, "resumed_runs": outcome.resumed_runs, "files": written}
    report(summary, _text(results, grid, written), as_json=json, quiet=quiet or not results)
    if outcome.failures:
        raise AntagonError(grid.failure_report(outcome.failures))


def with_mutant_start(request: ScenarioRequest) -> ScenarioRequest:
    """The start is one cell, whatever a preset has, unless the file or the options name another."""
    start = None
    for layer in request.layers():
        start = layer.get("start", "disc" if "disc_radius" in layer else "image" if "image" in layer else start)
    if start is None:
        return replace(request, texts=request.texts | {"start": "single"})
    if str(start).strip().lower() in ("mixed", "stripe", "image"):
        raise InputError(
            f"This study follows one clone, which --start {start} is not. Give --start single, or --disc-radius R.",
            "start",
        )
    return request


def _criterion(
    request: ScenarioRequest, grid: "Grid", win_fraction: str | None, max_generations: str | None
) -> "Criterion":
    from antagon.studies.survival import Criterion

    texts = {"win_fraction": win_fraction, "max_generations": max_generations}
    given = {name: as_number(text) for name, text in texts.items() if text is not None}
    criterion = Criterion(**given)  # type: ignore[arg-type]
    first = grid.points[0]
    if first.geometry == "sphere":
        return criterion
    named = {name for layer in request.layers() for name in layer} - grid.axes.keys()
    if "size" in named and win_fraction is None:
        note("--size has no effect without --win-fraction: the lattice is unbounded.")
    if "generations" in named and max_generations is None:
        note(f"--generations {first.generations} is taken as --max-generations: runs still open then are undecided.")
        return replace(criterion, max_generations=first.generations)
    if "generations" in named and first.generations != criterion.max_generations:
        note(f"--generations has no effect: --max-generations {criterion.max_generations} sets the limit.")
    return criterion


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
        lines.append(f"{result.runs:,} runs a point{how} (seed {result.scenario.seed}).")
    return "\n".join([*lines, f"Wrote {', '.join(map(str, written))}"])
