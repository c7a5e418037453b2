"""`antagon theory`"""

import math
from collections.abc import Callable
from dataclasses import asdict, replace
from typing import TYPE_CHECKING, Annotated, Any

import typer

from antagon.errors import InputError
from antagon.model.checks import choice, flag, number, refusal
from antagon.model.numerals import as_number
from antagon_cli.console import report
from antagon_cli.options.common import Json, Quiet
from antagon_cli.options.community import Pair, pair_of
from antagon_cli.options.scenario import ScenarioRequest, takes_scenario

if TYPE_CHECKING:
    from antagon.geometry.base import Geometry
    from antagon.model.scenario import Scenario
    from antagon.theory import Constants

_RULE = ("sigma", "delta", "alpha", "beta")
_PLAIN = (*_RULE, "geometry", "initial_radius", "deme_size", "migration")
"""These alone need not make a scenario that could run."""
_NEED_DRIFT = {"survival", "kimura", "nucleation_rate", "nucleation_time"}


def _option(metavar: str, text: str) -> Any:
    return typer.Option(metavar=metavar, help=text)


def _takes_model(command: Callable[..., None]) -> Callable[..., None]:
    return takes_scenario(
        command,
        ("preset", *_PLAIN, "payoffs", "strains"),
        sigma=("S", "Antagonism σ.  [default: 0]"),
        initial_radius=("R0", "The tumor when the mutant is born; also t*."),
        deme_size=("N|inf", "For demes: D_g = A0 = (√3/2)/N.  [default: 10]"),
        migration=("M", "For demes: D_s = m/4.  [default: 0.2]"),
        **dict.fromkeys(("mutations", "mutation", "back_mutation")),
    )


@_takes_model
def theory(
    request: ScenarioRequest,
    pair: Pair = None,
    dg_over_a0: Annotated[str | None, _option("X", "D_g/A0.  [default: 1.00 flat, 0.983 sphere]")] = None,
    dg: Annotated[str | None, _option("X", "Genetic drift D_g.  [default: D_g/A0 flat, 33 sphere]")] = None,
    ds: Annotated[str | None, _option("X", "Spatial diffusion D_s.  [default: 0.028 D_g flat, 0.43 sphere]")] = None,
    ds_over_dg: Annotated[str | None, _option("X", "D_s/D_g, in place of --ds.")] = None,
    delta0: Annotated[str | None, _option("X", "δ0 of the flat formula; inf for none.  [default: 0.054]")] = None,
    quiet: Quiet = False,
    json: Json = False,
) -> None:
    """Evaluate the paper's closed forms.

    They take the published constants, those of demes, or your own. Of a community, choose a --pair.
    """
    from antagon.theory import caveats, constants_of

    antagonism, advantage, demes, radius = _model(request, pair)
    given = _numbers(dg_over_a0=dg_over_a0, dg=dg, ds=ds, ds_over_dg=ds_over_dg)
    if delta0 is not None:
        given["delta0"] = math.inf if as_number(delta0) == math.inf else number("delta0", as_number(delta0))
    if demes and given:
        raise InputError(
            f"The constants of demes follow from --deme-size and --migration. Leave out {flag(next(iter(given)))}."
        )
    constants = constants_of(demes) if demes else _constants(given, radius)
    quantities = _quantities(antagonism, advantage, radius, constants)
    if not constants.dg:
        quantities = [(*row[:3], math.nan) if row[0] in _NEED_DRIFT else row for row in quantities]
    doubts = caveats(antagonism, advantage, radius, constants)

    place = "Flat monolayer" if radius is None else f"Sphere of initial radius {radius:g}"
    if demes:
        place = f"Demes of size {demes.deme_size:,} with migration {demes.migration:g}"
    lines = [
        f"{place}, σ = {antagonism:g}, δ = {advantage:g}",
        f"{'Constants' if given or demes else 'Published constants'}: D_g/A0 = {constants.dg_over_a0:g}, "
        f"D_g = {constants.dg:g}, D_s = {constants.ds:g}"
        + (f", δ0 = {constants.delta0:g}" if radius is None and not demes else ""),
        "",
        *(f"  {label:<38}{_shown(value):<14}{source}".rstrip() for _, label, source, value in quantities),
        "",
        f"Lengths are in {'deme spacings' if demes else 'cell diameters'} and times in generations. "
        "Brackets give the paper's equation labels.",
        *(f"Caveat: {doubt}" for doubt in doubts),
    ]
    summary = {
        "geometry": "demes" if demes else "flat" if radius is None else "sphere",
        "sigma": antagonism,
        "delta": advantage,
        "initial_radius": radius,
        **{name: demes.options()[name] for name in ("deme_size", "migration") if demes},
        **{key: value for key, _, _, value in quantities},
        "constants": asdict(constants),
        "caveats": doubts,
    }
    report(summary, "\n".join(lines), as_json=json, quiet=quiet)


def _model(request: ScenarioRequest, pair: str | None) -> tuple[float, float, "Scenario | None", float | None]:
    """σ, δ, the demes if there are any, and the radius of a tumor."""
    from antagon.geometry import GEOMETRIES, geometry_of
    from antagon.theory.predictions import tumor_radius_of

    _require_theory(GEOMETRIES.get(request.texts.get("geometry", "")))
    if (request.file, request.preset, pair) != (None, None, None) or request.texts.keys() - _PLAIN:
        scenario = pair_of(request.scenario(), pair)
        _require_theory(geometry_of(scenario))
        demes = scenario if geometry_of(scenario).has_demes else None
        return scenario.sigma, scenario.delta, demes, tumor_radius_of(scenario)
    text = request.texts.get
    interaction = _interaction(_numbers(**{name: text(name) for name in _RULE}))
    demes = _demes(text("geometry"), text("initial_radius"), deme_size=text("deme_size"), migration=text("migration"))
    return *interaction, demes, None if demes else _radius(text("geometry"), text("initial_radius"))


