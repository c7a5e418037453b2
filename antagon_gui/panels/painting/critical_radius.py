"""What the cursor says of the critical radius: measured in the background, and by the paper's formula."""

import math

from PyQt6.QtCore import QObject, pyqtSignal

from antagon.analysis.measured import Measured, with_error
from antagon.geometry import geometry_of
from antagon.model.frame import TumorFrame
from antagon.model.rule import mutates
from antagon.model.scenario import Scenario
from antagon.model.strains import MUTANT, RESIDENT
from antagon.studies.live.critical import critical_disc
from antagon.theory.predictions import Regime, expected_critical_radius, regime_of
from antagon_gui.session.ensemble import Ensemble
from antagon_gui.session.view import RunView


class CriticalRadius(QObject):
    changed = pyqtSignal(arguments=[])

    def __init__(self) -> None:
        super().__init__()
        self.ensemble = Ensemble()
        self.ensemble.changed.connect(self.changed)

    def measure_for(self, scenario: Scenario, view: RunView, strain: int) -> tuple[float | None, list[str]]:
        """For a disc of this strain in the other, painted now: the radius once it is known, and lines of text.

        Of more than two strains, the other is strain 0.
        """
        geometry, names = geometry_of(scenario), scenario.strains
        if mutates(scenario.rule) or (strain == RESIDENT and len(names) > 2):
            self.ensemble.set_wanted(False)
            if mutates(scenario.rule):
                return None, ["No critical radius under mutation"]
            return None, [f"Critical radii are for other strains in {names[RESIDENT]}"]
        painted = scenario.pair(MUTANT if strain == RESIDENT else RESIDENT, strain)
        among = f" in {names[RESIDENT]} alone" * (len(names) > 2)
        radius = view.frame.radius if isinstance(view.frame, TumorFrame) else None
        question = critical_disc(painted, radius, view.packed_radius)
        if regime_of(painted) not in (Regime.NUCLEATION, Regime.COARSENING):
            absence = f"No barrier{among}, so no critical radius"
        elif geometry.is_rough:
            absence = "For a rough tumor's critical radius, use “antagon times”"
        elif geometry.has_demes and not scenario.migration:
            absence = "No migration, so no critical radius"
        elif painted.delta <= 0 and not geometry.grows:
            absence = f"Every {names[strain]} disc{among} shrinks in the end"
        else:
            absence = "" if question else "Critical radius: too large a tumor to measure"
        self.ensemble.set_wanted(not absence)
        if absence or question is None:
            return None, [absence]
        self.ensemble.ask(question)
        expected = expected_critical_radius(question.scenario)
        source = "The paper's formula" if geometry.published_fit else "Theory"
        second = [f"{source}: {expected:,.1f}"] if math.isfinite(expected) else []
        estimate = self.ensemble.estimate
        if not isinstance(measured := estimate.answer, Measured):
            return None, ["Critical radius: " + ("see “antagon times”" if estimate.final else "measuring…"), *second]
        until = f" to R = {question.scenario.final_radius:g}" if geometry.grows else ""
        value = with_error(measured.value, measured.error, digits=1)
        return measured.value, [f"Critical radius {value}{among}: half survive{until}", *second]
