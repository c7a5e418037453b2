"""The options that hold lists, the single entries of a matrix, and the choice of a pair of strains."""

import json
import re
from contextlib import suppress
from typing import TYPE_CHECKING, Annotated, Any

import typer
from typer.core import TyperCommand

from antagon.errors import InputError
from antagon.model.checks import flag, refusal
from antagon_cli.console import note

if TYPE_CHECKING:
    from antagon.model.scenario import Scenario
    from antagon.studies.sweep import Grid

Pair = Annotated[
    str | None,
    typer.Option(
        metavar="A,B",
        help="Take only the resident A and the mutant B, by name or number, without mutation or scheduled changes.",
    ),
]


ENTRY = "--entry"


class CommandWithEntries(TyperCommand):
    """Passes --payoff-0-2 X on as --entry payoff_0_2=X: one hidden option stands for all 128 entries."""

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        if not any(ENTRY in parameter.opts for parameter in self.params):
            return super().parse_args(ctx, args)
        words, passed = iter(args), []
        for word in words:
            if found := re.fullmatch(r"--((?:payoff|mutation)-[0-9]-[0-9])(?:=(.*))?", word):
                passed += [ENTRY, f"{found[1].replace('-', '_')}={next(words, '') if found[2] is None else found[2]}"]
            else:
                passed.append(word)
        return super().parse_args(ctx, passed)


def typed_list(name: str, text: str) -> Any:
    """JSON, as "Copy as command" writes it, or else as a file has it."""
    from antagon.io.scenario.values import list_value

    with suppress(ValueError, RecursionError):
        if isinstance(entries := json.loads(text), list):
            return entries
    return list_value(name, text)


def refuse_same_entry(names: list[str]) -> None:
    """--mutation and --back-mutation have a second spelling."""
    for spellings in (("mutation", "mutation_0_1"), ("back_mutation", "mutation_1_0")):
        if {*spellings} <= {*names}:
            raise InputError(f"{' and '.join(map(flag, spellings))} are the same entry. Give one of them.", *spellings)


def paired(grid: "Grid", pair: str | None) -> "Grid":
    """The grid of the two strains that --pair chooses. Without it, anything but a plain pair is refused."""
    from antagon.studies.sweep.grid import option_of_pair
    from antagon.theory.pairs import require_plain_pair

    if pair is None:
        for point in grid.points:
            require_plain_pair(point)
        return grid
    chosen = _chosen(grid.points[0], pair)
    of_pair = grid.pair(*chosen)
    _note_pair(grid.points[0], *chosen)
    for name in grid.axes:
        if (renamed := option_of_pair(name, *chosen)) != name:
            note(f"The results number the pair 0 and 1, so they give {flag(name)} as {renamed}.")
    return of_pair


def pair_of(scenario: "Scenario", pair: str | None) -> "Scenario":
    """`paired`, for one scenario."""
    from antagon.theory.pairs import require_plain_pair

    if pair is None:
        return require_plain_pair(scenario)
    chosen = _chosen(scenario, pair)
    alone = scenario.pair(*chosen)
    _note_pair(scenario, *chosen)
    return alone


def _chosen(scenario: "Scenario", pair: str) -> tuple[int, int]:
    from antagon.model.scenario import strain_number

    words = typed_list("strains", pair)
    if len(words) != 2:
        raise refusal("pair", "the resident and the mutant, by name or number, with a comma between them", pair)
    return strain_number(scenario, words[0], "pair"), strain_number(scenario, words[1], "pair")


def _note_pair(scenario: "Scenario", resident: int, mutant: int) -> None:
    from antagon.model.rule import mutates

    names = scenario.strains
    left_out = [f"the strain {name!r}" for number, name in enumerate(names) if number not in (resident, mutant)]
    left_out += ["mutation"] * mutates(scenario.rule) + ["the scheduled changes"] * bool(scenario.change)
    note(
        f"The resident is {names[resident]!r} and the mutant {names[mutant]!r}, whose advantage is δ. "
        f"Left out: {', '.join(left_out) or 'nothing'}."
    )
