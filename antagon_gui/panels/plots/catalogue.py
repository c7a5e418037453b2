"""The analysis panels, for the window to dock."""

from antagon_gui.panels.plots.coarsening import CoarseningPanel
from antagon_gui.panels.plots.frontier_map import FrontierMap
from antagon_gui.panels.plots.pair import ChosenPair
from antagon_gui.panels.plots.panel import Panel
from antagon_gui.panels.plots.phase_diagram import PhaseDiagram
from antagon_gui.panels.plots.structure_factor import StructureFactorPanel
from antagon_gui.panels.plots.survival import SurvivalPanel
from antagon_gui.session.sides import Sides
from antagon_gui.session.spectra import Spectra
from antagon_gui.session.throttle import follow_run
from antagon_gui.widgets.theme import Theme


def analysis_panels(sides: Sides, theme: Theme) -> dict[str, Panel]:
    """By title. Two of them share the spectra, so stop them all together."""
    spectra = {session: Spectra() for session in sides.both}
    for session, its in spectra.items():
        follow_run(sides, session, its.offer, its.clear)
        its.set_look(session.look)
        session.look_changed.connect(its.set_look)
    pair = ChosenPair(sides)
    return {
        "Phase diagram": PhaseDiagram(sides, theme, pair),
        "Structure factor": StructureFactorPanel(sides, theme, spectra),
        "Coarsening": CoarseningPanel(sides, theme, spectra),
        "Survival": SurvivalPanel(sides, theme, pair),
        "Frontier map": FrontierMap(sides, theme),
    }
