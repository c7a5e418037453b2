"""One set of colours for a whole GIF. A colour always maps to the same entry, undithered, so nothing flickers."""

from collections.abc import Iterable, Sequence
from itertools import combinations

import numpy as np
from numpy.typing import NDArray
from PIL import Image
from scipy.cluster.vq import vq

from antagon.model.strains import PALETTE, Colour

_ENTRIES = 255
"""The encoder needs one more, to mark the pixels that have not changed."""
_UNKNOWN = 0
_SHADES, _MOST_BLENDS = 6, 60
_PIXELS_PER_SAMPLE = 40_000


class GifPalette:
    """Fitted to some RGB pictures. It also has shades and blends of the strains, in case those pictures lack one."""

    def __init__(self, pictures: Iterable[NDArray[np.uint8]], strain_colours: Sequence[Colour]) -> None:
        random = np.random.default_rng(0)
        pixels = np.concatenate([random.choice(picture.reshape(-1, 3), _PIXELS_PER_SAMPLE) for picture in pictures])
        colours, counts = np.unique(pixels, axis=0, return_counts=True)
        background = colours[counts.argmax()]
        # By the root of its count, a flat area does not use up the entries that rare colours need.
        weighted = np.repeat(colours, np.sqrt(counts).astype(int), axis=0)
        reserved = np.concatenate([[background], _shades_and_blends(strain_colours)]).astype(np.uint8)
        fitted = Image.fromarray(weighted[None]).quantize(_ENTRIES - len(reserved), kmeans=1).getpalette()
        self._colours = np.concatenate([reserved, np.array(fitted, np.uint8).reshape(-1, 3)])[:_ENTRIES]
        self._entry_after = np.zeros(2**24, np.uint8)
        """For each 24-bit colour met so far, its entry plus one."""

    @property
    def argb(self) -> NDArray[np.uint8]:
        table = np.full((256, 4), 255, np.uint8)
        table[: len(self._colours), 1:] = self._colours
        return table

    def entries(self, pixels: NDArray[np.uint8]) -> NDArray[np.uint8]:
        """The nearest entry for each pixel."""
        codes = (pixels[..., 0].astype(np.int32) << 16) | (pixels[..., 1].astype(np.int32) << 8) | pixels[..., 2]
        new = np.unique(codes[self._entry_after[codes] == _UNKNOWN])
        if len(new):
            colours = np.stack([new >> 16, (new >> 8) & 255, new & 255], axis=1)
            self._entry_after[new] = vq(colours.astype(np.float32), self._colours.astype(np.float32))[0] + 1
        entries: NDArray[np.uint8] = self._entry_after[codes] - np.uint8(1)
        return entries


def _shades_and_blends(colours: Sequence[Colour]) -> NDArray[np.float64]:
    """With many strains, blends get fewer shades, so that over half the entries are left to be fitted."""
    pure = list(dict.fromkeys(colours))[: len(PALETTE)]
    blends = [blend for pair in combinations(pure, 2) for blend in np.linspace(pair[0], pair[1], 4)[1:3]]
    counts = [_SHADES] * len(pure) + [min(_MOST_BLENDS // len(blends), _SHADES) for _ in blends]
    shaded = (np.outer(np.linspace(1, 0.2, count), each) for each, count in zip([*pure, *blends], counts, strict=True))
    return np.asarray(255 * np.concatenate(list(shaded))).round()
