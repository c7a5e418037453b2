"""A sweep from start to end: check it, find what its folder holds, do the rest, and save on the way."""

import time
from collections.abc import Callable, Sequence
from contextlib import ExitStack, closing, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Generic

from antagon.engines.runtime.threads import thread_count
from antagon.errors import InputError
from antagon.io.locks import locked_folder
from antagon.io.outputs import FileInUse, check_output_folder, remove_file, remove_if_empty
from antagon.model import checks
from antagon.model.scenario import Scenario, seeded
from antagon.progress import Progress, silent
from antagon.studies.sweep.cluster import ClusterWorkers
from antagon.studies.sweep.dispatch import Dispatcher, PointTotal
from antagon.studies.sweep.grid import MAX_POINTS
from antagon.studies.sweep.record import Record, difference, record_of, refuse_repeats
from antagon.studies.sweep.store import STORE_FILE, Store, Unreadable
from antagon.studies.sweep.study import MAX_RUNS, Partial, Study
from antagon.studies.sweep.workers import LocalWorkers, Workers

_SECONDS_BETWEEN_SAVES = 0.5
_SECONDS_BETWEEN_TABLES = 1.0
_WORK_PER_WRITING = 20
"""Slow writing is spaced out, to take at most about one part in so many of the time."""


@dataclass(frozen=True)
class Outcome(Generic[Partial]):
    points: list[Scenario]
    """In the order given, with the seed that was used."""
    results: list[Partial | None]
    """The sum of each point's runs. None for one that failed, or is not finished yet."""
    failures: dict[int, str]
    """Why each failed point did, by its place in `points`."""
    resumed_runs: int
    """How many runs, of all points together, the folder held already."""
    final: bool
    """False while work goes on, and when it was interrupted."""


def sweep(
    study: Study[Partial, Any],
    points: Sequence[Scenario],
    runs: int,
    out: Path | None,
    *,
    scheduler: str | None = None,
    overwrite: bool = False,
    threads: int | None = None,
    progress: Progress = silent,
    publish: Callable[[Outcome[Partial]], None] | None = None,
) -> Outcome[Partial]:
    """`runs` runs at each point. Points with no seed share the one that `out` records, or else a fresh one.

    If `out` holds this sweep, only what it lacks is done. `overwrite` replaces another sweep, or a finished one.
    `publish` writes the study's outputs, while `out` is locked: at the start, now and then as points finish, and last.
    """
    runs, cores = checks.whole("runs", runs, 1, MAX_RUNS), thread_count(threads)
    _check(study, points, progress)
    with ExitStack() as stack:
        totals = None
        if out is not None:
            check_output_folder(out, (STORE_FILE, *study.outputs), overwrite=True)
            if not out.exists():
                stack.callback(remove_if_empty, out)
            stack.enter_context(locked_folder(out))
            totals = _resumed(out, study, points, runs, overwrite)
        fresh = totals is None
        totals = totals or _new_totals(points, None)

        workers: Workers = LocalWorkers(study, cores)
        if scheduler is not None and any(each.done < runs for each in totals):
            workers = ClusterWorkers(study, scheduler, progress)
        stack.enter_context(closing(workers))
        if out is not None and fresh:
            for name in study.outputs:
                remove_file(out / name)
            Store(out).create(record_of(study, [each.scenario for each in totals], runs))

        checkpoints = _Checkpoints(study, totals, runs, out, publish)
        try:
            for grown in Dispatcher(study, totals, runs, workers).work(progress):
                checkpoints.note(grown)
        except BaseException:
            with suppress(Exception):  # the first fault is the one to report
                checkpoints.close(final=False)
            raise
        return checkpoints.close(final=True)


def holds_sweep(folder: Path, study: Study[Any, Any], points: Sequence[Scenario], runs: int) -> bool:
    """Whether the folder holds this very sweep, finished or not."""
    try:
        theirs = Store(folder).record(peek=True)
    except Unreadable:
        return False
    if theirs is None:
        return False
    ours = record_of(study, [each.scenario for each in _new_totals(points, theirs)], runs)
    return difference(theirs, ours) is None


