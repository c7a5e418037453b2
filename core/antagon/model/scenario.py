"""The description of a run. Every way of asking for one builds this value, which checks it."""

import difflib
import math
import os
import secrets
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, fields
from typing import Any, Literal, get_args

from antagon.display import html_table
from antagon.errors import InputError
from antagon.geometry import GEOMETRIES, Geometry, geometry_of
from antagon.model import checks
from antagon.model.community import (
    checked_colours,
    checked_fractions,
    checked_names,
    colour_of,
    default_colours,
    default_names,
    implied_count,
    number_among,
)
from antagon.model.limits import MAX_SEED, MAX_SIDE
from antagon.model.matrices import Matrix, entry_of, zeros
from antagon.model.options import (
    checked_deme_size,
    checked_duration,
    checked_image,
    checked_migration,
    checked_radius,
    checked_size,
    implied_geometry,
)
from antagon.model.rule import (
    OfTwoStrains,
    Rule,
    changed_rule,
    is_rule_option,
    mutates,
    rule_of_matrices,
    rule_of_pair,
    rule_options,
    strain_count,
)
from antagon.model.schedule import RuleChange, checked_tables, rule_after, scheduled_changes, table_options, tables_of
from antagon.model.strains import MUTANT, STRAINS, Strain
from antagon.model.symbols import SYMBOLS, equations

Start = Literal["mixed", "single", "disc", "stripe", "image"]

_START_OPTIONS = {
    "mixed": {"fraction", "fractions"},
    "single": set(),
    "disc": {"disc_radius"},
    "stripe": set(),
    "image": {"image"},
}
_FOR_EACH_STRAIN = ("strains", "colours", "fractions", "change")
"""Options that fit one number of strains, apart from the matrices."""
_OPTIONS_BY_SYMBOL = {sign.lower().replace("₀", "0"): name for name, sign in SYMBOLS.items()}


