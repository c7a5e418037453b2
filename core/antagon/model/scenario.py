"""The description of a run. Every way of asking for one builds this value, and it is checked here alone."""

import difflib
import math
import os
import re
import secrets
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, fields
from pathlib import PurePosixPath, PureWindowsPath
from typing import Any, Literal, get_args

from antagon.errors import InputError
from antagon.geometry import GEOMETRIES, Geometry, geometry_of
from antagon.locations import user_path
from antagon.model import checks
from antagon.model.limits import MAX_DEME_SIZE, MAX_GENERATIONS, MAX_MIGRATION, MAX_RADIUS, MAX_SEED, MAX_SIDE
from antagon.model.numerals import option_number
from antagon.model.packing import STEPS_PER_DIAMETER, radius_step
from antagon.model.rule import Rule, rule_from_alpha_beta
from antagon.model.symbols import SYMBOLS, equations

Start = Literal["mixed", "single", "disc", "stripe", "image"]

MIN_SIDE = 4
MIN_RADIUS = 2

_USUAL_GENERATIONS, _USUAL_GROWTH = 1000, 50
_START_OPTIONS = {"mixed": {"fraction"}, "single": set(), "disc": {"disc_radius"}, "stripe": set(), "image": {"image"}}
_OPTIONS_BY_SYMBOL = {sign.lower().replace("₀", "0"): name for name, sign in SYMBOLS.items()}


