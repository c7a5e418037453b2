"""Opens the window and runs it until it closes. Qt is imported only once that has been asked for."""

from pathlib import Path

from antagon.locations import user_path
from antagon.model.scenario import Scenario
from antagon_gui.app.display import checked_display


def launch(
    scenario: Scenario, *, play: bool, preset: str | None = None, threads: int | None = None, run: Path | None = None
) -> int:
    """Show `scenario`, and return the exit status: 0, or 130 after Ctrl-C. `preset` names the one that it came from.

    `run` is a run file of that scenario, to open in place of a new run.

    Raises `AntagonError`, with the cause and the mend, where no window can open. Call it from the main thread, as the
    program's last act: if the window closes while numba is compiling, which cannot be stopped, the process ends here.
    """
    with checked_display():
        from antagon_gui.app.application import run_application
    return run_application(scenario, play=play, preset=preset, threads=threads, run=run and user_path(run))
