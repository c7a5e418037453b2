"""How often a yellow mutant, or a disc of them, survives in a blue population."""

from antagon.studies.survival.criterion import Criterion
from antagon.studies.survival.methods import survival
from antagon.studies.survival.study import Survival, survival_curves, survival_tally
from antagon.studies.survival.sweep import survival_sweep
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
