"""`antagon gui`"""

from typing import Annotated

import typer

from antagon_cli.options import Threads
from antagon_cli.scenario_options import ScenarioRequest, takes_scenario


@takes_scenario
def gui(
    request: ScenarioRequest,
    play: Annotated[bool, typer.Option("--play", help="Start growing at once.")] = False,
    threads: Threads = None,
) -> None:
    """Open the window."""
    from antagon.engines.threads import thread_count
    from antagon.io.presets import DEFAULT_PRESET, preset_named
    from antagon_gui.launch import launch

    if request.is_empty:
        request = ScenarioRequest(None, DEFAULT_PRESET, {})
    scenario = request.scenario()
    preset = None if request.preset is None else preset_named(request.preset).name
    raise typer.Exit(launch(scenario, play=play, preset=preset, threads=thread_count(threads)))
