"""What the window makes of a scenario's strains and of its schedule."""

from collections.abc import Callable, Sequence
from functools import lru_cache
from itertools import product

from antagon.model.community import LABELS, default_colours, default_names
from antagon.model.limits import MAX_STRAINS
from antagon.model.matrices import Matrix
from antagon.model.rule import Rule, mutates, rule_of_matrices, rule_options
from antagon.model.scenario import Scenario, schedule_of, with_changes, with_rule
from antagon.model.schedule import RuleChange, change_to, rule_after
from antagon.model.symbols import equations

_MAX_ENTRIES = 3


def labels_of(scenario: Scenario) -> dict[str, tuple[str, ...]]:
    return {option: getattr(scenario, option) for option in LABELS}


def is_community(scenario: Scenario) -> bool:
    """Whether σ and δ leave part of its rule unsaid."""
    return len(scenario.strains) > 2 or mutates(scenario.rule)


def with_constant_rule(scenario: Scenario, rule: Rule) -> Scenario:
    """With this rule throughout."""
    return with_rule(scenario.replace(change=()), rule)


def beginning(scenario: Scenario, changes: Sequence[RuleChange]) -> Scenario:
    """With the rule that was set by hand before the first generation, if one was."""
    if not changes or changes[0].generation or changes[0] in schedule_of(scenario):
        return scenario
    rule, later = rule_after(changes[0]), [table for table in scenario.change if table["generation"]]
    return scenario.replace(change=later, **{"mutations": rule.mutations} | rule_options(rule))


@lru_cache(maxsize=4)  # every view asks
def steered_changes(scenario: Scenario, changes: tuple[RuleChange, ...]) -> frozenset[RuleChange]:
    """Where a run departs from its schedule. A rule set before the start or after the end steers nothing."""
    departures = {*changes} ^ {*schedule_of(beginning(scenario, changes))}
    return frozenset(change for change in departures if 0 < change.generation < scenario.generations)


def effects(payoffs: Matrix) -> dict[tuple[int, int], float]:
    """By (i, j): how much faster strain i grows beside j than beside its own kind. Those of 0 are left out."""
    pairs = product(range(len(payoffs)), repeat=2)
    return {(i, j): effect for i, j in pairs if (effect := round(payoffs[i][j] - payoffs[i][i], 12))}


def without_interactions(scenario: Scenario) -> Scenario:
    """Each strain grows everywhere as it does among its own kind."""

    def indifferent(rule: Rule) -> Rule:
        return rule_of_matrices([[row[i]] * len(row) for i, row in enumerate(rule.payoffs)], rule.mutations)

    return _with_each_rule(scenario, indifferent)


def with_new_strain(scenario: Scenario) -> Scenario:
    """It neither harms nor helps, and it starts with an even share."""
    count = len(scenario.strains)
    name, colour = (
        next(label for label in (*defaults[count:], *defaults) if label not in taken)
        for defaults, taken in (
            (default_names(MAX_STRAINS), scenario.strains),
            (default_colours(MAX_STRAINS), scenario.colours),
        )
    )
    return _with_strains(scenario, range(count + 1)).replace(
        strains=(*scenario.strains, name),
        colours=(*scenario.colours, colour),
        fractions=shares_with((*scenario.fractions, 0), count, 1 / (count + 1)),
    )


def without_strain(scenario: Scenario, strain: int) -> Scenario:
    kept = [other for other in range(len(scenario.strains)) if other != strain]
    lists = labels_of(scenario) | {"fractions": shares_with(scenario.fractions, strain, 0)}
    return _with_strains(scenario, kept).replace(
        **{option: [entries[other] for other in kept] for option, entries in lists.items()}
    )


def shares_with(shares: Sequence[float], strain: int, share: float) -> list[float]:
    """The other strains divide the rest in proportion, or evenly if they had nothing."""
    others = [0 if other == strain else old for other, old in enumerate(shares)]
    others = others if any(others) else [other != strain for other in range(len(shares))]
    return [share if other == strain else (1 - share) * old / sum(others) for other, old in enumerate(others)]


def differences(name: str, matrix: Matrix, other: Matrix) -> list[str]:
    """In brief, the entries of a "payoff" or "mutation" matrix that are not the other's."""
    pairs = product(range(len(matrix)), repeat=2)
    entries = [(f"{name}_{i}_{j}", matrix[i][j]) for i, j in pairs if matrix[i][j] != other[i][j]]
    if len(entries) > _MAX_ENTRIES:
        return [equations(entries[:1]), f"{len(entries) - 1} more {name}s"]
    return [equations([entry]) for entry in entries]


def _with_strains(scenario: Scenario, strains: Sequence[int]) -> Scenario:
    """With these rows and columns of every matrix. To each strain, one beyond the last is like its own kind."""
    count = len(scenario.strains)

    def cut(matrix: Matrix) -> list[list[float]]:
        return [[matrix[i][j if j < count else i] if i < count else 0 for j in strains] for i in strains]

    return _with_each_rule(scenario, lambda rule: rule_of_matrices(cut(rule.payoffs), cut(rule.mutations)))


def _with_each_rule(scenario: Scenario, altered: Callable[[Rule], Rule]) -> Scenario:
    changes = [change_to(altered(rule_after(change)), change.generation) for change in schedule_of(scenario)]
    return with_changes(with_constant_rule(scenario, altered(scenario.rule)), changes)
