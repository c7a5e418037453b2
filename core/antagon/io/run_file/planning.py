"""What a run will write, and whether there is room. Quick: it does not wait for numba."""

import math
from dataclasses import replace
from pathlib import Path
from typing import get_args

from antagon.errors import InputError
from antagon.geometry import geometry_of
from antagon.io.capacity import require_disk, require_memory
from antagon.io.run_file.layout import Record, Store
from antagon.io.run_file.reader import RunFiles
from antagon.model import checks
from antagon.model.limits import MAX_GENERATIONS
from antagon.model.scenario import Scenario, require_scenario

OUTPUTS = RUN_FILE, SCENARIO_FILE, SERIES_FILE = "run.h5", "scenario.toml", "series.csv"

_FEWEST_FRAMES, _MAX_FRAMES = 5, 200
_BYTES_PER_GENERATION = 60


def stored_files(folder: Path) -> RunFiles:
    if not (folder / RUN_FILE).is_file():
        raise InputError(f"There is no {RUN_FILE} in {folder} to resume. Check --out, or leave out --resume.")
    return RunFiles(folder / RUN_FILE)


def plan_record(scenario: Scenario, every: int | None, store: str, *, for_movie: bool = False) -> Record:
    require_scenario(scenario)
    kept: Store = checks.choice("store", store, get_args(Store))
    if every is None:
        cheap = math.inf if for_movie else geometry_of(scenario).codec().cheap_frames(scenario, kept)
        frames = min(max(cheap, _FEWEST_FRAMES), _MAX_FRAMES)
        every = max(math.ceil(scenario.generations / frames), 1)
    return Record(scenario, checks.whole("every", every, 1, MAX_GENERATIONS), kept)


def stored_bytes(record: Record) -> float:
    """About how large the finished results are."""
    cells = geometry_of(record.scenario).codec().stored_bytes(record)
    return cells + _BYTES_PER_GENERATION * record.scenario.generations


def require_space(record: Record, generation: int, folder: Path) -> None:
    """For a moment at the end, the parts and the file that joins them are both on the disk."""
    so_far = (
        stored_bytes(replace(record, scenario=record.scenario.replace(generations=generation))) if generation else 0
    )
    stores_inside = geometry_of(record.scenario).keeps_cells and record.store == "all"
    fix = "--store surface" if stores_inside else "a larger --every"
    generations = record.scenario.generations
    require_memory(_BYTES_PER_GENERATION * generations, f"The series of {generations:,} generations", "Run fewer.")
    require_disk(2 * stored_bytes(record) - so_far, folder, "This run", f"Free some space, or use {fix}.")
