"""From an experiment to the model: what a table or a time-lapse fixes, and demes that match it."""

from antagon.studies.inference.result import Inference
from antagon.studies.inference.study import infer

__all__ = ["Inference", "infer"]
