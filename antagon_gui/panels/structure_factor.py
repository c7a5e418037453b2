"""The live structure factor."""

import math

import numpy as np

from antagon.model.frame import SphereFrame
from antagon_gui.panels.plot import LogPlot
from antagon_gui.session import Session
from antagon_gui.theme import Theme
from antagon_gui.workers.spectra import Measurement, Spectra

_NOISE_FLOOR = 1e-9
"""Below this, power is the rounding error of a uniform field."""


class StructureFactorPanel(LogPlot):
    def __init__(self, session: Session, theme: Theme) -> None:
        super().__init__(theme, "wave number k (1 / cell diameter)", "S(k)")
        self.setToolTip(
            "<p>How strongly the colours vary over the length 2π/k. A random 50:50 mixture is flat at 1; "
            "as domains grow, the curve rises on the left.</p>"
        )
        self.curve = self.add_curve(theme.curve)
        self._decades = (-1, 1)
        self.plot.setRange(xRange=(-2, 0.6), yRange=self._decades)
        self.spectra = Spectra()
        self.own(self.spectra.worker)
        session.restarted.connect(self.spectra.clear)
        session.view_changed.connect(lambda view: self.watched and self.spectra.offer(view.frame))
        self.spectra.measured.connect(self._show_measurement)
        self._show_measurement(None)

    def _show_measurement(self, measurement: Measurement | None) -> None:
        if measurement is None:
            self.curve.setData([], [])
            self.caption.setText("Waiting for the first generation…")
            self._decades = (-1, 1)
            return
        frame, k, power = measurement.frame, measurement.spectrum.k, measurement.spectrum.power
        shown = (k > 0) & (power > _NOISE_FLOOR)
        x, y = np.log10(k[shown]), np.log10(power[shown])
        self.curve.setData(x, y)
        if not shown.any():
            self.caption.setText(f"Generation {frame.generation:,}: only one strain is left, so there is no pattern.")
            return
        # The range only grows during a run, so that the curve moves and the axis does not.
        self._decades = min(self._decades[0], math.floor(y.min())), max(self._decades[1], math.ceil(y.max()))
        self.plot.setRange(xRange=(x[0], x[-1]), yRange=self._decades, padding=0.03)
        kind = "Angular spectrum of the frontier" if isinstance(frame, SphereFrame) else "Mean over rings of equal k"
        self.caption.setText(f"{kind}\nat generation {frame.generation:,}")
