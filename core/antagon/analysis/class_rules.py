"""The rules that give a pixel its class: by colour, by brightness, or by the one channel that is not empty."""

import itertools
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from antagon.analysis import illumination
from antagon.analysis.agar import agar_surfaces
from antagon.analysis.colours import (
    are_distinct,
    colour_name,
    mixed_colour,
    strain_colours,
    three_colours,
    yellowness_rank,
)
from antagon.analysis.picture import BACKGROUND, BLUE, RGB, SMALLEST_SIDE, THIRD, YELLOW, Classes
from antagon.analysis.sample import Sample
from antagon.analysis.separation import is_featureless
from antagon.analysis.structure_factor import Floats
from antagon.model import checks

TIED = 4
"""The passing class of a pixel that is as much yellow as blue."""

_STRAINS = np.array([YELLOW, BLUE, THIRD], np.uint8)
_EMPTY = 0.25
"""Background has less than this share of the signal that cells have in the same light."""
_EMPTY_ON_AGAR = 0.4
"""Higher, since colonies light up the agar around them."""
_DEEPEST_SHADE = 0.5
"""The light is never taken as dimmer than this, or a glowing background would pass for cells in the shade."""
_MAX_PADDING = 0.05
_PAPER = 0.94
"""A pixel is blank paper if red, green and blue all reach this share of the picture's highest value."""


class Rule(NamedTuple):
    classes: Callable[[NDArray[Any], Floats, Floats], tuple[Classes, NDArray[Any]]]
    """From a band's channels and its x and y, to its classes and how far each pixel's share is from the threshold."""
    strains: tuple[str, ...]
    """What yellow, blue and perhaps a third strain are, in words."""
    notes: tuple[str, ...] = ()
    doubt: str | None = None
    """Why the classes are not to be trusted, if that is known already."""
    on_agar: bool = False
    mixed: int | None = None
    """The class that a blurred border between two others would be taken for."""


def by_colour(sample: Sample, names: tuple[str, ...], threshold: float | None, finds_background: bool) -> Rule | None:
    """Unmixes each pixel into two colours. Uneven light scales both amounts, and leaves their ratio alone."""
    paper = _PAPER * sample.values.max() if names == RGB and finds_background else np.inf
    # Pure black is padding or a blanked label, and would hide the camera's true dark level.
    lit = sample.values.any(axis=0)
    inked = (sample.values.min(axis=0) < paper) & (lit | (lit.mean() < 1 - _MAX_PADDING))
    if inked.sum() < SMALLEST_SIDE**2:
        return None
    sample = sample.where(inked)
    agar = agar_surfaces(sample) if finds_background else None
    floor = np.quantile(sample.values, 0.001, axis=1)[:, None] if agar is None else agar @ sample.terms.T
    signal = sample.values - floor
    top = np.quantile(signal, 0.999, axis=1)[:, None]
    if not (top > 0).any():
        return None
    # A dim channel counts as much as a bright one, short of magnifying mere noise.
    scale = np.maximum(top, top.max() / (3 if names == RGB else 20))
    colours = three_colours(np.maximum(signal, 0) / scale, (sample.nearby - floor) / scale)
    if colours is None and (colours := strain_colours(np.maximum(signal, 0) / scale)) is None:
        return None
    order, strains = _named(colours, colours * scale + floor.mean(axis=1, keepdims=True), names)
    # JPEG's fringes and a camera's noise spread one hue widely enough to pass for two of the same name.
    if len(set(strains)) == 1 and names == RGB and not are_distinct(np.maximum(signal, 0) / scale, colours):
        return None
    has_overlap = len(order) < colours.shape[1]
    colours, cut = colours[:, order], _share_threshold(threshold)
    mixed = mixed_colour(colours) if len(order) == 3 else None
    pairs = [pair for pair in itertools.combinations(range(len(order)), 2) if mixed in (None, *pair)]
    light = _light(sample.terms, _unmixed(signal / scale, colours, pairs)[1].sum(axis=0))

    def classes(values: NDArray[Any], x: Floats, y: Floats) -> tuple[Classes, NDArray[Any]]:
        dark = floor[..., None] if agar is None else np.array([illumination.on_grid(each, x, y) for each in agar])
        pair, amounts = _unmixed((values - dark) / scale[..., None], colours, pairs)
        total = amounts.sum(axis=0)
        margin = amounts[0] / np.maximum(total, 1e-9) - np.where(pair[0] == 0, cut, 0.5)
        found = _STRAINS[np.where(margin > 0, *pair)]
        cells = np.maximum(illumination.on_grid(light, x, y), _DEEPEST_SHADE)
        if len(order) == 2:
            found[(np.abs(margin) < (1 / 6 if has_overlap and threshold is None else 1e-6)) & (total > 0)] = TIED
        if finds_background:
            empty = total < (_EMPTY if agar is None else _EMPTY_ON_AGAR) * cells
            found[empty | (values.min(axis=0) >= paper)] = BACKGROUND
        return found, margin

    return Rule(classes, strains, on_agar=agar is not None, mixed=None if mixed is None else int(_STRAINS[mixed]))


def _named(colours: Floats, seen: Floats, names: tuple[str, ...]) -> tuple[list[int], tuple[str, ...]]:
    """Which colours are yellow, blue and perhaps a third strain, and the words for them."""
    if names == RGB:
        first, *between, last = sorted(range(seen.shape[1]), key=lambda strain: yellowness_rank(seen[:, strain]))
        order = [first, last, *between]
        return order, tuple(f"the {colour_name(seen[:, strain])} pixels" for strain in order)
    # Each channel's purest colour is its strain. A third hue in two channels is where both are lit.
    return (colours / colours.sum(axis=0)).argmax(axis=1).tolist(), names


