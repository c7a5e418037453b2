"""The list of commands, and what happens when none is given."""

from typing import Annotated

import typer

import antagon
from antagon_cli.commands import (
    analyze,
    biopsy,
    coarsening,
    doctor,
    export,
    fit,
    gui,
    infer,
    pack,
    render,
    reproduce,
    run,
    survival,
    theory,
    times,
)
from antagon_cli.console import note
from antagon_cli.options.common import new_folder
from antagon_cli.options.community import CommandWithEntries

app = typer.Typer(
    add_completion=False,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110},
)

for command in (
    gui.gui,
    run.run,
    render.render,
    survival.survival,
    coarsening.coarsening,
    times.times,
    biopsy.biopsy,
    analyze.analyze,
    infer.infer,
    theory.theory,
    fit.fit,
    export.export,
    pack.pack,
    reproduce.reproduce,
    doctor.doctor,
):
    app.command(cls=CommandWithEntries)(command)


@app.callback(invoke_without_command=True)
def start(
    context: typer.Context, version: Annotated[bool, typer.Option("--version", help="Show the version.")] = False
) -> None:
    """Two antagonistic strains compete in a monolayer or on a growing tumor.

    With no command, opens the window on a growing tumor; with no display, makes a movie of it instead.
    """
    if version:
        print(f"antagon {antagon.__version__}")
        raise typer.Exit
    if context.invoked_subcommand is not None:
        return

    from antagon.io.scenario.presets import DEFAULT_PRESET
    from antagon_gui.app.display import has_display

    if has_display():
        gui.gui(play=True)
    else:
        folder = new_folder("antagon-run")
        note("There is no display, so the window cannot open. Rendering the default scenario to a movie instead.")
        run.run(preset=DEFAULT_PRESET, out=folder, movie=folder / "movie.mp4")
