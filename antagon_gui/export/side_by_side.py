"""The two sides of a comparison in one picture, each under its label."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import NDArray

from antagon.model.rule import Rule, strain_count
from antagon_gui.scene.annotations import describe_rule, heading, heading_height
from antagon_gui.scene.camera import Size
from antagon_gui.scene.palette import Colour
from antagon_gui.session.communities import differences, effects

SMALLEST_PAIR = (420, 140)
"""Of a picture that has room for the text of both sides."""

_OF_THE_RULE = re.compile(r"[σδ] = |payoffs\[|mutations\[|\d+ (strains|more )|interacting|no interactions")
_GAP = 0.01
"""Between the sides, as a part of the width."""


@dataclass(frozen=True)
class Label:
    """What tells a side from the other. It holds nothing of the rule, which may change from one frame to the next."""

    name: str
    facts: tuple[str, ...]

    @classmethod
    def from_facts(cls, name: str, facts: Sequence[str]) -> Self:
        """`facts` are those of `Sides.facts`."""
        bare = (fact.removeprefix(f"{name}: ") for fact in facts)
        return cls(name, tuple(fact for fact in bare if not _OF_THE_RULE.match(fact)))

    def lines(self, rule: Rule, other: Rule, generation: int | None, wanted: int) -> list[str]:
        """For a side that shows `generation`, or no cells at all, in a picture of generation `wanted`."""
        facts = [*_differences(rule, other), *self.facts]
        if generation != wanted:
            facts.insert(0, "no cells to show" if generation is None else f"ended at generation {generation:,}")
        title = f"{self.name}: {describe_rule(rule)}"
        return [title, ", ".join(facts)] if facts else [title]


def _differences(rule: Rule, other: Rule) -> list[str]:
    """From the other side's rule, beyond what `describe_rule` says."""
    if not 2 < strain_count(rule) == strain_count(other):
        return []
    payoffs = differences("payoff", rule.payoffs, other.payoffs)
    if bool(effects(rule.payoffs)) != bool(effects(other.payoffs)):
        payoffs = ["interacting" if effects(rule.payoffs) else "no interactions"]
    return payoffs + differences("mutation", rule.mutations, other.mutations)


def side_size(size: Size) -> Size:
    """What a picture of this size leaves to the cells of each side."""
    return max(int(size[0] * (1 - _GAP) / 2), 1), max(size[1] - heading_height(size), 1)


def side_by_side(
    pictures: Sequence[NDArray[np.uint8] | None], labels: Sequence[list[str]], size: Size, background: Colour | None
) -> NDArray[np.uint8]:
    """Each picture has `side_size(size)`, and None leaves its place empty. With no background, all are RGBA."""
    width, height = side_size(size)
    paper = np.round(255 * np.array(background or (0, 0, 0, 0)))
    pixels = np.full((size[1], size[0], len(paper)), paper, np.uint8)
    for left, picture, lines in zip((0, size[0] - width), pictures, labels, strict=True):
        side = pixels[:, left : left + width]
        side[:-height] = heading(lines, width, size, background)[: size[1] - height]
        if picture is not None:
            side[-height:] = picture
    return pixels
