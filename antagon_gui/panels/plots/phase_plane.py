"""The plane of α and β: where the rule is valid, its regimes, and their chart."""

import math
from collections.abc import Sequence

import numpy as np

from antagon.model.rule import SIGMA_RANGE, Rule, largest_advantage
from antagon.model.scenario import Scenario
from antagon.model.strains import MUTANT, RESIDENT, STRAINS
from antagon.theory.predictions import Regime, regime_of
from antagon_gui.widgets.chart.marks import Area, Axis, Chart, Dots, Line, Mark, Text, guide
from antagon_gui.widgets.chart.ticks import round_up

VALID = np.array([(-4.5, -4.5), (4.5, 0), (9, 9), (0, 4.5), (-4.5, -4.5)])
"""The outline, in (α, β), within which p1 and p2 are probabilities."""

_STICKY_PIXELS = 1.2
_WIDE = 3.0
"""In a view that reaches further, the corners lie outside the valid region, and the regimes are named beside it."""
_WIDE_PLACES = {
    "antagonism": (0.6, -4.3),
    "mutant\nwins": (6.4, -0.9),
    "mutualism": (4.2, 4.2),
    "resident\nwins": (-2.2, 5.2),
}


# The ink, the outline and the quadrant of each regime of the continuum theory. A role stands for its strain's colour.
_REGIMES = {
    "antagonism": ("#b06fd6", [(0, 0), (-2.25, 0), (-4.5, -4.5), (0, -2.25)], (-1, -1)),
    "mutant\nwins": ("mutant", [(0, 0), (0, -2.25), (4.5, 0)], (1, -1)),
    "mutualism": ("muted", [(0, 0), (4.5, 0), (9, 9), (0, 4.5)], (1, 1)),
    "resident\nwins": ("resident", [(0, 0), (0, 4.5), (-2.25, 0)], (-1, 1)),
}


_EXPECTED = {
    Regime.NEUTRAL: "Neutral: neither strain is selected, and only chance decides.",
    Regime.COEXISTENCE: "Mutualism: the strains tend to stay mixed.",
    Regime.TAKEOVER: "The {favoured} wins: no barrier stands in its way.",
    Regime.COARSENING: "Antagonism: equal strains separate and coarsen.",
    Regime.NUCLEATION: "Antagonism: the {favoured} needs a critical nucleus.",
}


def expectation(scenario: Scenario) -> str:
    """What is expected on this geometry, in a sentence."""
    favoured = STRAINS[MUTANT if scenario.delta > 0 else RESIDENT].role
    return _EXPECTED[regime_of(scenario)].format(favoured=favoured)


def nearest_rule(alpha: float, beta: float, pixel: float) -> Rule:
    """The valid rule nearest to a point, in round numbers for a `pixel` of this size. σ = 0 and δ = 0 are sticky."""
    point = np.array([alpha, beta])
    if abs(alpha - beta) > largest_advantage(-(alpha + beta) / 2):
        starts, sides = VALID[:-1], np.diff(VALID, axis=0)
        along = (((point - starts) * sides).sum(axis=1) / (sides**2).sum(axis=1)).clip(0, 1)
        alpha, beta = min(starts + along[:, None] * sides, key=lambda foot: math.dist(foot, point)).tolist()
    step = round_up(pixel / 3)
    sigma, delta = -(alpha + beta) / 2, alpha - beta
    sigma, delta = (0 if abs(of) < _STICKY_PIXELS * pixel else step * round(of / step) for of in (sigma, delta))
    return held_inside(sigma, delta)


def held_inside(sigma: float, delta: float) -> Rule:
    sigma = round(min(max(sigma, SIGMA_RANGE[0]), SIGMA_RANGE[1]), 9)
    most = math.floor(1e4 * largest_advantage(sigma) + 1e-9) / 1e4
    return Rule(sigma + 0.0, round(min(max(delta, -most), most), 9) + 0.0)


def plane_chart(rule: Rule, ink: str, colours: Sequence[str], centre: tuple[float, float], reach: float) -> Chart:
    """`colours` are the resident's and the mutant's."""
    inks = {strain.role: colour for strain, colour in zip(STRAINS, colours, strict=True)}
    x, y = (Axis(name, middle - reach, middle + reach) for name, middle in zip("αβ", centre, strict=True))
    marks: list[Mark] = [
        Area([x for x, _ in outline], [y for _, y in outline], inks.get(tint, tint), 0.22)
        for tint, outline, _ in _REGIMES.values()
    ]
    marks.append(Line(VALID[:, 0], VALID[:, 1], "muted", 1.2, name="valid rules" if reach > 1.5 else ""))
    marks.append(guide([-2.25, 0, 0], [0, 0, -2.25], "text"))
    # The axes cross at the origin, or if that is out of sight, at the round point that the view is nearest to.
    origin, length = 0j, min(0.6 * reach, 3.2)
    if max(map(abs, centre)) > reach / 2:
        step = round_up(reach / 4)
        sigma, delta = (step * round(of / step) for of in (-sum(centre) / 2, centre[0] - centre[1]))
        origin = complex(delta / 2 - sigma, -delta / 2 - sigma)
        far = max(map(abs, centre)) + reach
        marks.append(guide([-far, far], [-far, far], "muted", "dotted", name="δ = 0"))
    for name, (_, _, (across, up)) in _REGIMES.items():
        corner = centre[0] + across * reach, centre[1] + up * reach
        if reach > _WIDE:
            marks.append(Text(*_WIDE_PLACES[name], name, "text"))
        elif across * corner[0] > 0.4 * reach and up * corner[1] > 0.2 * reach:
            marks.append(Text(*corner, name, "text", (-across, -up)))
    marks += _arrow("σ", origin, -1 - 1j, length) + _arrow("δ", origin, 1 - 1j, length)
    marks += [Dots([rule.alpha], [rule.beta], "well", 5.5), Dots([rule.alpha], [rule.beta], ink, 4)]
    return Chart(x, y, marks, aspect=1, weight=3)


def _arrow(name: str, origin: complex, towards: complex, length: float) -> list[Mark]:
    tip = length * towards / abs(towards)
    path = origin + tip * np.array([-1, 1, 0.9 + 0.05j, 1, 0.9 - 0.05j])
    label = origin + tip
    return [
        Line(path.real, path.imag, "muted", 1.0),
        Text(label.real, label.imag, name, "text", (int(towards.real), 1)),
    ]
