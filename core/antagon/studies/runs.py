"""One run, written into a folder as it goes."""

import os
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from pathlib import Path

from antagon.engines.runtime.threads import KernelPool
from antagon.errors import AntagonError, Cancelled, InputError
from antagon.geometry import geometry_of
from antagon.io.locks import locked_folder
from antagon.io.outputs import FileInUse, atomic_write, check_output_folder, remove_file, replace_file, scratch_folder
from antagon.io.run_file.layout import Record, parts_folder
from antagon.io.run_file.planning import (
    OUTPUTS,
    RUN_FILE,
    SCENARIO_FILE,
    SERIES_FILE,
    plan_record,
    require_space,
    stored_files,
)
from antagon.io.run_file.reader import Run, RunFiles
from antagon.io.run_file.writer import RunWriter, join_parts
from antagon.io.scenario.file import scenario_text
from antagon.io.tables.writer import write_table
from antagon.locations import user_path
from antagon.model.scenario import Scenario, radius_at
from antagon.progress import Progress, silent
from antagon.simulation.run_history import RunHistory

# A kill loses at most a twentieth of the time spent, within these bounds.
_CHECKPOINT_SECONDS = (0.5, 60.0)
_MAX_PENDING_BYTES = 64e6


def run_scenario(
    scenario: Scenario,
    out: str | os.PathLike[str],
    *,
    every: int | None = None,
    store: str = "all",
    overwrite: bool = False,
    threads: int | None = None,
    progress: Progress = silent,
) -> Run:
    """Run to the end, writing `run.h5`, `scenario.toml` and `series.csv` into the folder `out`. Returns the run.

    Cells are saved every `every` generations; by default, 5 to 200 times. `store="surface"` keeps only the outside of a
    tumor at those generations. If the run is stopped, `resume_run` finishes it. `help(antagon)` explains the rest.
    """
    folder = user_path(out)
    record = plan_record(scenario, every, store)
    check_output_folder(folder, OUTPUTS, overwrite=overwrite)
    require_space(record, 0, folder)
    history = RunHistory.started(scenario, threads, progress)
    with _locked_output(folder):
        writer = RunWriter(folder / RUN_FILE, record)
        writer.keep(history.frame())
        _checkpoint(history, record, writer)
        with suppress(FileInUse):  # it is replaced at the end of the run anyway
            remove_file(folder / SERIES_FILE)
        return _finish(history, record, writer, folder, progress)


def resume_run(
    out: str | os.PathLike[str],
    *,
    generations: int | None = None,
    threads: int | None = None,
    progress: Progress = silent,
) -> Run:
    """Finish the run in the folder `out`, or extend it to `generations` in all. It ends as an unbroken run would."""
    folder = user_path(out)
    stored_files(folder)  # refused before the folder is made or locked
    check_output_folder(folder, OUTPUTS, overwrite=True)
    with _locked_output(folder):
        files = stored_files(folder)
        record = replace(files.record, scenario=_extended(files, generations))
        require_space(record, files.generation, folder)
        history = RunHistory.resumed(files, record.scenario, threads, progress)
        return _finish(history, record, RunWriter(files.path, record, files), folder, progress)


def save_history(history: RunHistory, path: Path, progress: Progress = silent) -> None:
    """Write a run that was steered by hand, up to its present generation, as one file. It ends where it began.

    A lattice is grown again from its start, for the frames on the way.
    """
    last = history.generation
    record = plan_record(history.scenario.replace(generations=last), None, "surface" if history.earliest else "all")
    require_space(record, 0, path.parent)
    with scratch_folder(path) as folder:
        writer = RunWriter(draft := folder / RUN_FILE, record)
        try:
            for generation in sorted({*range(history.earliest, last, record.every), last}):
                progress("Saving the run", generation, last)
                history.seek(generation, progress)
                writer.keep(history.frame())
                if generation == last or writer.pending_bytes > _MAX_PENDING_BYTES:
                    _checkpoint(history, record, writer)
        finally:
            history.seek(last)
        join_parts(draft, progress)
        replace_file(draft, path)


