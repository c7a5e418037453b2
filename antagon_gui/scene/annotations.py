"""The caption, the legend and the scale bar.

Each stands in a corner on a plate of the background's colour, which shows only where cells would lie behind the text.
"""

import math
import re
from functools import lru_cache
from importlib.util import find_spec
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from PIL import Image, ImageDraw, ImageFont

from antagon.model.frame import DemeFrame, Frame, TumorFrame, strains_in
from antagon.model.rule import Rule, strain_count
from antagon.model.strains import MUTANT
from antagon.model.symbols import equations
from antagon_gui.scene import palette
from antagon_gui.scene.look import DEFAULT_LOOK, Look

SMALLEST_SIZE = (200, 100)
"""Of a picture that has room for all three."""

_SMALLEST_TEXT = 10
_TEXT_HEIGHTS_PER_SIDE = 42
_LINE_SPACING = 1.3
_PLATE_OPACITY = 225
_WIDEST_LEGEND = 0.72
"""As a part of the picture's width. Under a lattice, many strains are listed in columns to keep off the cells."""
_LONGEST_BAR = 0.22
"""As a part of the picture's width, or of one and a half heights if that is less."""


def annotated(
    pixels: NDArray[np.uint8],
    frame: Frame,
    scale: float,
    background: palette.Colour | None,
    *,
    scale_bar: bool,
    caption: bool,
    legend: bool,
    look: Look = DEFAULT_LOOK,
    labelled: bool = False,
) -> NDArray[np.uint8]:
    """`scale` is in pixels to a cell diameter. With no background, `pixels` has straight alpha.

    The caption of a `labelled` picture leaves the rule to the label.
    """
    if not (scale_bar or caption or legend):
        return pixels
    picture = Image.fromarray(pixels)
    pen = _Pen(_text_height(picture.size), background or (1.0, 1.0, 1.0))
    margin = pen.em // 3
    if caption:
        _lay(picture, pen.lines(caption_lines(frame, labelled)), margin, margin)
    legend_width = legend_height = 0
    if legend:
        lines, keys = legend_lines(look, frame)
        is_wide = strain_count(frame.rule) > 2 and look.view == "surface" and not isinstance(frame, TumorFrame)
        plate = pen.columns(lines, keys, _WIDEST_LEGEND * picture.width) if is_wide else pen.lines(lines, keys)
        legend_width, legend_height = plate.size
        _lay(picture, plate, margin, picture.height - plate.height - margin)
    if scale_bar:
        length = round_length(_LONGEST_BAR * min(picture.width, 1.5 * picture.height) / scale)
        plate = pen.bar(round(length * scale), length_label(length, frame))
        left = picture.width - plate.width - margin
        lift = legend_height if left < margin + legend_width else 0  # a narrow picture has no room for both in a row
        _lay(picture, plate, left, picture.height - plate.height - margin - lift)
    return np.asarray(picture)


