"""The options that describe a scenario, and how they override a file or a preset."""

import inspect
from collections.abc import Callable
from dataclasses import dataclass
from functools import wraps
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from antagon_cli.console import note

if TYPE_CHECKING:
    from antagon.model.scenario import Scenario

# All are taken as text, so that `Scenario` alone judges them and its message gives the allowed range.
_OPTIONS = {
    "preset": (
        "NAME",
        "Start from tumor, tumor-free, tumor-antagonistic, voter, coarsening, nucleation or mutualism.",
    ),
    "geometry": ("flat|sphere", "[default: sphere if a radius is given, else flat]"),
    "size": ("N|WxH", "The monolayer, in cells. The height is even.  [default: 512]"),
    "initial_radius": ("R0", "The tumor at generation 0, in cell diameters.  [default: 10]"),
    "final_radius": ("R", "The tumor at the end.  [default: R0 + 50]"),
    "packing_seed": ("N", "Which packing of the tumor's cells.  [default: 0]"),
    "sigma": ("S", "Antagonism σ; mutualism if negative.  [default: 0]"),
    "delta": ("D", "Yellow's selective advantage δ.  [default: 0]"),
    "alpha": ("A", "With --beta, in place of σ and δ: δ = α − β."),
    "beta": ("B", "With --alpha: σ = −(α + β)/2."),
    "generations": ("N", "[default: 1000 when flat; R − R0 on a sphere]"),
    "seed": ("N", "[default: drawn, and recorded]"),
    "start": ("mixed|single|disc|stripe", "Where yellow is at generation 0."),
    "fraction": ("F", "Yellow's share of a mixed start.  [default: 0.5]"),
    "disc_radius": ("R", "The radius of a disc start.  [default: 5]"),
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
        from antagon.io.presets import preset_named
        from antagon.io.scenario_file import read_options
        from antagon.model.checks import flag
        from antagon.model.scenario import Scenario, idle_options

        given = {name: as_number(text) for name, text in self.texts.items()}
        layers = [given] if self.file is None else [read_options(self.file), given]
        if self.preset is not None:
            base = preset_named(self.preset).scenario
        scenario = Scenario(**(defaults | layers.pop(0))) if base is None else base
        for layer in layers:
            scenario = scenario.replace(**layer)
        for name in sorted(idle_options(scenario) & given.keys()):
            note(f"{flag(name)} has no effect with --geometry {scenario.geometry} and --start {scenario.start}.")
        return scenario


def as_number(text: str) -> int | float | str:
    """The number that the text spells, or else the text."""
    for kind in (int, float):
        try:
            return kind(text.replace("−", "-"))
        except ValueError:
            continue
    return text


def takes_scenario(command: Callable[..., None]) -> Callable[..., None]:
    """Give a command FILE and the scenario options. It gets them as its first argument, a `ScenarioRequest`."""

    @wraps(command)
    def gather(file: Path | None = None, preset: str | None = None, **options: Any) -> None:
        texts = {name: text for name in _OPTIONS if (text := options.pop(name, None)) is not None}
        command(ScenarioRequest(file, preset, texts), **options)

    annotations: dict[str, Any] = {"file": Annotated[Path | None, typer.Argument(help="A scenario file (TOML).")]}
    for name, (metavar, explanation) in _OPTIONS.items():
        option = typer.Option("--" + name.replace("_", "-"), metavar=metavar, help=explanation)
        annotations[name] = Annotated[str | None, option]
    kind = inspect.Parameter.POSITIONAL_OR_KEYWORD
    shared = [inspect.Parameter(name, kind, default=None, annotation=hint) for name, hint in annotations.items()]
    parameters = shared + list(inspect.signature(command).parameters.values())[1:]
    gather.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    gather.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return gather
