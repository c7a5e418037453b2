"""The theory and the studies of one clone describe two strains under one rule, without mutation."""

from antagon.errors import InputError
from antagon.model.rule import mutates
from antagon.model.scenario import Scenario, is_plain_pair, require_scenario


def require_plain_pair(scenario: Scenario) -> Scenario:
    """Refuses any other scenario, with every reason."""
    if is_plain_pair(require_scenario(scenario)):
        return scenario
    count = len(scenario.strains)
    reasons = {
        f"There are {count} strains, and this needs a pair: a resident and a mutant.": count > 2,
        "Mutation makes a clone's survival meaningless: it makes new mutants, or turns the clone's own cells into "
        "others.": mutates(scenario.rule),
        "A schedule of changes has no one rule to study.": bool(scenario.change),
    }
    raise InputError(
        " ".join(reason for reason, holds in reasons.items() if holds)
        + " To take two strains alone, under the first rule and without mutation, give --pair RESIDENT,MUTANT, such as "
        "--pair 0,1. In Python, use scenario.pair(0, 1).",
        "pair",
    )