def heading(
    lines: list[str], width: int, size: tuple[int, int], background: palette.Colour | None
) -> NDArray[np.uint8]:
    """A band with one or two lines, for a picture of this size. Long lines shrink, and then lose their ends."""
    em = _text_height(size)
    band = Image.new("RGBA" if background is None else "RGB", (width, heading_height(size)), 0)
    if background is not None:
        band.paste(_levels(background), (0, 0, *band.size))

    def fits(line: str) -> bool:
        return _font(em).getlength(line) + em <= width

    while em > _SMALLEST_TEXT and not all(map(fits, lines)):
        em -= 1
    lines = list(lines)
    for row in range(len(lines)):
        while not fits(lines[row]) and ", " in (whole := lines[row].removesuffix(", …")):
            lines[row] = f"{whole.rpartition(', ')[0]}, …"
    plate = _Pen(em, background or (1.0, 1.0, 1.0)).lines(lines)
    _lay(band, plate, max((width - plate.width) // 2, 0), max((band.height - plate.height) // 2, 0))
    return np.asarray(band)


def heading_height(size: tuple[int, int]) -> int:
    return round(3.6 * _text_height(size))


def band_height(size: tuple[int, int]) -> int:
    """How many pixels the plates reach from the top and the bottom of a picture of this size."""
    return 4 * _text_height(size)


def clear_share(size: tuple[int, int]) -> float:
    """The part of a picture's height that is left to a lattice, between the plates."""
    return max(1 - 2 * band_height(size) / size[1], 0.5)


def _text_height(size: tuple[int, int]) -> int:
    return max(round(min(size) / _TEXT_HEIGHTS_PER_SIDE), _SMALLEST_TEXT)


def caption_lines(frame: Frame, labelled: bool = False) -> list[str]:
    radius = f", R = {frame.radius:g}" if isinstance(frame, TumorFrame) else ""
    facts = [] if labelled else [describe_rule(frame.rule, digits=4)]
    if isinstance(frame, DemeFrame):
        facts.append(equations([("deme_size", f"{frame.deme_size:,}"), ("migration", frame.migration)], digits=4))
    return [f"Generation {frame.generation:,}{radius}", *([", ".join(facts)] if facts else [])]


def describe_rule(rule: Rule, digits: int = 6) -> str:
    """Such as "σ = 0.2, δ = 0.1", or "3 strains, mutation up to 0.001"."""
    count, rates = strain_count(rule), [rate for row in rule.mutations for rate in row if rate]
    if count > 2:
        return f"{count} strains" + (
            f", mutation {'up to ' * (len(set(rates)) > 1)}{max(rates):.{digits}g}" if rates else ""
        )
    mutations = ("mutation", rule.mutations[0][1]), ("back_mutation", rule.mutations[1][0])
    return equations([("sigma", rule.sigma), ("delta", rule.delta), *(each for each in mutations if each[1])], digits)


def legend_lines(look: Look, frame: Frame) -> tuple[list[str], list[tuple[palette.Colour, ...]]]:
    """The lines, with each strain's share of the cells, and the colours before each."""
    key, mutant = palette.legend(look, frame), strains_in(frame)[MUTANT]
    lines, colours = [name for name, _ in key.entries], [colours for _, colours in key.entries]
    for row, strain in enumerate(key.strains):
        lines[row] += f" {frame.fractions[strain]:.1%}"
    if not key.strains and isinstance(frame, DemeFrame):
        lines.append(f"{frame.yellow_fraction:.1%} {mutant.role or mutant.name} in all")
    if key.ends:
        lines.append("born in generations {:,} to {:,}".format(*key.ends))
    return lines, colours + [()] * (len(lines) - len(colours))


def length_label(length: float, frame: Frame) -> str:
    return f"{length:,g} {'deme' if isinstance(frame, DemeFrame) else 'diameter'}{'' if length == 1 else 's'}"


def round_length(longest: float) -> float:
    """The largest 1, 2 or 5 times a power of ten that is no more than `longest`."""
    decade = math.floor(math.log10(longest))
    lengths = (float(f"{digit}e{power}") for power in (decade - 1, decade) for digit in (1, 2, 5))
    return max(length for length in lengths if length <= longest)


def ink_on(paper: palette.Colour) -> tuple[int, int, int]:
    luminance = np.dot(np.power(paper, 2.2), (0.2126, 0.7152, 0.0722))
    return (20, 22, 28) if luminance > 0.18 else (240, 242, 246)


def lettering(text: str, em: int) -> NDArray[np.uint8]:
    """How much of each pixel one line of text covers, top row first."""
    stencil = Image.new("L", (math.ceil(_font(em).getlength(text)), round(_LINE_SPACING * em)))
    ImageDraw.Draw(stencil).text((0, stencil.height / 2), text, 255, _font(em), anchor="lm")
    return np.asarray(stencil)


class _Pen:
    """Makes plates whose text is `em` pixels high, in the ink that stands out more from the paper."""

    def __init__(self, em: int, paper: palette.Colour) -> None:
        self.em = em
        self._font, self._padding, self._line = _font(em), round(0.4 * em), round(_LINE_SPACING * em)
        self._paper = _levels(paper)
        self._ink = ink_on(paper)

    def lines(self, lines: list[str], keys: list[tuple[palette.Colour, ...]] | None = None) -> Image.Image:
        """Each line may follow a dot of one colour, or a bar of several."""
        keys, pitch = keys or [()] * len(lines), self.em // 2
        indents = [self._line + (len(colours) - 1) * pitch if colours else 0 for colours in keys]
        width = max(indent + self._font.getlength(line) for indent, line in zip(indents, lines, strict=True))
        plate, draw = self._plate(width, len(lines) * self._line)
        for row, line in enumerate(lines):
            middle = self._padding + (row + 0.5) * self._line
            draw.text((self._padding + indents[row], middle), line, self._ink, self._font, anchor="lm")
            for place, colour in enumerate(keys[row]):
                left, half = self._padding + place * pitch, 0.4 * self.em
                if len(keys[row]) == 1:  # a glyph has a smooth edge, and Pillow's circles have none
                    draw.text((left, middle - 0.08 * self.em), "●", _levels(colour), self._font, anchor="lm")
                else:
                    draw.rectangle((left, middle - half, left + pitch, middle + half), _levels(colour))
        return plate

    def columns(self, lines: list[str], keys: list[tuple[palette.Colour, ...]], room: float) -> Image.Image:
        """As `lines`, in as few rows as fit, down to two. The layout does not move as the shares change."""
        pitch = self.lines([re.sub(r"[\d.]+%$", "100.0%", line) for line in lines], keys).width
        rows = max(math.ceil(len(lines) / max(room // pitch, 1)), 2)
        plates = [self.lines(lines[top : top + rows], keys[top : top + rows]) for top in range(0, len(lines), rows)]
        joined = Image.new("RGBA", (pitch * len(plates), plates[0].height))
        for column, plate in enumerate(plates):
            joined.paste(plate, (column * pitch, 0))
        return joined

    def bar(self, length: int, label: str) -> Image.Image:
        thickness = max(self.em // 4, 2)
        plate, draw = self._plate(max(length, self._font.getlength(label)), self._line + 2 * thickness)
        draw.text((plate.width // 2, self._padding + self._line / 2), label, self._ink, self._font, anchor="mm")
        left, top = (plate.width - length) // 2, self._padding + self._line + thickness // 2
        draw.rectangle((left, top, left + length - 1, top + thickness - 1), self._ink)
        return plate

    def _plate(self, width: float, height: int) -> tuple[Image.Image, ImageDraw.ImageDraw]:
        size = (math.ceil(width) + 2 * self._padding, height + 2 * self._padding)
        outline = Image.new("L", (4 * size[0], 4 * size[1]))
        ImageDraw.Draw(outline).rounded_rectangle((0, 0, *outline.size), 4 * self._padding, _PLATE_OPACITY)
        plate = Image.new("RGBA", size, self._paper)
        plate.putalpha(outline.reduce(4))
        return plate, ImageDraw.Draw(plate)


def _lay(picture: Image.Image, plate: Image.Image, left: int, top: int) -> None:
    if picture.mode == "RGBA":
        picture.alpha_composite(plate, (left, top))
    else:
        picture.paste(plate, (left, top), plate)


def _levels(colour: palette.Colour) -> tuple[int, ...]:
    return tuple(round(255 * channel) for channel in colour)


@lru_cache(maxsize=8)
def _font(em: int) -> ImageFont.FreeTypeFont:
    """Pillow's own font has no Greek. This one comes with matplotlib, which is too slow to import for a path."""
    (package,) = find_spec("matplotlib").submodule_search_locations  # type: ignore[union-attr, misc]
    shipped = Path(package, "mpl-data", "fonts", "ttf", "DejaVuSans.ttf")
    return ImageFont.truetype(shipped if shipped.exists() else shipped.name, em)  # distributions use the system's copy
