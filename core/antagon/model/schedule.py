"""Changes of the rule: those that a run records, and the tables in which a scenario sets them out beforehand."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import product
from typing import Any

from antagon.errors import InputError
from antagon.model import checks
from antagon.model.limits import MAX_GENERATIONS
from antagon.model.matrices import Matrix, as_list, square
from antagon.model.rule import OfTwoStrains, Rule, changed_rule, is_rule_option, rule_options, strain_count


@dataclass(frozen=True)
class RuleChange:
    """The rule was changed at `generation`, and made the generations after it."""

    generation: int
    sigma: OfTwoStrains
    delta: OfTwoStrains
    payoffs: Matrix = ()
    mutations: Matrix = ()

    def __post_init__(self) -> None:
        object.__setattr__(self, "payoffs", self._rule.payoffs)
        object.__setattr__(self, "mutations", self._rule.mutations)

    @cached_property
    def _rule(self) -> Rule:
        return Rule(self.sigma, self.delta, self.payoffs, self.mutations)


def rule_after(change: RuleChange) -> Rule:
    return change._rule


def change_to(rule: Rule, generation: int) -> RuleChange:
    return RuleChange(generation, rule.sigma, rule.delta, rule.payoffs, rule.mutations)


@dataclass(frozen=True)
class ChangeTable(Mapping[str, Any]):
    """One `[[change]]`, as it was given. What it leaves out follows the rule before it, even if that is swept."""

    _items: tuple[tuple[str, Any], ...]

    def __getitem__(self, option: str) -> Any:
        return dict(self._items)[option]

    def __iter__(self) -> Iterator[str]:
        return iter(dict(self._items))

    def __len__(self) -> int:
        return len(self._items)

    def __repr__(self) -> str:
        return repr(table_options(self))


def table_options(table: Mapping[str, Any]) -> dict[str, Any]:
    """As a file or JSON holds it."""
    return {name: list(map(list, value)) if isinstance(value, tuple) else value for name, value in table.items()}


def checked_tables(given: Any) -> tuple[ChangeTable, ...]:
    if (entries := as_list(() if given is None else given)) is None:
        raise checks.refusal("change", 'a list of tables, such as [{"generation": 100, "delta": 0.1}]', given)
    tables: list[ChangeTable] = []
    for number, entry in enumerate(entries, 1):
        try:
            tables.append(_table(entry, tables[-1]["generation"] if tables else -1))
        except InputError as error:
            raise _in_change(number, error) from None
    return tuple(tables)


def scheduled_changes(tables: Sequence[Mapping[str, Any]], rule: Rule, after: int = -1) -> list[RuleChange]:
    """Those after this generation, in a run whose rule is then `rule`."""
    changes = []
    for number, table in enumerate(tables, 1):
        if table["generation"] > after:
            try:
                count, rule = strain_count(rule), changed_rule(rule, table)
                if strain_count(rule) != count:
                    raise InputError(f"payoffs has {strain_count(rule)} rows, and there are {count} strains.")
            except InputError as error:
                raise _in_change(number, error) from None
            changes.append(change_to(rule, table["generation"]))
    return changes


def tables_of(changes: Sequence[RuleChange], first: Rule) -> list[dict[str, Any]]:
    """The tables that make these changes to a run that begins with `first`."""
    rules = [first, *(rule_after(change) for change in changes)]
    return [
        {"generation": change.generation} | differences
        for before, change in zip(rules, changes, strict=False)
        if (differences := _differences(before, rule_after(change)))
    ]


def _differences(before: Rule, after: Rule) -> dict[str, Any]:
    """Only what moved, so that a sweep of any other option holds for the whole run."""
    old, new = rule_options(before), rule_options(after)
    moved: dict[str, Any] = {
        name: new[name] for name in ("sigma", "delta") if name in new and new[name] != old.get(name)
    }
    for name in ("mutations",) if "sigma" in new else ("payoffs", "mutations"):
        for i, j in product(range(strain_count(after)), repeat=2):
            if (entry := getattr(after, name)[i][j]) != getattr(before, name)[i][j]:
                moved[f"{name[:-1]}_{i}_{j}"] = entry
    return moved


def _table(entry: Any, previous: int) -> ChangeTable:
    if not isinstance(entry, Mapping) or "generation" not in entry or len(entry) < 2:
        raise InputError("It needs a generation, and what changes then: sigma, delta, payoffs or mutations.")
    generation = checks.whole("generation", entry["generation"], 0, MAX_GENERATIONS)
    if generation <= previous:
        raise InputError(
            f"Its generation {generation:,} does not come after {previous:,}, that of the one before. Put the changes "
            "in order, one to a generation."
        )
    items: list[tuple[str, Any]] = [("generation", generation)]
    for name, value in entry.items():
        if name != "generation":
            if not is_rule_option(str(name)):
                raise InputError(
                    f"Only the rule can change during a run, and {name!r:.40} is no part of it. In a file, put the "
                    "other options above the first [[change]]."
                )
            items.append(
                (name, square(name, value) if name in ("payoffs", "mutations") else checks.number(name, value))
            )
    return ChangeTable((items[0], *sorted(items[1:])))


def _in_change(number: int, error: InputError) -> InputError:
    return InputError(f"In change {number}: {str(error).replace('--', '')}", "change")
