"""The analysis panels, for the window to dock."""

from antagon_gui.panels.panel import Panel
from antagon_gui.panels.structure_factor import StructureFactorPanel
from antagon_gui.panels.survival import SurvivalPanel
from antagon_gui.session import Session
from antagon_gui.theme import Theme


def analysis_panels(session: Session, theme: Theme) -> dict[str, Panel]:
    """By title."""
    return {"Structure factor": StructureFactorPanel(session, theme), "Survival": SurvivalPanel(session, theme)}
