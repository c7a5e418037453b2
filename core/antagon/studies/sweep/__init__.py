"""Runs any study over many scenarios, on all cores or a cluster, so that it can be stopped and taken up again."""

from antagon.studies.sweep.engine import Outcome, holds_sweep, sweep
from antagon.studies.sweep.grid import Grid
from antagon.studies.sweep.study import Arrays, Study

__all__ = ["Arrays", "Grid", "Outcome", "Study", "holds_sweep", "sweep"]
