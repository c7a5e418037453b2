"""Follows the discs that were put down on a field of another strain."""

from collections.abc import Iterator, Sequence

import numpy as np

from antagon.analysis.disc_sizes import disc_sizes, shares_at
from antagon.model.frame import Frame, frontier_indices
from antagon.model.history import by_site
from antagon.model.rule import mutates
from antagon.model.schedule import rule_after
from antagon.progress import Progress
from antagon.simulation.run_history import RunHistory
from antagon_gui.session.paint import DiscFate, Paint

_MAX_DISCS = 16
_MAX_SITES = 300_000
_CHECKS_PER_AGE = 8


class DiscTracker:
    """It looks at fixed generations on the way, so that a dead disc is not taken for the neighbour that covers it."""

    def __init__(self, history: RunHistory) -> None:
        self._history = history
        self._checked: dict[int, tuple[DiscFate, ...]] = {}

    def forget_from(self, generation: int) -> None:
        self._checked = {checked: fates for checked, fates in self._checked.items() if checked < generation}

    def fates_at(self, generation: int, paints: Sequence[Paint], progress: Progress) -> tuple[DiscFate, ...]:
        """It may move the history."""
        laid = [paint for paint in paints if paint.generation <= generation]
        outlines = tuple(DiscFate(paint.disc, None) for paint in laid if paint.disc)
        only_discs_of_one_strain = len(outlines) == len(laid) and len({paint.strain for paint in laid}) == 1
        if not only_discs_of_one_strain or len(laid) > _MAX_DISCS or self._mutates(laid[0].generation, generation):
            return outlines[-_MAX_DISCS:]
        fates: tuple[DiscFate, ...] = ()
        for check in _checks([paint.generation for paint in laid], generation):
            if check not in self._checked:
                self._checked[check] = self._measured(check, laid, fates, progress)
            if not (fates := self._checked[check]):
                return outlines
        return fates if check == generation else self._measured(generation, laid, fates, progress)

    def _mutates(self, first: int, last: int) -> bool:
        """New mutants could not be told from a disc's descendants."""
        rules = [rule_after(change) for change in self._history.changes if first < change.generation < last]
        return any(map(mutates, [self._history.rule_of(first + 1), *rules]))

    def _measured(
        self, generation: int, laid: Sequence[Paint], earlier: tuple[DiscFate, ...], progress: Progress
    ) -> tuple[DiscFate, ...]:
        """Empty if the discs cannot be followed."""
        new = [paint for paint in laid[len(earlier) :] if paint.generation == generation]
        if not new and not any(fate.radius for fate in earlier):
            return earlier
        self._history.seek(generation, progress)
        frame = self._history.frame()
        if not earlier and not _can_follow(frame, new):
            return ()
        fates = [*earlier, *(DiscFate(paint.disc, paint.disc.radius) for paint in new if paint.disc)]
        centres, radii = [fate.disc.centre for fate in fates], [fate.radius or 0 for fate in fates]
        sizes, held = disc_sizes(frame, laid[0].strain, centres, radii), shares_at(frame, laid[0].strain, centres) == 1
        for index, fate in enumerate(fates):
            if sizes[index]:
                fates[index] = DiscFate(fate.disc, sizes[index])
            elif fate.radius:
                fates[index] = DiscFate(fate.disc, 0, generation, merged=bool(held[index]))
        return tuple(fates)


def _can_follow(frame: Frame, first: Sequence[Paint]) -> bool:
    """Whether that is quick, and the first discs hold all that there is of their strain."""
    if len(by_site(frame.cells)[frame.frontier]) > _MAX_SITES:
        return False
    held = frontier_indices(frame)[shares_at(frame, first[0].strain, frame.frontier) > 0]
    return bool(np.isin(held, np.concatenate([paint.cells for paint in first])).all())


def _checks(painted: Sequence[int], last: int) -> Iterator[int]:
    """Each generation with paint, and ever fewer after it."""
    starts = sorted(set(painted))
    for start, end in zip(starts, [*starts[1:], last + 1], strict=True):
        generation = start
        while generation < end:
            yield generation
            generation += 1 + (generation - start) // _CHECKS_PER_AGE
