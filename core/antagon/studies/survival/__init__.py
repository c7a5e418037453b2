"""How often a yellow mutant, or a disc of them, survives in a blue population."""

from antagon.studies.survival.criterion import Criterion
from antagon.studies.survival.ensemble import survival_curves, survival_tally
from antagon.studies.survival.result import Survival
from antagon.studies.survival.study import survival, survival_sweep
from antagon.studies.survival.tally import SurvivalCurve, Tally

__all__ = [
    "Criterion",
    "Survival",
    "SurvivalCurve",
    "Tally",
    "survival",
    "survival_curves",
    "survival_sweep",
    "survival_tally",
]