def _extended(files: RunFiles, generations: int | None) -> Scenario:
    scenario = files.record.scenario
    if generations in (None, scenario.generations):
        return scenario
    longer = scenario.replace(generations=generations)
    if longer.generations < scenario.generations:
        raise InputError(
            f"The run in {files.path.parent} is for {scenario.generations} generations, and can be extended but not "
            f"cut to {generations}. Give a larger --generations or --final-radius, or neither."
        )
    end = files.generation
    if geometry_of(scenario).grows and radius_at(longer, end) != radius_at(scenario, end):
        raise InputError(
            f"The run in {files.path.parent} cut its last generation short at radius {scenario.final_radius:g}, so it "
            "cannot be extended. Run its scenario.toml again with the larger --final-radius: the cells are the same."
        )
    return longer


@contextmanager
def _locked_output(folder: Path) -> Iterator[None]:
    try:
        with locked_folder(folder):
            yield
    except FileInUse as error:
        if error.path.name == RUN_FILE and not parts_folder(error.path).exists():
            raise  # the file is an older run's, so there is nothing to resume
        raise AntagonError(f"{error} What was last saved is whole, and --resume finishes the run.") from None
    except OSError as error:
        saved = " What was last saved is whole: mend that, then add --resume." if (folder / RUN_FILE).exists() else ""
        raise AntagonError(f"Cannot write into {folder}: {error.strerror or error}.{saved}") from None


def _finish(history: RunHistory, record: Record, writer: RunWriter, folder: Path, progress: Progress) -> Run:
    with atomic_write(folder / SCENARIO_FILE) as temporary:
        temporary.write_text(scenario_text(history.scenario), encoding="utf-8")
    try:
        _grow(history, record, writer, progress)
    except Cancelled:
        _close(history, record, writer, folder, silent)
        raise
    return _close(history, record, writer, folder, progress)


def _grow(history: RunHistory, record: Record, writer: RunWriter, progress: Progress) -> None:
    last = history.scenario.generations
    began = saved = time.monotonic()
    with KernelPool(history.threads) as pool:
        while history.generation < last:
            progress("Growing", history.generation, last)
            next_kept = min((history.generation // record.every + 1) * record.every, last)
            history.grow_toward(next_kept, pool, progress)
            if history.generation == next_kept:
                writer.keep(history.frame())
            if geometry_of(history.scenario).keeps_cells and history.generation % pool.size == 0:
                # Measuring is most of a tumor's cost. Left until a checkpoint, it would stall the progress bar.
                history.measurements(history.generation)
            now = time.monotonic()
            pause = min(max((now - began) / 20, _CHECKPOINT_SECONDS[0]), _CHECKPOINT_SECONDS[1])
            if now - saved > pause or writer.pending_bytes > _MAX_PENDING_BYTES:
                with suppress(FileInUse):  # the next checkpoint makes up for it
                    _checkpoint(history, record, writer)
                # On a slow disk, saving must not crowd out the work.
                saved = time.monotonic() + 4 * (time.monotonic() - now)


def _checkpoint(history: RunHistory, record: Record, writer: RunWriter) -> None:
    changes = tuple(change for change in history.changes if change.generation <= history.generation)
    strokes = tuple(stroke for stroke in history.strokes if stroke.generation <= history.generation)
    record = replace(record, scenario=history.scenario, changes=changes, strokes=strokes)
    state = history.population.state(history.rule_of(history.generation))
    writer.checkpoint(record, state, history.measurements(writer.next_generation))


def _close(history: RunHistory, record: Record, writer: RunWriter, folder: Path, progress: Progress) -> Run:
    if writer.saved_generation < history.generation:
        _checkpoint(history, record, writer)
    join_parts(folder / RUN_FILE, progress)
    run = Run(RunFiles(folder / RUN_FILE))
    columns = {name: getattr(run.series, name) for name in ("generation", "yellow_fraction", "interface_density")}
    columns |= {f"fraction_{strain}": shares for strain, shares in enumerate(run.series.fractions.T)}
    columns |= {} if run.series.surface_width is None else {"surface_width": run.series.surface_width}
    write_table(folder / SERIES_FILE, list(columns), zip(*columns.values(), strict=True))
    return run
