"""What an experiment says about the model."""

import math
from dataclasses import dataclass, field
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from antagon.display import Result
from antagon.io.scenario.file import scenario_text
from antagon.model.scenario import Scenario

QUANTITIES = ("sigma", "delta", "critical_fraction", "front_speed", "diffusion", "critical_radius")


@dataclass(frozen=True, eq=False)
class Curves:
    """The data beside their fit.

    Of a table, `x` is the time, and the rest are replicas × times: shares, or radii. `smooth` is the fit at `smooth_x`.
    Of a time-lapse, `x` is the borders' length, and the rest have one row of rates of change of area.
    """

    x: NDArray[np.float64]
    observed: NDArray[np.float64]
    fitted: NDArray[np.float64]
    smooth_x: NDArray[np.float64]
    smooth: NDArray[np.float64]


@dataclass(frozen=True, eq=False, kw_only=True)
class Inference(Result):
    """What `infer` found, in the file's own units. Each `…_error` is a standard error, and NaN is not fixed.

    - `kind`: "shares", "areas" or "time-lapse".
    - `sentence`: the finding, in plain words. `notes` has the caveats.
    - `sigma`, `delta`, `critical_fraction`: of df/dt = f (1 − f) [δ/2 + σ (2f − 1)], from shares.
    - `front_speed`, `diffusion`, `critical_radius`: v, D and D/v of dr/dt = v − D/r, from areas or a time-lapse.
    - `largest_lost_area`, `smallest_persisting_area`: the first areas of inocula, which bracket the observed threshold.
    - `poor_fit`: whether the data depart from the law.
    - `scenario`: matching demes, or None. `scenario_notes` gives their scales and assumptions, or why there are none.
    """

    _plots = "inference"

    kind: Literal["shares", "areas", "time-lapse"]
    name: str = ""
    sentence: str
    time_unit: str | None
    length_unit: str | None = None
    sigma: float = math.nan
    sigma_error: float = math.nan
    delta: float = math.nan
    delta_error: float = math.nan
    critical_fraction: float = math.nan
    critical_fraction_error: float = math.nan
    front_speed: float = math.nan
    front_speed_error: float = math.nan
    diffusion: float = math.nan
    diffusion_error: float = math.nan
    critical_radius: float = math.nan
    critical_radius_error: float = math.nan
    largest_lost_area: float = math.nan
    smallest_persisting_area: float = math.nan
    poor_fit: bool
    notes: tuple[str, ...]
    scenario: Scenario | None = None
    scenario_notes: tuple[str, ...] = ()
    _curves: Curves = field(repr=False)

    def row(self) -> dict[str, Any]:
        """The columns of inference.csv."""
        measured = [name + suffix for name in QUANTITIES for suffix in ("", "_error")]
        observed = ("largest_lost_area", "smallest_persisting_area")
        names = ("name", "kind", "time_unit", "length_unit", *measured, *observed, "poor_fit", "sentence")
        return {name: getattr(self, name) for name in names}


def curves_of(inference: Inference) -> Curves:
    return inference._curves


def scenario_file_text(inference: Inference) -> str | None:
    """scenario.toml, with its scales and assumptions as comments."""
    if inference.scenario is None:
        return None
    comments = (f"Demes that match {inference.name}", inference.sentence, *inference.scenario_notes)
    # A file's name or a unit may hold a line break, which would end the comment.
    lines = ["".join(sign if sign.isprintable() else " " for sign in comment) for comment in comments]
    return "".join(f"# {line}\n" for line in lines) + scenario_text(inference.scenario)