@dataclass(frozen=True, init=False)
class Scenario:
    """A run's geometry, rule, start and seed, checked and frozen. Lengths are in cell diameters, or spacings of demes.

    - `geometry`: "flat", "sphere" or "demes". By default a sphere if one of its radii is given, demes if `deme_size` or
      `migration` is, and otherwise flat.
    - `size`: a lattice's sides, as N, (W, H) or "WxH", with H even. 512 by default.
    - `initial_radius`, `final_radius`: a tumor's, by default 10 and the initial one + 50.
    - `packing_seed`: chooses where a tumor's cells lie.
    - `deme_size`: the individuals in a deme, a whole number or `math.inf`. 10 by default.
    - `migration`: the share of a deme that its neighbours replace in a generation, up to 2/3. 0.2 by default.
    - `sigma`, `delta`: the antagonism σ and yellow's advantage δ, both 0 by default. Or give `alpha` and `beta`, with
      δ = α − β and σ = −(α + β)/2.
    - `generations`: 1000 by default on a lattice. A tumor grows by one diameter in each, so on a sphere this is
      another way to give `final_radius`.
    - `seed`: without one, each run draws its own.
    - `start`: "mixed", "single", "disc", "stripe" or "image". By default a disc if `disc_radius` is given, an image if
      `image` is, and otherwise mixed.
    - `fraction`: yellow's share of a mixed start. `disc_radius`: the radius of a disc, 5 by default.
    - `image`: a picture to start a lattice from. It is kept as an absolute path, and not opened until a run starts.

    Raises `InputError`, naming the option and its allowed range.
    """

    geometry: str
    size: tuple[int, int]
    initial_radius: float
    final_radius: float
    packing_seed: int
    deme_size: float
    migration: float
    sigma: float
    delta: float
    generations: int
    seed: int | None
    start: Start
    fraction: float
    disc_radius: float
    image: str | None

    def __init__(
        self,
        *,
        geometry: str | None = None,
        size: int | Sequence[int] | str | None = None,
        initial_radius: float | None = None,
        final_radius: float | None = None,
        packing_seed: int = 0,
        deme_size: float | str | None = None,
        migration: float | str | None = None,
        sigma: float | None = None,
        delta: float | None = None,
        alpha: float | None = None,
        beta: float | None = None,
        generations: int | None = None,
        seed: int | None = None,
        start: str | None = None,
        fraction: float = 0.5,
        disc_radius: float | None = None,
        image: str | os.PathLike[str] | None = None,
    ) -> None:
        if geometry is None:
            geometry = _implied_geometry(
                initial_radius=initial_radius, final_radius=final_radius, deme_size=deme_size, migration=migration
            )
        if start is None:
            start = "image" if image is not None else "mixed" if disc_radius is None else "disc"
        shape = geometry_named(geometry)
        start = checks.choice("start", start, get_args(Start))
        rule = _rule(Rule(0.0, 0.0), sigma, delta, alpha, beta)
        initial_radius = _radius("initial_radius", 10 if initial_radius is None else initial_radius)
        final_radius, generations = _duration(shape, initial_radius, final_radius, generations)
        self.__dict__.update(
            geometry=shape.name,
            size=_size(512 if size is None else size),
            initial_radius=initial_radius,
            final_radius=final_radius,
            packing_seed=checks.whole("packing_seed", packing_seed, 0, MAX_SEED),
            deme_size=_deme_size(10 if deme_size is None else deme_size),
            migration=_migration(0.2 if migration is None else migration),
            sigma=rule.sigma,
            delta=rule.delta,
            generations=generations,
            seed=None if seed is None else checks.whole("seed", seed, 0, MAX_SEED),
            start=start,
            fraction=checks.number("fraction", fraction, 0, 1),
            disc_radius=checks.number("disc_radius", 5 if disc_radius is None else disc_radius, 0, MAX_SIDE),
            image=_image(image, start, shape),
        )
        shape.check(self)

    def replace(self, **changes: Any) -> "Scenario":
        """A copy with some options changed, and whatever follows from them worked out again."""
        refuse_unknown(changes)
        kept = {field.name: getattr(self, field.name) for field in fields(self)}
        rule = _rule(self.rule, *(changes.pop(name, None) for name in ("sigma", "delta", "alpha", "beta")))
        kept.update(sigma=rule.sigma, delta=rule.delta)
        if "disc_radius" in changes:
            kept["start"] = "disc"
        if changes.get("image") is not None:
            kept["start"] = "image"
        geometry = geometry_named(changes.get("geometry", self.geometry))
        if geometry.grows or geometry.name != self.geometry:
            del kept["generations"]
        if geometry.grows and "generations" in changes:
            del kept["final_radius"]
        return Scenario(**(kept | changes))

    def options(self) -> dict[str, Any]:
        """The options that bear on this run, as a scenario file holds them. They rebuild it: `Scenario(**options)`."""
        idle = idle_options(self) | ({"generations"} if geometry_of(self).grows else set())
        options = {field.name: getattr(self, field.name) for field in fields(self) if field.name not in idle}
        if "size" in options:
            width, height = self.size
            options["size"] = width if width == height else f"{width}x{height}"
        if options.get("deme_size") == math.inf:
            options["deme_size"] = "inf"  # JSON has no number for it
        return {name: value for name, value in options.items() if value is not None}

    @property
    def rule(self) -> Rule:
        """`sigma` and `delta`, with `alpha`, `beta`, and the chances `p1` and `p2` that a new cell is yellow."""
        return Rule(self.sigma, self.delta)


OPTIONS = (*(field.name for field in fields(Scenario)), "alpha", "beta")


def require_scenario(given: object) -> Scenario:
    """For the public functions, which are easily handed a preset's name, a path or a dict."""
    if not isinstance(given, Scenario):
        raise InputError(f"Give a scenario, such as antagon.Scenario(size=256, sigma=0.2), not {given!r:.60}.")
    return given


def seeded(scenario: Scenario) -> Scenario:
    """The scenario itself if it has a seed, else a copy with a fresh one, short enough to retype."""
    require_scenario(scenario)
    return scenario if scenario.seed is not None else scenario.replace(seed=secrets.randbelow(10**9))


def radius_at(scenario: Scenario, generation: int) -> float:
    """The tumor's radius. The last generation is cut short if the two radii differ by a fraction."""
    return min(round(scenario.initial_radius + generation, 2), scenario.final_radius)


