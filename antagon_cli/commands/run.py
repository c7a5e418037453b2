"""`antagon run`"""

from contextlib import ExitStack
from json import dumps
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from antagon.errors import Cancelled, InputError
from antagon.geometry import geometry_of
from antagon_cli.commands.render import View
from antagon_cli.console import note, progress_display, report, shell_quoted
from antagon_cli.options.common import Json, Out, Overwrite, Quiet, Threads, new_folder
from antagon_cli.options.scenario import ScenarioRequest, takes_scenario
from antagon_cli.startup import load_numba

if TYPE_CHECKING:
    from antagon.io.run_file.layout import Record
    from antagon.io.run_file.reader import Run
    from antagon_gui.export.settings import Settings

_BYTES_WORTH_A_NOTE = 200e6


@takes_scenario
def run(
    request: ScenarioRequest,
    out: Out = None,
    every: Annotated[
        int | None, typer.Option(metavar="N", help="Save and film every Nth generation.  [default: up to 200 in all]")
    ] = None,
    store: Annotated[
        str | None, typer.Option(metavar="all|surface", help="How much of a tumor run.h5 keeps.  [default: all]")
    ] = None,
    snapshot: Annotated[Path | None, typer.Option(metavar="X.png", help="A picture of the last generation.")] = None,
    movie: Annotated[
        Path | None, typer.Option(metavar="X.mp4|.webm|.gif", help="A movie of the saved generations.")
    ] = None,
    view: View = None,
    resume: Annotated[bool, typer.Option("--resume", help="Finish or extend the run in --out.")] = False,
    threads: Threads = None,
    overwrite: Overwrite = False,
    quiet: Quiet = False,
    json: Json = False,
) -> None:
    """Run one scenario without a window.

    Writes run.h5, scenario.toml and series.csv into --out.
    """
    from antagon.io.outputs import check_output_folder
    from antagon.io.run_file.planning import OUTPUTS, RUN_FILE, plan_record

    if resume and out is None:
        raise InputError("--resume needs --out, the folder of the run to go on with.")
    folder = out or new_folder("antagon-run")
    # A job that was killed before it saved anything starts afresh, so that a script can always pass --resume.
    resuming = resume and ((folder / RUN_FILE).exists() or request.is_empty)
    if resuming:
        record = _continued_record(request, folder, every, store)
    else:
        record = plan_record(request.scenario(), every, store or "all", for_movie=movie is not None)
    check_output_folder(folder, OUTPUTS, overwrite=overwrite or resuming)
    for path, option in ((snapshot, "--snapshot"), (movie, "--movie")):
        if path is not None and folder.resolve().is_relative_to(path.resolve()):
            raise InputError(f"--out {folder} makes {path} a folder, so it cannot be the {option}. Rename one of them.")
    settings = _picture_settings(record, snapshot, movie, view, overwrite=overwrite or resuming)
    if not quiet:
        _announce_size(record)

    with progress_display(quiet) as progress, ExitStack() as closing:
        if settings:
            from antagon_gui.export.hidden_context import hidden_context
            from antagon_gui.export.write import export

            closing.enter_context(hidden_context())  # first, so that a lack of GL costs no run
        load_numba()
        from antagon.studies.runs import resume_run, run_scenario

        progress("Starting", 0, 0)
        try:
            if resuming:
                done = resume_run(folder, generations=record.scenario.generations, threads=threads, progress=progress)
            else:
                done = run_scenario(
                    record.scenario,
                    folder,
                    every=record.every,
                    store=record.store,
                    overwrite=overwrite,
                    threads=threads,
                    progress=progress,
                )
        except Cancelled:
            if (folder / RUN_FILE).exists():
                note(f"Stopped. To go on: antagon run --resume --out {shell_quoted(folder)}")
            raise
        if settings:
            for path in filter(None, (snapshot, movie)):
                export(done, settings, path, progress)
    written = [*(folder / name for name in OUTPUTS), *filter(None, (snapshot, movie))]
    _summarise(done, written, as_json=json, quiet=quiet)