def has_three_strains(sample: Sample) -> bool:
    """Whether each of three channels is lit where the others are dark."""
    floor, top = np.quantile(sample.values, [0.001, 0.999], axis=1)[..., None]
    if (top <= floor).any() or any(is_featureless(sample, channel) for channel in range(3)):
        return False
    colours = three_colours(np.maximum(sample.values - floor, 0) / (top - floor), sample.nearby - floor)
    return colours is not None and bool(((colours / colours.sum(axis=0)).max(axis=1) > 0.6).all())


def _share_threshold(threshold: float | None) -> float:
    if threshold is not None and not 0 < checks.number("threshold", threshold) < 1:
        allowed = "yellow's share of the signal, between 0 and 1, for two colours (for a pixel value, pick one channel)"
        raise checks.refusal("threshold", allowed, threshold)
    return threshold or 0.5


def _unmixed(signal: Floats, colours: Floats, pairs: list[tuple[int, int]]) -> tuple[NDArray[np.intp], Floats]:
    """For each pixel, the pair of colours that describes it best, and the amount of each."""
    amounts = [np.tensordot(np.linalg.pinv(colours[:, pair]), signal, 1) for pair in pairs]
    if len(pairs) == 1:
        return np.reshape(pairs[0], (2, *[1] * (signal.ndim - 1))), amounts[0]
    misfits = [
        np.square(np.tensordot(colours[:, pair], np.maximum(amount, 0), 1) - signal).sum(axis=0)
        for pair, amount in zip(pairs, amounts, strict=True)
    ]
    best = np.argmin(misfits, axis=0)
    return np.transpose(pairs)[:, best], np.choose(best, amounts)


def _light(terms: Floats, total: Floats) -> Floats:
    """The surface of the cells' total signal. It starts from the bright cells, and follows them into the shade."""
    light = illumination.level_surface(1.0)
    for _ in range(4):
        cells = total > 2 * _EMPTY * np.maximum(terms @ light, _DEEPEST_SHADE)
        light = illumination.fitted_surface(terms[cells], total[cells])
    return light


def by_brightness(sample: Sample, names: tuple[str, ...], threshold: float | None, whole_numbers: bool) -> Rule:
    """The dark strain cannot be told from empty space, so nothing is taken for background here."""
    clearest = int(np.argmax(sample.values.std(axis=1)))
    brightness, terms = sample.values[clearest], sample.terms
    low, span = brightness.min(), np.ptp(brightness) or 1.0
    if threshold is None:
        levels, cut = illumination.two_levels(terms, (brightness - low) / span), 0.5
    else:
        levels, cut = (
            illumination.Levels(*map(illumination.level_surface, (0, 1))),
            checks.number("threshold", threshold),
        )
        if not (whole_numbers and 0 < cut < 1):
            cut = (checks.number("threshold", threshold, low, low + span) - low) / span
    least_step = max(0.1 * float(np.median(terms @ levels.step)), 1e-6)

    def classes(values: NDArray[Any], x: Floats, y: Floats) -> tuple[Classes, NDArray[Any]]:
        dark, step = (illumination.on_grid(surface, x, y) for surface in levels)
        above_middle = (values[clearest] - low) / span - dark - step / 2
        shares = 0.5 + above_middle / np.maximum(step, least_step)
        return (shares > cut).astype(np.uint8), shares - cut

    where = "" if names in (RGB, ("grey",)) else f" of {names[clearest]}"
    alike = f"The channels show one pattern, so only {names[clearest]} was used, and its dark pixels count as blue."
    # No lamp is so uneven: the surfaces have followed the outline of a dish or a colony.
    is_bent = np.quantile(terms @ levels.step, 0.05) < least_step
    # Whole numbers leave gaps in a histogram of faint noise, which could pass for the gap between two levels.
    has_no_levels = is_bent or is_featureless(sample, clearest)
    return Rule(
        classes,
        (f"the brighter pixels{where}", f"the darker pixels{where}"),
        (alike,) if names != RGB and len(names) > 1 else (),
        "no two levels of brightness hold across the picture" if has_no_levels else None,
    )


def by_lit_channel(sample: Sample, names: tuple[str, ...], finds_background: bool) -> Rule | None:
    """If one of two channels is empty, all cells are of the other's strain. Stretching its noise would invent one."""
    low, high = np.quantile(sample.values, [0.001, 0.999], axis=1)
    lit = int(np.argmax(high))
    level, is_full = np.median(sample.values[1 - lit]), is_featureless(sample, lit)
    dark = high[lit] / 3 if is_full else max(high[lit] / 3, low[lit] + _EMPTY * (high[lit] - low[lit]))
    if level > dark or not is_featureless(sample, 1 - lit):
        return None
    fills_picture = low[lit] > level + _EMPTY * (high[lit] - level) and level < high[lit] / 3
    only = sample._replace(values=sample.values[[lit]])
    outline = None if is_full or fills_picture else by_brightness(only, (names[lit],), None, False)
    strain, other = _STRAINS[lit], BACKGROUND if finds_background else _STRAINS[1 - lit]

    def classes(values: NDArray[Any], x: Floats, y: Floats) -> tuple[Classes, NDArray[Any]]:
        if outline is None:
            return np.full(values.shape[1:], strain), np.ones(values.shape[1:])
        bright, margin = outline.classes(values[[lit]], x, y)
        return np.where(bright, strain, np.uint8(other)), margin

    note = (
        f"One channel is empty: {names[1 - lit]} holds only noise, so all cells are taken for {names[lit]}'s strain. "
        f"If the other strain is unlabelled, give --channels with {names[lit]} alone."
    )
    return Rule(classes, names, (note,))