@dataclass(frozen=True, init=False)
class Scenario:
    """A run's geometry, rule, start and seed, checked and frozen. Lengths are in cell diameters, or spacings of demes.

    - `geometry`: "flat", "sphere", "rough" or "demes". By default a sphere if one of its radii is given, demes if
      `deme_size` or `migration` is, and otherwise flat.
    - `size`: a lattice's sides, as N, (W, H) or "WxH", with H even. 512 by default.
    - `initial_radius`, `final_radius`: a tumor's, by default 10 and the initial one + 50.
    - `packing_seed`: chooses where a tumor's cells lie.
    - `deme_size`: the individuals in a deme, a whole number or `math.inf`. 10 by default.
    - `migration`: the share of a deme that its neighbours replace in a generation, up to 2/3. 0.2 by default.
    - `sigma`, `delta`: the antagonism σ and yellow's advantage δ, both 0 by default. Or give `alpha` and `beta`, with
      δ = α − β and σ = −(α + β)/2.
    - `payoffs`: in place of those, for 2 to 8 strains. `payoffs[i][j]` is what a neighbour of strain j adds to the
      growth rate of strain i. `mutations[i][j]` is the chance that a daughter of strain i becomes j. One entry is set
      by an option such as `payoff_0_2` or `mutation_1_0`; `mutation` is from blue to yellow, `back_mutation` back.
    - `strains`, `colours`: a name and a colour for each strain. Strain 0 is blue and strain 1 yellow by default.
    - `change`: a list of dicts, each with a `generation` and options of the rule that hold from the next one on.
    - `generations`: 1000 by default on a lattice. A tumor grows by one diameter in each, so on a sphere this is
      another way to give `final_radius`.
    - `seed`: without one, each run draws its own.
    - `start`: "mixed", "single", "disc", "stripe" or "image". By default a disc if `disc_radius` is given, an image if
      `image` is, and otherwise mixed.
    - `fraction`: yellow's share of a mixed start, or `fractions`: each strain's. They are equal by default.
    - `disc_radius`: the radius of a disc, 5 by default. A disc, a stripe or a single mutant is of strain 1, among 0.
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
    sigma: OfTwoStrains
    delta: OfTwoStrains
    generations: int
    seed: int | None
    start: Start
    fraction: float
    disc_radius: float
    image: str | None
    strains: tuple[str, ...]
    colours: tuple[str, ...]
    fractions: tuple[float, ...]
    payoffs: Matrix
    mutations: Matrix
    change: tuple[Mapping[str, Any], ...]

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
        fraction: float | None = None,
        disc_radius: float | None = None,
        image: str | os.PathLike[str] | None = None,
        strains: Sequence[str] | None = None,
        colours: Sequence[str] | None = None,
        fractions: Sequence[float] | None = None,
        payoffs: Sequence[Sequence[float]] | None = None,
        mutations: Sequence[Sequence[float]] | None = None,
        change: Sequence[Mapping[str, Any]] | None = None,
        **entries: Any,
    ) -> None:
        for name in [name for name in entries if not entry_of(name)]:
            raise TypeError(f"Scenario() got an unexpected keyword argument {name!r}")
        if geometry is None:
            geometry = implied_geometry(
                initial_radius=initial_radius, final_radius=final_radius, deme_size=deme_size, migration=migration
            )
        if start is None:
            start = "image" if image is not None else "mixed" if disc_radius is None else "disc"
        shape = geometry_named(geometry)
        start = checks.choice("start", start, get_args(Start))
        count = (
            2
            if payoffs is not None
            else implied_count(mutations=mutations, strains=strains, fractions=fractions, colours=colours)
        )
        scalars = {"sigma": sigma, "delta": delta, "alpha": alpha, "beta": beta}
        rule = changed_rule(
            rule_of_matrices(zeros(count)), scalars | {"payoffs": payoffs, "mutations": mutations} | entries
        )
        shares, tables = checked_fractions(fractions, fraction, strain_count(rule)), checked_tables(change)
        for each in (rule, *(rule_after(later) for later in scheduled_changes(tables, rule))):
            shape.check_rule(each)
        initial_radius = checked_radius("initial_radius", 10 if initial_radius is None else initial_radius)
        final_radius, generations = checked_duration(shape, initial_radius, final_radius, generations)
        self.__dict__.update(
            geometry=shape.name,
            size=checked_size(512 if size is None else size),
            initial_radius=initial_radius,
            final_radius=final_radius,
            packing_seed=checks.whole("packing_seed", packing_seed, 0, MAX_SEED),
            deme_size=checked_deme_size(10 if deme_size is None else deme_size),
            migration=checked_migration(0.2 if migration is None else migration),
            sigma=rule.sigma,
            delta=rule.delta,
            generations=generations,
            seed=None if seed is None else checks.whole("seed", seed, 0, MAX_SEED),
            start=start,
            fraction=shares[MUTANT],
            disc_radius=checks.number("disc_radius", 5 if disc_radius is None else disc_radius, 0, MAX_SIDE),
            image=checked_image(image, start, shape),
            strains=checked_names(strains, strain_count(rule)),
            colours=checked_colours(colours, strain_count(rule)),
            fractions=shares,
            payoffs=rule.payoffs,
            mutations=rule.mutations,
            change=tables,
        )
        shape.check(self)

    def replace(self, **changes: Any) -> "Scenario":
        """A copy with some options changed, and whatever follows from them worked out again."""
        refuse_unknown(changes)
        rule = changed_rule(self.rule, {name: changes.pop(name) for name in list(changes) if is_rule_option(name)})
        dropped = {"fraction", *(_FOR_EACH_STRAIN if strain_count(rule) != len(self.strains) else ())}
        names = [field.name for field in fields(self) if field.name not in dropped and not is_rule_option(field.name)]
        kept = {name: getattr(self, name) for name in names} | rule_options(rule)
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
        count, of_rule = len(self.strains), rule_options(self.rule)
        usual = {"strains": default_names(count), "colours": default_colours(count), "change": ()}
        options = {}
        for name in [field.name for field in fields(self) if field.name not in idle]:
            value: Any = of_rule.get(name) if is_rule_option(name) else getattr(self, name)
            if name not in _FOR_EACH_STRAIN:
                options[name] = value
            elif value != usual.get(name):
                options[name] = list(map(table_options, value) if name == "change" else value)
        if "size" in options:
            width, height = self.size
            options["size"] = width if width == height else f"{width}x{height}"
        if options.get("deme_size") == math.inf:
            options["deme_size"] = "inf"  # JSON has no number for it
        return {name: value for name, value in options.items() if value is not None}

    def pair(self, resident: int | str, mutant: int | str) -> "Scenario":
        """Two of the strains alone, by name or number, for the theory and the studies of one clone.

        They have the first rule's payoffs, and no mutation and no change.
        """
        chosen = [strain_number(self, strain, "pair") for strain in (resident, mutant)]
        if chosen[0] == chosen[1]:
            raise InputError(f"--pair needs two different strains, not {self.strains[chosen[0]]!r} twice.", "pair")
        own = {name: [getattr(self, name)[strain] for strain in chosen] for name in ("strains", "colours")}
        first = next((rule_after(change) for change in schedule_of(self) if not change.generation), self.rule)
        shares = [self.fractions[strain] for strain in chosen]
        pair = with_rule(self.replace(change=()), rule_of_pair(first, *chosen))
        return pair.replace(fraction=shares[1] / sum(shares) if any(shares) else 0.5, **own)

    @property
    def rule(self) -> Rule:
        """The first rule: `payoffs` and `mutations`, and for two strains also σ, δ, α, β and the chances p1 and p2."""
        return Rule(self.sigma, self.delta, self.payoffs, self.mutations)

    def _repr_html_(self) -> str:
        return html_table("Scenario", [self.options()])


OPTIONS = (*(field.name for field in fields(Scenario)), "alpha", "beta", "mutation", "back_mutation")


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
    of_other_counts = {"fractions"} if len(scenario.strains) == 2 else {"fraction", "sigma", "delta"}
    return conditional - set(geometry_of(scenario).options) - _START_OPTIONS[scenario.start] | of_other_counts


def strains_of(scenario: Scenario) -> tuple[Strain, ...]:
    """Two strains that have no names of their own are the resident and the mutant."""
    roles = (
        [strain.role for strain in STRAINS] if scenario.strains == default_names(2) else [""] * len(scenario.strains)
    )
    return tuple(map(Strain, scenario.strains, map(colour_of, scenario.colours), roles))


def schedule_of(scenario: Scenario) -> list[RuleChange]:
    return scheduled_changes(scenario.change, scenario.rule)


def with_rule(scenario: Scenario, rule: Rule) -> Scenario:
    if strain_count(rule) != len(scenario.strains):
        scenario = scenario.replace(payoffs=zeros(strain_count(rule)))
    return scenario.replace(**{"mutations": rule.mutations} | rule_options(rule))


def with_changes(scenario: Scenario, changes: Sequence[RuleChange]) -> Scenario:
    """The scenario that makes these changes by itself, in place of its own. One at generation 0 sets its first rule."""
    if list(changes) == schedule_of(scenario):
        return scenario
    first, later = scenario.rule, [change for change in changes if change.generation]
    for change in changes[: len(changes) - len(later)]:
        first = rule_after(change)
    return with_rule(scenario.replace(change=()), first).replace(change=tables_of(later, first))


def is_plain_pair(scenario: Scenario) -> bool:
    """Whether it is the paper's model, which the theory and the studies of one clone describe."""
    return len(scenario.strains) == 2 and not scenario.change and not mutates(scenario.rule)