def _picture_settings(
    record: "Record", snapshot: Path | None, movie: Path | None, view: str | None, *, overwrite: bool
) -> "Settings | None":
    """None if no picture is wanted. Refuses now what could not be drawn or written after the run."""
    if not (snapshot or movie):
        if view is not None:
            raise InputError("--view applies to a --snapshot or a --movie. Ask for one, or leave it out.")
        return None
    from antagon.io.outputs import check_output_file
    from antagon_gui.export.movie_formats import FORMATS
    from antagon_gui.export.plan import PICTURE_SUFFIX, check_export
    from antagon_gui.export.settings import Settings

    settings, tumor = Settings.from_options(view=view), geometry_of(record.scenario).dimensions == 3
    for path, option, suffixes in ((snapshot, "--snapshot", [PICTURE_SUFFIX]), (movie, "--movie", list(FORMATS))):
        if path is not None:
            check_output_file(path, option, overwrite=overwrite, suffixes=suffixes)
            check_export(settings, path.suffix.lower(), tumor=tumor, interior=record.store == "all")
    return settings


def _continued_record(request: ScenarioRequest, folder: Path, every: int | None, store: str | None) -> "Record":
    """The stored run's record, perhaps made longer. Whatever else the command line says must agree with it."""
    from dataclasses import replace

    from antagon.io.run_file.planning import stored_files
    from antagon.model.checks import flag

    record = stored_files(folder).record
    asked = request.scenario(base=record.scenario)
    if asked.seed is None:
        asked = asked.replace(seed=record.scenario.seed)
    same_length = asked.generations == record.scenario.generations
    expected = record.scenario if same_length else record.scenario.replace(generations=asked.generations)
    theirs = expected.options() | {"every": record.every, "store": record.store}
    ours = asked.options() | {
        "every": record.every if every is None else every,
        "store": (store or record.store).lower(),
    }
    for name in [name for name in theirs | ours if theirs.get(name) != ours.get(name)]:
        old, new = (_shown(options.get(name)) for options in (theirs, ours))
        raise InputError(
            f"The run in {folder} has {flag(name)} {old}, not {new}. --resume can change only its "
            "length: leave that option out, or choose another --out."
        )
    return replace(record, scenario=expected)


def _shown(value: object) -> str:
    if isinstance(value, list | tuple):
        return dumps(value, separators=(",", ":"), ensure_ascii=False)
    return "unset" if value is None else str(value)


def _announce_size(record: "Record") -> None:
    from antagon.io.capacity import size_text
    from antagon.io.run_file.planning import plan_record, stored_bytes

    size = stored_bytes(record)
    loss = "pictures and exports of the inside"
    has_inside = geometry_of(record.scenario).keeps_cells
    if has_inside and record.store == "surface":
        note(f"run.h5 will take about {size_text(size)}. It keeps the surface only, so it gives no {loss}.")
    elif size > _BYTES_WORTH_A_NOTE and has_inside:
        less = size_text(stored_bytes(plan_record(record.scenario, None, "surface")))
        note(f"run.h5 will take about {size_text(size)}. With --store surface it takes {less}, and loses {loss}.")
    elif size > _BYTES_WORTH_A_NOTE:
        note(f"The results will take up to {size_text(size)}. A larger --every saves fewer frames.")


def _summarise(done: "Run", written: list[Path], *, as_json: bool, quiet: bool) -> None:
    from antagon.model.community import default_names

    series = done.series
    summary = {
        "scenario": done.scenario.options(),
        "seed": done.scenario.seed,
        "generation": series.generation[-1],
        "yellow_fraction": series.yellow_fraction[-1],
        "interface_density": series.interface_density[-1],
        "strains": done.scenario.strains,
        "fractions": series.fractions[-1],
        "files": written,
    }
    shares = f"yellow fraction {series.yellow_fraction[-1]:.4f}"
    if done.scenario.strains != default_names(2):
        last = zip(done.scenario.strains, series.fractions[-1], strict=True)
        shares = ", ".join(f"{name} {share:.4f}" for name, share in last)
    text = (
        f"Generation {series.generation[-1]:,}: {shares}, "
        f"interface density {series.interface_density[-1]:.4f} (seed {done.scenario.seed}).\n"
        f"Wrote {', '.join(map(str, written))}"
    )
    report(summary, text, as_json=as_json, quiet=quiet)