def idle_options(scenario: Scenario) -> set[str]:
    """The options that belong to another geometry or another start, and so have no effect."""
    conditional = set[str]().union(*(geometry.options for geometry in GEOMETRIES.values()), *_START_OPTIONS.values())
    return conditional - set(geometry_of(scenario).options) - _START_OPTIONS[scenario.start]


def is_deterministic(scenario: Scenario) -> bool:
    """Infinite demes have no drift."""
    return deme_size_of(scenario) == math.inf


def deme_size_of(scenario: Scenario) -> float | None:
    """None where the sites are single cells."""
    return scenario.deme_size if geometry_of(scenario).has_demes else None


def value_of(scenario: Scenario, name: str) -> Any:
    """An option's value as a table shows it. None if it belongs to another geometry or start."""
    if name in ("alpha", "beta"):
        return round(getattr(scenario.rule, name), 14) + 0.0
    return scenario.generations if name == "generations" else scenario.options().get(name)


def caption(scenario: Scenario, names: Iterable[str]) -> str:
    """Such as "σ = 0.2, δ = 0.1"."""
    return equations((name, value_of(scenario, name)) for name in names)


def geometry_named(name: object) -> Geometry:
    return GEOMETRIES[checks.choice("geometry", name, list(GEOMETRIES))]


def length_of(scenario: Scenario) -> dict[str, float]:
    """The one option that says when the run ends, with its value."""
    option = geometry_of(scenario).length_option
    return {option: getattr(scenario, option)}


def cut_short_at(scenario: Scenario, generation: int) -> Scenario:
    """The scenario that ends with this generation of it."""
    if geometry_of(scenario).grows:
        return scenario.replace(final_radius=radius_at(scenario, generation))
    return scenario.replace(generations=generation)


def stays_uniform(scenario: Scenario) -> bool:
    """Whether it is a mixture from which no pattern can come, since infinite demes all begin and remain alike."""
    return is_deterministic(scenario) and scenario.start == "mixed" and 0 < scenario.fraction < 1


def refuse_unknown(names: Iterable[str]) -> None:
    for name in names:
        if name not in OPTIONS:
            if meant := _OPTIONS_BY_SYMBOL.get(name.lower()):
                raise InputError(f"There is no option {name!r}. The option with that symbol is {meant!r}.")
            [nearest] = difflib.get_close_matches(name, OPTIONS, n=1, cutoff=0)
            raise InputError(f"There is no option {name[:60]!r}. The nearest is {nearest!r}.")


def _implied_geometry(**given: object) -> str:
    implying = {
        geometry.name: name
        for geometry in GEOMETRIES.values()
        for name in geometry.implied_by
        if given.get(name) is not None
    }
    if len(implying) > 1:
        owners = ", but ".join(f"{checks.flag(name)} belongs to --geometry {owner}" for owner, name in implying.items())
        raise InputError(f"{owners}. Leave one kind out, or choose with --geometry.", *given)
    return next(iter(implying or GEOMETRIES))


def _deme_size(size: object) -> float:
    if isinstance(size, str) and size.strip().lower() in ("inf", "infinite", "infinity", "∞"):
        size = math.inf
    if not (isinstance(size, float) and size == math.inf):
        try:
            return checks.whole("deme_size", size, 1, MAX_DEME_SIZE)
        except InputError:
            raise checks.refusal("deme_size", f"a whole number from 1 to {MAX_DEME_SIZE:,}, or inf", size) from None
    return math.inf


def _migration(migration: object) -> float:
    if isinstance(migration, str) and "/" in migration:
        migration = option_number("migration", migration)
    if not 0 <= (checked := checks.number("migration", migration)) <= MAX_MIGRATION:
        refusal = checks.refusal("migration", "a number from 0 to 2/3", migration)
        fix = " Write the limit as the fraction 2/3, or stay below it with 0.666." * (checked > 0)
        raise InputError(f"{refusal}{fix}", "migration")
    return checked