def _require_theory(geometry: "Geometry | None") -> None:
    if geometry and geometry.is_rough:
        raise InputError(
            "The paper's closed forms assume a smooth frontier, so a rough tumor has none. Use --geometry sphere, or "
            "measure it with `antagon survival --geometry rough`."
        )


def _numbers(**texts: str | None) -> dict[str, float]:
    return {name: number(name, as_number(text)) for name, text in texts.items() if text is not None}


def _interaction(given: dict[str, float]) -> tuple[float, float]:
    """σ and δ. Unlike a scenario's, they need not suit the lattice rule."""
    if not given.keys() & {"alpha", "beta"}:
        return given.get("sigma", 0.0), given.get("delta", 0.0)
    if given.keys() & {"sigma", "delta"}:
        raise InputError("Give --sigma and --delta, or --alpha and --beta, not both: δ = α − β, σ = −(α + β)/2.")
    alpha, beta = given.get("alpha", 0.0), given.get("beta", 0.0)
    return number("sigma", -(alpha + beta) / 2), number("delta", alpha - beta)


def _demes(geometry: str | None, initial_radius: str | None, **texts: str | None) -> "Scenario | None":
    """The demes that are asked for, if any."""
    from antagon.model.scenario import Scenario

    given: dict[str, Any] = {name: as_number(text) for name, text in texts.items() if text is not None}
    named = None if geometry is None else choice("geometry", geometry, ("flat", "sphere", "demes"))
    if not given and named != "demes":
        return None
    if named not in (None, "demes") or initial_radius is not None:
        raise InputError("--deme-size and --migration belong to --geometry demes, which takes no --initial-radius.")
    return Scenario(geometry="demes", **given)


def _radius(geometry: str | None, text: str | None) -> float | None:
    radius = _numbers(initial_radius=text).get("initial_radius")
    if radius is not None and radius <= 0:
        raise refusal("initial_radius", "above 0", radius)
    if geometry is not None and (choice("geometry", geometry, ("flat", "sphere")) == "flat") != (radius is None):
        raise InputError("--geometry sphere needs --initial-radius, and --geometry flat takes none.")
    return radius


def _constants(given: dict[str, float], radius: float | None) -> "Constants":
    from antagon.theory.constants import chosen

    for name, value in given.items():
        if value <= 0 and name != "delta0":
            raise refusal(name, "above 0", value)
    if {"ds", "ds_over_dg"} <= given.keys():
        raise InputError("Give --ds or --ds-over-dg, not both.")
    if radius is not None and "delta0" in given:
        raise InputError("--delta0 belongs to the flat formula. Leave it out, or leave out --initial-radius.")
    published, changes = chosen(None, radius), dict(given)
    if radius is None:
        # The flat fit fixes only ratios, so what is not given keeps A0 = 1 and the published D_s/D_g.
        changes.setdefault("dg", given.get("dg_over_a0", published.dg))
        changes.setdefault("ds_over_dg", published.ds_over_dg)
    if ratio := changes.pop("ds_over_dg", None):
        changes.setdefault("ds", ratio * changes.get("dg", published.dg))
    return replace(published, **changes)


def _quantities(
    sigma: float, delta: float, radius: float | None, constants: "Constants"
) -> list[tuple[str, str, str, float]]:
    """Each quantity's JSON key, label, equation and value."""
    from antagon import theory as forms

    point = sigma, delta, radius, constants
    survival = "[survp]" if radius is None else "[kimurainf]" if sigma == 0 else "[survpinf]"
    droplet = "[denergyflat]" if radius is None else "[curved]"
    shared = [
        ("survival", "survival of one cell P∞", survival, forms.survival(*point)),
        ("critical_radius", "critical radius r*", droplet, forms.critical_radius(*point)),
        ("critical_energy", "critical energy E*", droplet, forms.critical_energy(*point)),
        ("line_tension", "line tension γ", "[denergyflat]", forms.line_tension(sigma, constants)),
        ("condensation_energy", "condensation energy c", "[denergyflat]", forms.condensation_energy(delta, constants)),
        ("interface_width", "interface width √(D_s/σ)", "[profile]", forms.interface_width(sigma, constants)),
        ("front_speed", "front speed v", "[dropletd]", forms.front_speed(sigma, delta, constants)),
        ("effective_temperature", "effective temperature 1/β", "[effT]", forms.effective_temperature(constants)),
    ]
    if radius is None:
        rate = forms.nucleation_rate(sigma, delta, constants)
        return [
            *shared,
            ("nucleation_rate", "nucleation rate Γ", "[nucleation]", rate),
            ("nucleation_time", "nucleation time, roughly", "", forms.nucleation_time(sigma, delta, constants)),
            ("kimura", "survival without antagonism", "[kimura]", forms.kimura(delta, constants)),
        ]
    inflating = forms.inflating_critical_radius(sigma, delta, radius, constants)
    small = forms.survival_small_tumor(sigma, delta, radius, constants) if radius * delta < 1 else math.nan
    return [
        *shared,
        ("inflating_critical_radius", "r* with inflation but no curvature", "[rcritinf]", inflating),
        ("inflation_gain", "inflation gain p1(t*δ/2)", "[survpinf]", forms.inflation_gain(radius * delta / 2)),
        ("radius_factor", "radius factor p2(t*δ)", "[survpinf]", forms.radius_factor(radius * delta)),
        ("survival_small_tumor", "P∞ in the limit t*δ ≪ 1", "[survpinfmain]", small),
    ]


def _shown(value: float) -> str:
    return "undefined" if math.isnan(value) else "infinite" if math.isinf(value) else f"{value:.6g}"
