"""Runs any study over many scenarios, on all cores or a cluster, so that it can be stopped and taken up again."""

from antagon.studies.sweep.driver import run_study, sweep_scenario
from antagon.studies.sweep.engine import Outcome, holds_sweep, sweep
from antagon.studies.sweep.grid import Grid
from antagon.studies.sweep.study import RECORD, Arrays, Study

__all__ = ["RECORD", "Arrays", "Grid", "Outcome", "Study", "holds_sweep", "run_study", "sweep", "sweep_scenario"]
