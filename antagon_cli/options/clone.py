"""What the commands that follow one clone make of the scenario options."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Annotated

import typer

from antagon.geometry import geometry_of
from antagon.model.numerals import as_number
from antagon_cli.console import note
from antagon_cli.options.scenario import ScenarioRequest, takes_scenario

if TYPE_CHECKING:
    from antagon.studies.sweep import Grid

MaxGenerations = Annotated[
    str | None, typer.Option(metavar="N", help="Runs still open by then are undecided.  [default: 100000]")
]


def takes_clone(size_help: str) -> Callable[[Callable[..., None]], Callable[..., None]]:
    """`takes_scenario`, with the help that is true of such a command."""
    return partial(
        takes_scenario,
        size=("N|WxH", size_help),
        generations=("N", "On a lattice, stands in for --max-generations. On a sphere, R − R0."),
        start=("single|disc", "One yellow cell, or a disc of them.  [default: single; disc with --disc-radius]"),
        fraction=None,
        fractions=None,
        colours=None,
        mutations=None,
        mutation=None,
        back_mutation=None,
        change=None,
        image=None,
    )


def with_mutant_start(request: ScenarioRequest) -> ScenarioRequest:
    """The start is one cell, whatever a preset has, unless the file or the options name another."""
    from antagon.studies.survival.point import check_start

    start = None
    for layer in request.layers():
        start = layer.get("start", "disc" if "disc_radius" in layer else "image" if "image" in layer else start)
    if start is None:
        return replace(request, texts=request.texts | {"start": "single"})
    check_start(str(start).strip().lower())
    return request


def is_given_once(name: str, request: ScenarioRequest, grid: "Grid") -> bool:
    """Whether the file or the options set it, and not as a list."""
    return name not in grid.axes and any(name in layer for layer in request.layers())


def generation_limit(request: ScenarioRequest, grid: "Grid", max_generations: str | None) -> int:
    """--max-generations, or else on a lattice --generations."""
    from antagon.studies.survival import Criterion

    first = grid.points[0]
    has_generations = not geometry_of(first).grows and is_given_once("generations", request, grid)
    if max_generations is None:
        if not has_generations:
            return Criterion.max_generations
        note(f"--generations {first.generations} is taken as --max-generations: runs still open then are undecided.")
        return first.generations
    limit = Criterion(max_generations=as_number(max_generations)).max_generations  # type: ignore[arg-type]
    if has_generations and first.generations != limit:
        note(f"--generations has no effect: --max-generations {limit} sets the limit.")
    return limit
