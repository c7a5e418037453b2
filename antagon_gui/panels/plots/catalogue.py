"""The analysis panels, for the window to dock."""

from antagon_gui.panels.plots.coarsening import CoarseningPanel
from antagon_gui.panels.plots.frontier_map import FrontierMap
from antagon_gui.panels.plots.panel import Panel
from antagon_gui.panels.plots.phase_diagram import PhaseDiagram
from antagon_gui.panels.plots.structure_factor import StructureFactorPanel
from antagon_gui.panels.plots.survival import SurvivalPanel
from antagon_gui.session.sides import Sides
from antagon_gui.session.spectra import Spectra
from antagon_gui.widgets.theme import Theme


def analysis_panels(sides: Sides, theme: Theme) -> dict[str, Panel]:
    """By title. Two of them share the spectra, so stop them all together."""
    session, spectra = sides.first, Spectra()
    session.restarted.connect(spectra.clear)
    session.view_changed.connect(lambda view: spectra.offer(view.frame))
    return {
        "Phase diagram": PhaseDiagram(session, theme),
        "Structure factor": StructureFactorPanel(session, theme, spectra),
        "Coarsening": CoarseningPanel(session, theme, spectra),
        "Survival": SurvivalPanel(session, theme),
        "Frontier map": FrontierMap(session, theme),
    }
