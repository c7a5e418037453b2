"""What a run will write, and whether there is room. Quick: it does not wait for numba."""

import math
from dataclasses import replace
from pathlib import Path
from typing import get_args

from antagon.errors import InputError
from antagon.io.capacity import require_disk, require_memory
from antagon.io.run_file.layout import SURFACE_DEPTH, Record, Store, deme_type
from antagon.io.run_file.reader import RunFiles
from antagon.model import checks
from antagon.model.limits import MAX_GENERATIONS
from antagon.model.scenario import Scenario, radius_at, require_scenario

OUTPUTS = RUN_FILE, SCENARIO_FILE, SERIES_FILE = "run.h5", "scenario.toml", "series.csv"

_FEWEST_FRAMES, _MOST_FRAMES = 5, 200
_USUAL_CELLS_SAVED = 10 * 2048**2
_CELLS_PER_RADIUS_CUBED = 4.9
_BYTES_PER_STORED_CELL = 25
_BYTES_PER_GENERATION = 60


def stored_files(folder: Path) -> RunFiles:
    if not (folder / RUN_FILE).is_file():
        raise InputError(f"There is no {RUN_FILE} in {folder} to resume. Check --out, or leave out --resume.")
    return RunFiles(folder / RUN_FILE)


def plan_record(scenario: Scenario, every: int | None, store: str, *, for_movie: bool = False) -> Record:
    require_scenario(scenario)
    kept: Store = checks.choice("store", store, get_args(Store))
    if every is None:
        frames = _MOST_FRAMES if for_movie else _usual_frames(scenario, kept)
        every = max(math.ceil(scenario.generations / frames), 1)
    return Record(scenario, checks.whole("every", every, 1, MAX_GENERATIONS), kept)


def _usual_frames(scenario: Scenario, store: Store) -> float:
    """As many as are cheap: saving a large monolayer takes longer than growing it by a hundred generations."""
    if scenario.geometry == "sphere":
        return _MOST_FRAMES if store == "all" else _FEWEST_FRAMES
    cost = math.prod(scenario.size) * max(_bytes_per_site(scenario), 1)
    return min(max(_USUAL_CELLS_SAVED / cost, _FEWEST_FRAMES), _MOST_FRAMES)


def _bytes_per_site(scenario: Scenario) -> float:
    return deme_type(scenario.deme_size).itemsize if scenario.geometry == "demes" else 1 / 8


def stored_bytes(record: Record) -> float:
    """About how large the finished results are. A lattice's frames are counted before compression."""
    scenario = record.scenario
    series = _BYTES_PER_GENERATION * scenario.generations
    if scenario.geometry != "sphere":
        return series + (scenario.generations / record.every + 2) * math.prod(scenario.size) * _bytes_per_site(scenario)
    radii = [
        radius_at(scenario, saved) for saved in (*range(0, scenario.generations, record.every), scenario.generations)
    ]
    depth = SURFACE_DEPTH if record.store == "surface" else math.inf
    cubes = sum(outer**3 - max(inner, outer - depth) ** 3 for inner, outer in zip([0, *radii], radii, strict=False))
    rim_cubes = radii[-1] ** 3 - max(radii[-1] - 2.5, 0) ** 3
    return series + _CELLS_PER_RADIUS_CUBED * _BYTES_PER_STORED_CELL * (cubes + rim_cubes)


def require_room(record: Record, generation: int, folder: Path) -> None:
    """For a moment at the end, the parts and the file that joins them are both on the disk."""
    so_far = (
        stored_bytes(replace(record, scenario=record.scenario.replace(generations=generation))) if generation else 0
    )
    mend = "--store surface" if record.scenario.geometry == "sphere" and record.store == "all" else "a larger --every"
    generations = record.scenario.generations
    require_memory(_BYTES_PER_GENERATION * generations, f"The series of {generations:,} generations", "Run fewer.")
    require_disk(2 * stored_bytes(record) - so_far, folder, "This run", f"Free some space, or use {mend}.")