def _rule(base: Rule, sigma: float | None, delta: float | None, alpha: float | None, beta: float | None) -> Rule:
    if alpha is None and beta is None:
        return Rule(base.sigma if sigma is None else sigma, base.delta if delta is None else delta)
    if sigma is not None or delta is not None:
        raise InputError(
            "--alpha and --beta are another way to give --sigma and --delta (δ = α − β, σ = −(α + β)/2). "
            "Give one pair or the other.",
            "alpha",
            "beta",
        )
    return rule_from_alpha_beta(base.alpha if alpha is None else alpha, base.beta if beta is None else beta)


def _size(size: Any) -> tuple[int, int]:
    allowed = f"N or WxH, with each side from {MIN_SIDE} to {MAX_SIDE:,} and an even height"
    sides = [size]
    if isinstance(size, str):
        sides = [int(side) if re.fullmatch(r"\s*\d{1,9}\s*", side) else side for side in re.split("[xX×]", size)]
    elif isinstance(size, Sequence):
        sides = list(size)
    try:
        width, height = (checks.whole("size", side, MIN_SIDE, MAX_SIDE) for side in sides * (1 + (len(sides) == 1)))
    except ValueError:
        raise checks.refusal("size", allowed, size) from None
    if height % 2:
        raise InputError(
            f"--size must be {allowed}, since offset rows wrap round in pairs. The height {height} is odd: "
            f"try {width}x{height + 1}.",
            "size",
        )
    return width, height


def _image(image: object, start: str, geometry: Geometry) -> str | None:
    if start == "image" and not geometry.is_lattice:
        raise InputError("An image cannot start a tumor. Use --geometry flat, or another --start.", "start", "geometry")
    if image is None:
        if start == "image":
            raise InputError("--start image needs --image, the PNG, JPEG or TIFF file to start from.", "image")
        return None
    path = os.fspath(image) if isinstance(image, os.PathLike) else image
    if not isinstance(path, str) or not path.strip() or re.search(r"[\x00\ud800-\udfff]", path):
        raise checks.refusal("image", "the path of a PNG, JPEG or TIFF file", image)
    # A stored run may come from another system, and its record must not change.
    is_absolute = PurePosixPath(path).is_absolute() or PureWindowsPath(path).is_absolute()
    return path if is_absolute else str(user_path(path).absolute())


def _radius(option: str, radius: object) -> float:
    return radius_step(checks.number(option, radius, MIN_RADIUS, MAX_RADIUS)) / STEPS_PER_DIAMETER


def _duration(geometry: Geometry, initial: float, final: float | None, generations: int | None) -> tuple[float, int]:
    """The final radius and the number of generations, from whichever of them were given."""
    if final is not None:
        final = _radius("final_radius", final)
    usual_final = min(initial + _USUAL_GROWTH, MAX_RADIUS)
    if not geometry.grows:
        generations = _USUAL_GENERATIONS if generations is None else generations
        return final or usual_final, checks.whole("generations", generations, 0, MAX_GENERATIONS)

    if generations is not None:
        generations = checks.whole("generations", generations, 0, math.ceil(MAX_RADIUS - initial))
    if final is None:
        final = _radius("final_radius", usual_final if generations is None else min(initial + generations, MAX_RADIUS))
    if final < initial:
        raise checks.refusal("final_radius", f"from --initial-radius ({initial:g}) to {MAX_RADIUS}", final)
    needed = math.ceil(round(final - initial, 2))
    if generations not in (None, needed):
        raise InputError(
            f"--generations {generations} contradicts --final-radius {final:g}: a tumor grows one diameter a "
            f"generation, so from {initial:g} that takes {needed}. Give only one of the two.",
            "generations",
            "final_radius",
        )
    return final, needed
