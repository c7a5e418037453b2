"""Fits the theory's constants to a survival table, by binomial likelihood and in the paper's two steps."""

import math
import os
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import asdict, dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import chdtrc

from antagon import theory
from antagon.analysis.binomial_fit import BinomialModel, Parameters
from antagon.analysis.intervals import equivalent_trials
from antagon.display import Result, Row
from antagon.errors import InputError
from antagon.geometry import GEOMETRIES
from antagon.io.tables.survival import SurvivalRow, read_survival_table, survival_rows
from antagon.locations import user_path
from antagon.model.checks import choice
from antagon.model.lattice import ROW_SPACING
from antagon.theory.constants import CONSTANT_SYMBOLS, PUBLISHED, PUBLISHED_ERRORS, Constants

if TYPE_CHECKING:
    from antagon.studies.survival import Survival

_DRIFT = "dg_over_a0"
_HELD_FIRST = ("delta0", "dg", _DRIFT, "ds", "ds_over_dg")
"""The order in which constants that the table cannot fix are given up."""
_ONLY_SMOOTH = "the paper's formulas are for smooth frontiers"
_NOTHING_TO_FIT = "demes have no constant to fit, since D_s = m/4 and D_g = A0 = (√3/2)/N"
_POOR_BELOW = 0.01
_MIN_EXPECTED = 0.5
"""A row that expects fewer survivors, and has none, tests nothing: it is no degree of freedom."""
_SCALES_TO_WIN, _RADII_IN_SIDE = 10, 6
"""A win counts as lasting survival at this multiple of the critical plus drift size, on a side of this many radii."""


@dataclass(frozen=True)
class Estimate:
    value: float
    error: float
    """One standard error, from counting alone. NaN if the constant was held at the published value."""
    published: float
    published_error: float
    scaled_error: float = math.nan
    """`error` × √(deviance / degrees of freedom) if the rows that fix the constant fit poorly, else `error`."""

    @property
    def held(self) -> bool:
        return math.isnan(self.error)


@dataclass(frozen=True)
class FitPoint:
    """A row that starts from one cell and has a count or an estimate, beside the formula."""

    row: SurvivalRow
    fitted: float
    published: float
    residual: float
    """The deviance residual: about the number of standard errors by which the row lies above the fit."""
    left_out: str
    """Why the row was not used. Empty if it was."""


@dataclass(frozen=True)
class Fit(Result):
    _plots = "fit"

    geometry: str
    estimates: dict[str, Estimate]
    constants: Constants
    deviance: float
    """The least that the formula can reach on the rows used, so that it follows χ² if the formula is right."""
    degrees_of_freedom: int
    p_value: float
    """NaN with no degree of freedom."""
    notes: tuple[str, ...]
    points: tuple[FitPoint, ...]

    @property
    def poor(self) -> bool:
        return self.p_value < _POOR_BELOW

    def _rows(self) -> list[Row]:
        return [{"constant": name, **asdict(estimate)} for name, estimate in self.estimates.items()]


