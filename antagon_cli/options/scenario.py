"""The options that describe a scenario, and how they override a file or a preset."""

import inspect
from collections.abc import Callable, Collection
from dataclasses import dataclass
from functools import wraps
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from antagon.errors import InputError
from antagon.geometry import GEOMETRIES, geometry_of
from antagon.model.matrices import entry_of
from antagon.model.numerals import as_number
from antagon_cli.console import note
from antagon_cli.options.common import with_parameters
from antagon_cli.options.community import ENTRY, refuse_same_entry, typed_list

if TYPE_CHECKING:
    from antagon.model.scenario import Scenario
    from antagon.studies.sweep import Grid

GEOMETRY_HELP = (
    "|".join(GEOMETRIES),
    "A rough tumor is shaped by its strains.  [default: sphere or demes if an option of theirs is given, else flat]",
)
# All are taken as text, so that `Scenario` alone judges them and its message gives the allowed range.
_OPTIONS = {
    "preset": (
        "NAME",
        "Start from tumor, tumor-free, tumor-antagonistic, voter, coarsening, nucleation, mutualism, "
        "critical-nucleus, motility, killer, cycle, spirals, mutants, drivers, drug, meltdown, bulges or grooves.",
    ),
    "geometry": GEOMETRY_HELP,
    "size": ("N|WxH", "The lattice, in cells or demes. The height is even.  [default: 512]"),
    "initial_radius": ("R0", "The tumor at generation 0, in cell diameters.  [default: 10]"),
    "final_radius": ("R", "The tumor at the end.  [default: R0 + 50]"),
    "packing_seed": ("N", "Which packing of a sphere's cells.  [default: 0]"),
    "deme_size": ("N|inf", "Individuals in each well-mixed deme. With inf there is no genetic drift.  [default: 10]"),
    "migration": ("M", "The share of a deme that its neighbours replace in a generation, 0 to 2/3.  [default: 0.2]"),
    "sigma": ("S", "Antagonism σ; mutualism if negative.  [default: 0]"),
    "delta": ("D", "Yellow's selective advantage δ.  [default: 0]"),
    "alpha": ("A", "With --beta, in place of σ and δ: δ = α − β."),
    "beta": ("B", "With --alpha: σ = −(α + β)/2."),
    "payoffs": (
        "MATRIX",
        "For 2 to 8 strains, in place of σ and δ, such as '[[0,-0.2],[-0.1,0.1]]': what a neighbour of strain J "
        "(column) adds to the growth rate of strain I (row). --payoff-I-J X sets one entry, counted from 0.",
    ),
    "mutations": ("MATRIX", "The chance that a daughter of strain I becomes J. --mutation-I-J X sets one entry."),
    "mutation": ("MU", "The chance that a blue daughter turns yellow.  [default: 0]"),
    "back_mutation": ("MU", "The chance that a yellow daughter turns blue.  [default: 0]"),
    "change": ("JSON", """A file's [[change]] tables, such as '[{"generation":100,"delta":0.1}]'."""),
    "strains": ("A,B,...", "The strains' names.  [default: their colours]"),
    "colours": ("A,B,...", "Their colours, such as 'blue,#e69f00'."),
    "generations": ("N", "How long the run lasts.  [default: 1000; R − R0 for a tumor]"),
    "seed": ("N", "The same seed gives the same result.  [default: drawn, and recorded]"),
    "start": ("mixed|single|disc|stripe|image", "Where yellow is at generation 0."),
    "fraction": ("F", "Yellow's share of a mixed start.  [default: 0.5]"),
    "fractions": ("F,F,...", "Each strain's share of a mixed start.  [default: equal]"),
    "disc_radius": ("R", "The radius of a disc start.  [default: 5]"),
    "image": ("FILE", "A PNG, JPEG or TIFF picture to start a lattice from."),
}