def strain_number(scenario: Scenario, strain: object, option: str = "strain") -> int:
    """From its name, or else its number."""
    return number_among(scenario.strains, strain, option)


def is_deterministic(scenario: Scenario) -> bool:
    """Infinite demes have no drift."""
    return deme_size_of(scenario) == math.inf


def deme_size_of(scenario: Scenario) -> float | None:
    """None where the sites are single cells."""
    return scenario.deme_size if geometry_of(scenario).has_demes else None


def value_of(scenario: Scenario, name: str) -> Any:
    """An option's value as a table shows it. None if it belongs to another geometry or start."""
    if entry := entry_of(name):
        return float(f"{getattr(scenario, entry[0])[entry[1]][entry[2]]:.14g}")
    if name in ("sigma", "delta") or (name == "fraction" and scenario.start == "mixed"):
        return getattr(scenario, name)
    if name in ("alpha", "beta"):
        return None if scenario.sigma is None else round(getattr(scenario.rule, name), 14) + 0.0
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
    return is_deterministic(scenario) and scenario.start == "mixed" and max(scenario.fractions) < 1


def refuse_unknown(names: Iterable[str]) -> None:
    for name in names:
        if name not in OPTIONS and not entry_of(name):
            if meant := _OPTIONS_BY_SYMBOL.get(name.lower()):
                raise InputError(f"There is no option {name!r}. The option with that symbol is {meant!r}.")
            [nearest] = difflib.get_close_matches(name, OPTIONS, n=1, cutoff=0)
            raise InputError(f"There is no option {name[:60]!r}. The nearest is {nearest!r}.")
