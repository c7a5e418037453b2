"""The survival panel, with a module for each kind of view."""

from antagon_gui.panels.plots.survival.panel import SurvivalPanel

__all__ = ["SurvivalPanel"]