def fit_survival(
    rows_or_path: "str | os.PathLike[str] | Iterable[Survival | Mapping[str, Any]]", geometry: str | None = None
) -> Fit:
    """Fit the theory's constants to a survival.csv, to mappings with its columns, or to `survival_sweep`'s results.

    `geometry` is "flat" or "sphere", for a table that has both. D_g/A0 comes from the rows with σ = 0, and the other
    constants from those with σ/δ > 1/2. With no row at σ = 0, all are fitted together. A constant that the table cannot
    fix is held at its published value.

    The result has `estimates` by name, each with a `value` and an `error`; `constants`, for the functions of `theory`;
    the `points` beside the formula; the `p_value` of the fit and whether it is `poor`; and `notes`.
    """
    if isinstance(rows_or_path, str | os.PathLike):
        rows = read_survival_table(user_path(rows_or_path))
    else:
        given = rows_or_path if isinstance(rows_or_path, Iterable) else [rows_or_path]
        rows = survival_rows(each.row() if hasattr(each, "row") else each for each in given)
    geometry = _geometry(rows, geometry)
    reasons = _reasons_to_leave_out(rows, geometry)
    notes = [
        f"Left out {count} of {len(rows)} rows: {reason}." for reason, count in Counter(filter(None, reasons)).items()
    ]
    used = [row for row, reason in zip(rows, reasons, strict=True) if not reason]
    if not used:
        fix = "The fit needs the survival of single cells at δ > 0, with σ = 0 and σ > δ/2."
        raise InputError(" ".join(["No row can be fitted.", *notes, fix]))

    parameters, errors, first_step = _estimate(used, geometry)
    if not errors:
        raise InputError("The table has too few survivors to fix any constant. Use more runs, a larger δ or smaller σ.")
    deviance, freedom = _goodness(_model(used, geometry), parameters, list(errors))
    misfit = _misfit(deviance, freedom)
    misfits = dict.fromkeys(parameters, misfit)
    if first_step:
        misfits[_DRIFT] = _misfit(*_goodness(_model([r for r in used if r.sigma == 0], geometry), parameters, [_DRIFT]))

    constants = _constants(parameters, geometry)
    estimates = {}
    for name, published_error in PUBLISHED_ERRORS[geometry].items():
        value, published = getattr(constants, name), getattr(PUBLISHED[geometry], name)
        error = errors.get(name, math.nan) * (value**2 / published if name == "delta0" else value)
        estimates[name] = Estimate(
            value if name in errors else published, error, published, published_error, error * misfits[name]
        )
    if _DRIFT in errors and not first_step:
        notes.append("The paper takes D_g/A0 from σ = 0. No such row fixes it here, so it is fitted with the others.")
    notes += _remarks(used, estimates, freedom, misfit)
    points = _points(rows, reasons, parameters, geometry)
    return Fit(geometry, estimates, constants, deviance, freedom, _p_value(deviance, freedom), tuple(notes), points)


def fitted_formula(sigma: ArrayLike, delta: ArrayLike, radius: ArrayLike | None, constants: Constants) -> Any:
    """`theory.survival`, except that on a plane σ = 0 takes [kimura] itself, not its linear form."""
    survival = theory.survival(sigma, delta, radius, constants)
    return np.where(np.equal(sigma, 0), theory.kimura(delta, constants), survival) if radius is None else survival


def counts_of(row: SurvivalRow) -> tuple[float, float]:
    """Survivors and runs. For splitting, those of a direct study with the same estimate and precision."""
    if row.probability is None or row.ci_low is None:
        return (0, 0) if row.survived is None else (row.survived, row.runs)
    trials = equivalent_trials(row.probability, row.ci_low)
    return row.probability * trials, trials


def _geometry(rows: Sequence[SurvivalRow], asked: str | None) -> str:
    if asked is not None:
        return choice("geometry", asked, list(PUBLISHED))
    present = {row.geometry for row in rows} & PUBLISHED.keys()
    if all(map(_is_of_demes, rows)):
        raise InputError(
            f"The table has only demes, and {_NOTHING_TO_FIT}. The survival.png beside it sets the theory against "
            "the rows, and `antagon theory --geometry demes` prints it."
        )
    if all(map(_is_rough, rows)):
        raise InputError(f"The table has only rough tumors, and {_ONLY_SMOOTH}. Fit a study of --geometry sphere.")
    if len(present) > 1:
        raise InputError(
            "The table has flat and sphere rows, whose constants differ. Choose with --geometry flat or sphere."
        )
    return present.pop() if present else "flat"


