"""The live survival probability."""

import math

import numpy as np
import pyqtgraph as pg

from antagon_gui.panels.plot import LogPlot
from antagon_gui.session import Session
from antagon_gui.theme import Theme
from antagon_gui.workers.ensemble import Ensemble, Estimate, survival_question
from antagon_gui.workers.worker import Activity

_BAND_OPACITY = 60
_FAR_BELOW_THE_AXIS = 1e-9


class SurvivalPanel(LogPlot):
    def __init__(self, session: Session, theme: Theme) -> None:
        super().__init__(theme, "generation t", "P(t)")
        self.setToolTip(
            "<p>The chance that one yellow mutant among blue cells (or the disc, if the run starts from one) still has "
            "descendants after t generations, from many background runs with the present σ and δ. The band is the 95% "
            "confidence interval.</p>"
        )
        self._low, self._high = self.add_curve(theme.accent, width=0), self.add_curve(theme.accent, width=0)
        shade = pg.mkColor(theme.accent)
        shade.setAlpha(_BAND_OPACITY)
        self.plot.addItem(pg.FillBetweenItem(self._low, self._high, brush=shade))
        self.curve = self.add_curve(theme.accent)
        self.plot.setRange(xRange=(0, 2), yRange=(-2, 0))
        self.ensemble = Ensemble()
        self.own(self.ensemble.worker)
        session.view_changed.connect(
            lambda view: self.watched and self.ensemble.ask(survival_question(session.scenario, view.packed_radius))
        )
        self.ensemble.estimated.connect(self._show_estimate)
        self.ensemble.worker.activity.connect(self._explain_wait)
        self.ensemble.worker.failed.connect(lambda: self.caption.setText("The background runs have failed."))
        self._show_estimate(None)

    def _explain_wait(self, activity: Activity | None) -> None:
        if activity is not None and not len(self.curve.getData()[0]):
            self.caption.setText(f"{activity.task}…")

    def _show_estimate(self, estimate: Estimate | None) -> None:
        if estimate is None:
            for item in (self.curve, self._low, self._high):
                item.setData([], [])
            self.caption.setText("Starting the background runs…")
            return
        curve, scenario = estimate.curve, estimate.scenario
        later = curve.generations > 0
        t = np.log10(curve.generations[later])
        for item, values in ((self.curve, curve.probability), (self._low, curve.ci_low), (self._high, curve.ci_high)):
            item.setData(t, np.log10(np.maximum(values[later], _FAR_BELOW_THE_AXIS)))
        lowest = max(curve.ci_low.min(), 0.5 / curve.runs)
        decades = min(math.floor(math.log10(lowest)), -1), 0
        self.plot.setRange(xRange=(0, max(t.max(initial=0), 0.5)), yRange=decades, padding=0.03)

        clone = f"Disc of radius {scenario.disc_radius:g}" if scenario.start == "disc" else "One yellow mutant"
        self.caption.setText(
            f"{clone}, {curve.runs:,} runs{'' if estimate.final else ' so far'}\n"
            f"P({curve.generations[-1]:,}) = {curve.probability[-1]:.3g}  "
            f"(95%: {curve.ci_low[-1]:.3g} to {curve.ci_high[-1]:.3g})"
        )