def _check(study: Study[Any, Any], points: Sequence[Scenario], progress: Progress) -> None:
    if not 1 <= len(points) <= MAX_POINTS:
        raise InputError(f"A sweep must have from 1 to {MAX_POINTS:,} points, not {len(points):,}.")
    progress("Starting", 0, 0)
    for point in points:
        study.check(point)
    refuse_repeats(study, points)


def _new_totals(points: Sequence[Scenario], stored: Record | None) -> list[PointTotal]:
    unseeded = next((index for index, point in enumerate(points) if point.seed is None), 0)
    seeds = stored["options"].get("seed") if stored else None
    seed = seeds[min(unseeded, len(seeds) - 1)] if seeds else seeded(points[unseeded]).seed
    with_seeds = (point.replace(seed=seed) if point.seed is None else point for point in points)
    return [PointTotal(index, point) for index, point in enumerate(with_seeds)]


def _resumed(
    out: Path, study: Study[Any, Any], points: Sequence[Scenario], runs: int, overwrite: bool
) -> list[PointTotal] | None:
    """Where each point stands in `out`. None to start afresh."""
    try:
        store = Store(out)
        if (theirs := store.record()) is None:
            check_output_folder(out, study.outputs, overwrite=False)
            return None
        totals = _new_totals(points, theirs)
        if differs := difference(theirs, record_of(study, [each.scenario for each in totals], runs)):
            raise InputError(
                f"{out} holds a different sweep: it has {differs}. Choose another --out, or add --overwrite to "
                "replace it."
            )
        for index, done, arrays in store.sums():
            totals[index].done, totals[index].total = done, study.from_arrays(arrays)
        finished = all(each.done == runs for each in totals)
    except InputError:
        if overwrite:
            return None
        raise
    return None if finished and overwrite else totals


class _Checkpoints(Generic[Partial]):
    """Saves totals and has the tables written, often enough to lose little and seldom enough to cost little."""

    def __init__(
        self,
        study: Study[Partial, Any],
        totals: list[PointTotal],
        runs: int,
        out: Path | None,
        publish: Callable[[Outcome[Partial]], None] | None,
    ) -> None:
        self._study, self._totals, self._runs = study, totals, runs
        self._store = None if out is None else Store(out)
        self._publish = publish if out is not None and publish else lambda outcome: None
        self._resumed_runs = sum(each.done for each in totals)
        self._unsaved: set[PointTotal] = set()
        self._unpublished = False
        self._save_due = time.monotonic() + _SECONDS_BETWEEN_SAVES
        self._tables_due = time.monotonic() + _SECONDS_BETWEEN_TABLES
        if not self._resumed_runs:
            self._publish_interim()

    def note(self, grown: list[PointTotal]) -> None:
        self._unsaved.update(grown)
        self._unpublished |= any(each.done == self._runs for each in grown)
        if self._unsaved and (began := time.monotonic()) >= self._save_due:
            self._save()
            self._save_due = _next_time(began, _SECONDS_BETWEEN_SAVES)
            if self._unpublished and began >= self._tables_due:
                self._publish_interim()
                self._tables_due = _next_time(began, _SECONDS_BETWEEN_TABLES)

    def close(self, *, final: bool) -> Outcome[Partial]:
        self._save()
        outcome = self._outcome(final=final)
        if final or self._unpublished:
            self._publish(outcome)
        return outcome

    def _publish_interim(self) -> None:
        """A failure is not fatal: these tables are only a preview, and the user may have one open in a spreadsheet."""
        with suppress(FileInUse, OSError):
            self._publish(self._outcome(final=False))
            self._unpublished = False

    def _save(self) -> None:
        if self._store is not None and self._unsaved:
            self._store.save((each.index, each.done, self._study.to_arrays(each.total)) for each in self._unsaved)
        self._unsaved.clear()

    def _outcome(self, *, final: bool) -> Outcome[Partial]:
        return Outcome(
            [each.scenario for each in self._totals],
            [each.total if each.done == self._runs else None for each in self._totals],
            {each.index: each.failure for each in self._totals if each.failure is not None},
            self._resumed_runs,
            final,
        )


def _next_time(began: float, least: float) -> float:
    now = time.monotonic()
    return now + max(least, _WORK_PER_WRITING * (now - began))