def _reasons_to_leave_out(rows: Sequence[SurvivalRow], geometry: str) -> list[str]:
    def point(row: SurvivalRow) -> tuple[Any, ...]:
        return row.sigma, row.delta, row.initial_radius

    by_length = sorted(rows, key=lambda row: row.final_radius or 0)
    longest = {point(row): row.final_radius for row in by_length if not _incomparable(row, geometry)}

    def reason(row: SurvivalRow) -> str:
        if row.delta <= 0:
            return "δ ≤ 0, where the theory does not hold"
        if row.sigma < 0:
            return "σ < 0, where the theory has no formula"
        if 0 < row.sigma <= row.delta / 2:
            return "0 < σ ≤ δ/2, where there is no barrier"
        if _wins_too_soon(row):
            return "a win on so few cells is not lasting survival (leave out --win-fraction, or raise it and --size)"
        if row.undecided > math.sqrt(counts_of(row)[0]) / 2:
            return "undecided runs could move the count by over half its error (raise --max-generations)"
        if row.initial_radius and row.final_radius != longest[point(row)]:
            return "the same point was also followed to a larger final radius"
        return ""

    return [_incomparable(row, geometry) or reason(row) for row in rows]


def _wins_too_soon(row: SurvivalRow) -> bool:
    """Whether a clone that won might still have been lost, or was helped by meeting itself round the lattice."""
    if row.winning_cells is None or row.shorter_side is None:
        return False
    radius = theory.critical_radius(row.sigma, row.delta) if row.sigma else 0.0
    scale = math.pi * radius**2 / ROW_SPACING + 1 / row.delta
    return row.winning_cells < _SCALES_TO_WIN * scale or row.shorter_side < _RADII_IN_SIDE * radius


def _is_of_demes(row: SurvivalRow) -> bool:
    return row.geometry in GEOMETRIES and GEOMETRIES[row.geometry].has_demes


def _is_rough(row: SurvivalRow) -> bool:
    return row.geometry in GEOMETRIES and GEOMETRIES[row.geometry].is_rough


def _incomparable(row: SurvivalRow, geometry: str) -> str:
    if _is_rough(row):
        return _ONLY_SMOOTH
    if _is_of_demes(row):
        return _NOTHING_TO_FIT
    if row.geometry != geometry:
        return f"the geometry is not {geometry}"
    if row.start != "single":
        return "the theory is for a start from one cell"
    return "" if counts_of(row)[1] else "no count of survivors, nor a probability above 0 with its interval"


def _constants(parameters: Parameters, geometry: str) -> Constants:
    """Each parameter is 0 at the published value. It is a logarithm, except that 1/δ0 is free to pass through 0."""
    published = PUBLISHED[geometry]
    scaled = {name: getattr(published, name) * math.exp(value) for name, value in parameters.items()}
    if "delta0" not in parameters:
        return Constants(**scaled)
    correction = 1 + parameters["delta0"]
    return Constants(
        dg_over_a0=scaled[_DRIFT],
        dg=scaled[_DRIFT],
        ds=scaled["ds_over_dg"] * scaled[_DRIFT],
        delta0=published.delta0 / correction if correction else math.inf,
    )


def _model(rows: Sequence[SurvivalRow], geometry: str) -> BinomialModel:
    sigma, delta, radius, survived, runs = np.array(
        [(row.sigma, row.delta, row.initial_radius, *counts_of(row)) for row in rows], np.float64
    ).T
    radii = radius if GEOMETRIES[geometry].grows else None
    return BinomialModel(
        survived, runs, lambda values: fitted_formula(sigma, delta, radii, _constants(values, geometry))
    )