@dataclass(frozen=True)
class ScenarioRequest:
    """What the command line says of the scenario, not yet checked."""

    file: Path | None
    preset: str | None
    texts: dict[str, str]

    @property
    def is_empty(self) -> bool:
        return self.file is None and self.preset is None and not self.texts

    def scenario(self, base: "Scenario | None" = None, **defaults: Any) -> "Scenario":
        """The options over the file, over the preset or else `base`. `defaults` fill what none of them sets."""
        first, layers = self._base(base), self.layers()
        scenario = _layered(first, defaults, layers)
        self._note_unused(scenario, first, layers)
        if base is None:
            _note_image(scenario)
            _note_uniform([scenario])
        return scenario

    def grid(self, **defaults: Any) -> "Grid":
        """Like `scenario`, where options may be lists or ranges. Every point is checked."""
        from antagon.studies.sweep.grid import SCALARS, Grid, refuse_lost_matrix, swept_among

        base, layers = self._base(None), self.layers()
        if self.file is not None:
            layers[0] = _not_overridden(*layers)
        axes = {name: value for layer in layers for name, value in swept_among(layer).items()}
        if isinstance(size := axes.get("size"), list) and len(size) == 2 and all(type(side) is int for side in size):
            note(f'size = {size} is taken as two square lattices. For one, write size = "{size[0]}x{size[1]}".')

        def build(**values: Any) -> "Scenario":
            filled = [{name: values.get(name, value) for name, value in layer.items()} for layer in layers]
            return _layered(base, defaults, filled)

        grid = Grid.spanning(axes, build)
        if geometry_of(grid.points[0]).is_rough and axes.keys() & SCALARS:
            # The points no longer show a matrix that σ or δ has replaced.
            first = {name: values[0] for name, values in grid.axes.items()}
            unswept = [
                {name: first.get(name, layer[name]) for name in layer if name not in SCALARS} for layer in layers
            ]
            refuse_lost_matrix(_layered(base, defaults, unswept), axes)
        self._note_unused(grid.points[0], base, layers)
        _note_image(grid.points[0])
        _note_uniform(grid.points)
        return grid

    def layers(self) -> list[dict[str, Any]]:
        """What the file sets, if there is one, and then what the command line does."""
        from antagon.io.scenario.file import read_options

        refuse_same_entry(list(self.texts))
        given = {name: _typed_value(name, text) for name, text in self.texts.items()}
        return [given] if self.file is None else [read_options(self.file), given]

    def _base(self, otherwise: "Scenario | None") -> "Scenario | None":
        from antagon.io.scenario.presets import preset_named

        return otherwise if self.preset is None else preset_named(self.preset).scenario

    def _note_unused(self, scenario: "Scenario", base: "Scenario | None", layers: list[dict[str, Any]]) -> None:
        from antagon.model.checks import flag
        from antagon.model.rule import mutates
        from antagon.model.scenario import idle_options

        shares = {"fraction", "fractions"} if scenario.start == "mixed" else set()  # either sets the other
        for name in sorted((idle_options(scenario) - shares) & self.texts.keys()):
            note(f"{flag(name)} has no effect with --geometry {scenario.geometry} and --start {scenario.start}.")
        schedules = [base.change if base else (), *(layer["change"] for layer in layers if "change" in layer)]
        if schedules[-1] and not scenario.change:
            note("The scheduled changes are left out, since they were for another number of strains.")
        fitted = {name for layer in [base.options() if base else {}, *layers] for name in layer} & {
            "mutations",
            "mutation",
            "back_mutation",
        }
        if fitted and "payoffs" in self.texts and not mutates(scenario.rule) and not fitted & self.texts.keys():
            note("The mutations are left out, since they were for another number of strains.")


def _typed_value(name: str, text: str) -> Any:
    from antagon.io.scenario.values import LIST_OPTIONS

    return typed_list(name, text) if name in LIST_OPTIONS else text if name == "image" else as_number(text)


def _layered(base: "Scenario | None", defaults: dict[str, Any], layers: list[dict[str, Any]]) -> "Scenario":
    from antagon.model.scenario import Scenario

    scenario = Scenario(**(defaults | layers[0])) if base is None else base.replace(**layers[0])
    for layer in filter(None, layers[1:]):
        scenario = scenario.replace(**layer)
    is_sized = base is not None or any("size" in layer for layer in (defaults, *layers))
    if scenario.start == "image" and scenario.image is not None and not is_sized:
        from antagon.io.images.start import fitting_size

        scenario = scenario.replace(size=fitting_size(scenario.image, max(scenario.size)))
    return scenario


