"""`antagon gui`"""

from typing import Annotated

import typer

from antagon.errors import InputError
from antagon_cli.options.common import Threads
from antagon_cli.options.scenario import ScenarioRequest, takes_scenario


@takes_scenario
def gui(
    request: ScenarioRequest,
    play: Annotated[bool, typer.Option("--play", help="Start growing at once.")] = False,
    threads: Threads = None,
) -> None:
    """Open the window.

    FILE is a scenario file, a run file or the folder of a run.
    """
    from antagon.engines.runtime.threads import thread_count
    from antagon.io.scenario.presets import DEFAULT_PRESET, preset_named
    from antagon_cli.head_start import packing_ahead
    from antagon_gui.app.launch import launch
    from antagon_gui.window.opening import is_run

    if request.file is not None and is_run(request.file):
        from antagon.io.run_file.reader import files_of, open_run

        if request.preset is not None or request.texts:
            raise InputError("A stored run keeps its own scenario. Leave out the options, or open its scenario.toml.")
        run = open_run(request.file)
        raise typer.Exit(launch(run.scenario, play=play, threads=thread_count(threads), run=files_of(run).path))
    if request.is_empty:
        request = ScenarioRequest(None, DEFAULT_PRESET, {})
    scenario = request.scenario()
    preset = None if request.preset is None else preset_named(request.preset).name
    with packing_ahead(scenario, thread_count(threads)):
        raise typer.Exit(launch(scenario, play=play, preset=preset, threads=thread_count(threads)))