def _estimate(rows: Sequence[SurvivalRow], geometry: str) -> tuple[dict[str, float], dict[str, float], bool]:
    """All parameters, the standard errors of those not held, and whether the rows at σ = 0 fixed D_g/A0."""
    parameters = dict.fromkeys(PUBLISHED_ERRORS[geometry], 0.0)
    first: list[str] = []
    second: list[str] = []
    if kimura_rows := [row for row in rows if row.sigma == 0]:
        parameters, first = _fit_what_is_fixed(_model(kimura_rows, geometry), parameters, [_DRIFT])
    if barrier_rows := [row for row in rows if row.sigma > 0]:
        rest = [name for name in parameters if name not in first]
        parameters, second = _fit_what_is_fixed(_model(barrier_rows, geometry), parameters, rest)
    if not (free := first + second):
        return parameters, {}, False
    # The first step's error carries into the second: solve both steps' linearised likelihood equations together.
    slopes = _model(rows, geometry).sensitivities(parameters, free)
    equations = slopes.copy()
    equations[[row.sigma > 0 for row in rows], : len(first)] = 0
    influence = np.linalg.solve(equations.T @ slopes, equations.T)
    return parameters, dict(zip(free, map(float, np.linalg.norm(influence, axis=1)), strict=True)), bool(first)


def _fit_what_is_fixed(
    model: BinomialModel, start: dict[str, float], wanted: Sequence[str]
) -> tuple[dict[str, float], list[str]]:
    """Give up, one by one, the constants whose error is as large as they are."""
    free = [name for name in _HELD_FIRST if name in wanted]
    while free and model.successes.any():
        found = model.maximise(start, free)
        errors = model.errors(found, free)
        loose = [name for name in free if errors[name] > (max(1, abs(1 + found[name])) if name == "delta0" else 1)]
        if not loose:
            return found, free
        free.remove(loose[0])
    return start, []


def _goodness(model: BinomialModel, parameters: Parameters, free: Sequence[str]) -> tuple[float, int]:
    best = model.maximise(parameters, free)
    telling = (model.successes > 0) | (model.trials * model.probabilities(best) >= _MIN_EXPECTED)
    return float(np.sum(model.residuals(best) ** 2)), max(int(telling.sum()) - len(free), 0)


def _p_value(deviance: float, freedom: int) -> float:
    return float(chdtrc(freedom, deviance)) if freedom else math.nan


def _misfit(deviance: float, freedom: int) -> float:
    return math.sqrt(deviance / freedom) if _p_value(deviance, freedom) < _POOR_BELOW else 1.0


def _remarks(used: Sequence[SurvivalRow], estimates: Mapping[str, Estimate], freedom: int, misfit: float) -> list[str]:
    notes = [
        f"The table cannot fix {CONSTANT_SYMBOLS[name]}, so it is held at the published value, which the other errors "
        "take as exact. Add runs, or values of σ and δ."
        for name, estimate in estimates.items()
        if estimate.held
    ]
    if (delta0 := estimates.get("delta0")) and 3 * delta0.scaled_error > abs(delta0.value):
        notes.append("1/δ0 is within three errors of 0, so δ0 may be far larger than its error suggests.")
    if any(row.undecided for row in used):
        notes.append("A few undecided runs, too few to matter, count as not having survived.")
    if used[0].initial_radius:
        notes.append("The theory is for endless growth. Survival judged at a finite radius is higher.")
    if not freedom:
        notes.append("There are no more rows than fitted constants, so the fit cannot be tested.")
    if misfit > 1:
        notes.append(
            f"The fit is poor: the rows scatter {misfit:.1f} times more than counting explains, so the formula does "
            "not describe them. Quote the scaled errors, and expect the constants to depend on the range of σ and δ."
        )
    return notes


def _points(
    rows: Sequence[SurvivalRow], reasons: Sequence[str], parameters: Parameters, geometry: str
) -> tuple[FitPoint, ...]:
    kept = [(row, reason) for row, reason in zip(rows, reasons, strict=True) if not _incomparable(row, geometry)]
    model = _model([row for row, _ in kept], geometry)
    columns = model.formula(parameters), model.formula(dict.fromkeys(parameters, 0.0)), model.residuals(parameters)
    return tuple(
        FitPoint(row, float(fitted), float(published), math.nan if reason else float(residual), reason)
        for (row, reason), fitted, published, residual in zip(kept, *columns, strict=True)
    )
