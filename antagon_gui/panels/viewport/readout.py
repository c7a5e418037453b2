"""The numbers of the generation on screen."""

import html
import re

from PyQt6.QtCore import Qt
from PyQt6.QtGui import QResizeEvent
from PyQt6.QtWidgets import QFrame, QHBoxLayout, QLabel, QSizePolicy

from antagon.model.frame import DemeFrame, TumorFrame, site_count, strains_in
from antagon.model.strains import MUTANT, hex_code
from antagon_gui.session.view import RunView
from antagon_gui.widgets.chart.ticks import three_digits

_QUANTITIES = {
    "Generation": "Each generation, the cells at the frontier divide once.",
    "Radius": "The tumor's radius in cell diameters. It grows by one each generation.",
    "Cells": "All cells or demes of the lattice, or all that the tumor has grown so far.",
    "Yellow fraction": "This strain's share of the cells that still divide: a tumor's outermost shell.",
    "Shares": "",
}
_MARGIN, _SPACING, _GAP = 12, 5, 12

_Entry = tuple[str, str, str]
"""A name, its value, and the widest value that is expected, so that nothing shifts as the digits change."""


class Readout(QFrame):
    """One line. The narrower it is, the less it says, so that no number is ever cut."""

    def __init__(self) -> None:
        super().__init__()
        self.setObjectName("readout")
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.values = {name: QLabel() for name in _QUANTITIES}
        self._names = {name: QLabel() for name in _QUANTITIES}
        self._wordings: list[dict[str, _Entry]] = [{"Generation": ("Generation", "–", "")}]
        layout = QHBoxLayout(self)
        layout.setContentsMargins(_MARGIN, 4, 0, 2)
        layout.setSpacing(_SPACING)
        for name, tip in _QUANTITIES.items():
            self._names[name].setProperty("role", "muted")
            self._names[name].setTextFormat(Qt.TextFormat.PlainText)
            for label in (self._names[name], self.values[name]):
                label.setToolTip(f"<p>{tip}</p>")
                layout.addWidget(label)
        layout.addStretch()

    def show_view(self, view: RunView) -> None:
        self._wordings = _wordings(view)
        shares = zip(strains_in(view.frame), view.frame.fractions, strict=True)
        lines = [f"{html.escape(strain.name)}: {three_digits(share) if share else 0}" for strain, share in shares]
        for label in (self._names["Shares"], self.values["Shares"]):
            label.setToolTip(f"<p>Of the cells that still divide:<br>{'<br>'.join(lines)}</p>")
        self._fit()

    def resizeEvent(self, event: QResizeEvent | None) -> None:
        super().resizeEvent(event)
        self._fit()

    def _fit(self) -> None:
        advance = self.fontMetrics().horizontalAdvance
        for wording in self._wordings:
            widths = {
                key: max(advance(_unmarked(value)), advance(widest)) + _GAP
                for key, (_, value, widest) in wording.items()
            }
            names = sum(advance(name) + 2 * _SPACING + 1 for name, _, _ in wording.values())
            if _MARGIN + names + sum(widths.values()) <= self.width():
                break
        for key, label in self.values.items():
            for part in (self._names[key], label):
                part.setVisible(key in wording)
            if key in wording:
                self._names[key].setText(wording[key][0])
                label.setText(wording[key][1])
                label.setFixedWidth(widths[key])


def _wordings(view: RunView) -> list[dict[str, _Entry]]:
    """From the fullest to the shortest."""
    frame, strains = view.frame, strains_in(view.frame)
    mutant = strains[MUTANT].role.capitalize() or strains[MUTANT].name
    now, last, cells = f"{frame.generation:,}", f"{view.scenario.generations:,}", f"{site_count(frame):,}"
    share = three_digits(view.yellow_fraction) if view.yellow_fraction else "0"
    full = {
        "Generation": ("Generation", f"{now} / {last}", f"{last} / {last}"),
        "Cells": ("Demes" if isinstance(frame, DemeFrame) else "Cells", cells, cells),
        "Yellow fraction": (f"{mutant} fraction", share, "0.00888"),
    }
    if isinstance(frame, TumorFrame):
        full |= {"Radius": ("Radius", f"{frame.radius:g}", "888"), "Cells": ("Cells", cells, "88,888,888")}
    fewer = {key: entry for key, entry in full.items() if key != "Cells"}
    short = {"Generation": ("Generation", now, last), "Yellow fraction": (mutant, share, "0.00888")}
    briefest = {"Generation": ("t", now, last)}
    wordings = [full, fewer, fewer | short, short, short | briefest]
    if len(strains) == 2:
        return [*wordings, briefest | {"Yellow fraction": ("f", share, "0.00888")}]
    shares = " ".join(
        f'<span style="color: {hex_code(strain.colour)}">●</span>{html.escape(_percent(share))}'
        for strain, share in zip(strains, frame.fractions, strict=True)
    )
    widest = " ".join(["●88%"] * len(strains))
    for wording in wordings:
        del wording["Yellow fraction"]
        wording["Shares"] = "" if wording is wordings[-1] else "Shares", shares, widest
    return [*wordings, briefest]


def _percent(share: float) -> str:
    """0% and 100% are kept for a strain that is extinct, or alone."""
    return "<1%" if 0 < share < 0.01 else "99%" if 0.99 < share < 1 else f"{share:.0%}"


def _unmarked(value: str) -> str:
    return html.unescape(re.sub("<[^>]*>", "", value))