def _note_image(scenario: "Scenario") -> None:
    """Also refuses an image that cannot be used, before anything is written."""
    if scenario.start == "image" and scenario.image is not None:
        from antagon.io.images.start import classified_image

        found = classified_image(scenario.image)
        third = f", and strain 2 on {found.third}" if found.third and len(scenario.strains) > 2 else ""
        note(f"Yellow starts on {found.yellow} of the image{third}. All else is blue, background and margins too.")
        if found.notes:
            note("The image may need choices of yours. See `antagon analyze`, whose classes.png can be the --image.")


def _note_uniform(scenarios: "list[Scenario]") -> None:
    from antagon.model.scenario import stays_uniform

    if any(map(stays_uniform, scenarios)):
        note(
            "With --deme-size inf a mixed start is the same in every deme, and stays so: no pattern will form. "
            "For one, use --start disc, stripe or image, or a finite --deme-size."
        )


def _not_overridden(filed: dict[str, Any], given: dict[str, Any]) -> dict[str, Any]:
    """A file's options, less the lists that the command line replaces, by name or by saying the same another way."""
    from antagon.studies.sweep.grid import SCALARS, swept_among

    swept = swept_among(filed).keys()
    dropped = swept & given.keys()
    whole = given.keys() | ({"payoffs"} if given.keys() & SCALARS else set())
    for name in swept:
        if entry := entry_of(name):
            is_replaced = entry[0] in whole or entry in map(entry_of, given)
        else:
            is_replaced = name in SCALARS and "payoffs" in given
        dropped |= {name} if is_replaced else set()
    rivals = [({"sigma", "delta"}, {"alpha", "beta"}), ({"final_radius"}, {"generations"})]
    for ours, theirs in [*rivals, *(pair[::-1] for pair in rivals)]:
        if swept & ours and theirs <= given.keys():
            dropped |= ours
        elif swept & ours and theirs & given.keys():
            raise InputError("The file sweeps one of σ, δ and α, β, and the options give the other pair. Keep to one.")
    kept = {name: value for name, value in filed.items() if name not in dropped}
    # Such an option may be what makes the file a sphere or demes, or its start a disc.
    implying = dropped & given.keys() & {"disc_radius"}.union(*(each.implied_by for each in GEOMETRIES.values()))
    return kept | {name: given[name] for name in implying}


def takes_scenario(
    command: Callable[..., None], only: Collection[str] = _OPTIONS.keys(), /, **own: tuple[str, str] | None
) -> Callable[..., None]:
    """Give a command FILE and the scenario options. It gets them as its first argument, a `ScenarioRequest`.

    `own` has the metavar and help of an option that means something else to this command, or None to hide it.
    Single entries of the matrices come from `CommandWithEntries`.
    """

    @wraps(command)
    def gather(
        file: Path | None = None, preset: str | None = None, entry: list[str] | None = None, **options: Any
    ) -> None:
        texts = {name: text for name in _OPTIONS if (text := options.pop(name, None)) is not None}
        texts |= dict(sorted(dict(given.partition("=")[::2] for given in entry or ()).items()))
        command(ScenarioRequest(file, preset, texts), **options)

    annotations: dict[str, Any] = {
        "file": Annotated[Path | None, typer.Argument(help="A scenario file (TOML); for gui, also a stored run.")]
    }
    for name, shown in ({name: _OPTIONS[name] for name in only} | own).items():
        metavar, explanation = shown or _OPTIONS[name]
        option = typer.Option("--" + name.replace("_", "-"), metavar=metavar, help=explanation, hidden=shown is None)
        annotations[name] = Annotated[str | None, option]
    annotations["entry"] = Annotated[list[str] | None, typer.Option(ENTRY, hidden=True)]
    kind = inspect.Parameter.POSITIONAL_OR_KEYWORD
    shared = [inspect.Parameter(name, kind, default=None, annotation=hint) for name, hint in annotations.items()]
    return with_parameters(gather, shared + list(inspect.signature(command).parameters.values())[1:])
