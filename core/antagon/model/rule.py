"""The rule: how likely a new cell is to be of each strain, given its three parents."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, TypeAlias

from antagon.errors import InputError
from antagon.model.checks import flag, number
from antagon.model.matrices import ROUNDING, Matrix, check_mutations, check_payoffs, entry_of, square, with_entry, zeros

# Where 0 ≤ p1, p2 ≤ 1 has its corners.
SIGMA_RANGE = (-9.0, 4.5)
DELTA_RANGE = (-4.5, 4.5)

CERTAIN = 1 << 32
"""The threshold of probability 1: a 32-bit random number is always below it."""

OfTwoStrains: TypeAlias = float | Any
"""A number, or None with more than two strains."""

_SCALARS = ("sigma", "delta", "alpha", "beta")


@dataclass(frozen=True)
class Rule:
    """What neighbours add to each other's growth rates, and how daughters mutate.

    Two strains have an antagonism σ (mutualism when negative) and yellow's selective advantage δ. With more strains,
    `sigma`, `delta`, `alpha`, `beta`, `p1` and `p2` are None.
    """

    sigma: OfTwoStrains
    delta: OfTwoStrains
    payoffs: Matrix = ()
    """`payoffs[i][j]` is what a neighbour of strain j adds to the growth rate of strain i."""
    mutations: Matrix = ()
    """`mutations[i][j]` is the chance that a daughter of strain i becomes j."""

    def __post_init__(self) -> None:
        if len(self.payoffs) <= 2:
            self._check_two_strains()
        else:
            check_payoffs(self.payoffs)
        object.__setattr__(self, "payoffs", self.payoffs or _standard_payoffs(self.sigma, self.delta))
        object.__setattr__(self, "mutations", self.mutations or zeros(len(self.payoffs)))
        check_mutations(self.mutations, len(self.payoffs))

    def _check_two_strains(self) -> None:
        object.__setattr__(self, "sigma", number("sigma", self.sigma, *SIGMA_RANGE))
        object.__setattr__(self, "delta", number("delta", self.delta, *DELTA_RANGE))
        for name, probability in (("p1", self.p1), ("p2", self.p2)):
            if not -ROUNDING <= probability <= 1 + ROUNDING:
                reach = largest_advantage(self.sigma)
                raise InputError(
                    f"--sigma {self.sigma:g} with --delta {self.delta:g} gives the probability {name} = "
                    f"{probability:.4g}, outside 0 to 1. At this --sigma, --delta must be from {-reach:.6g} to "
                    f"{reach:.6g}.",
                    "sigma",
                    "delta",
                )

    @property
    def alpha(self) -> OfTwoStrains:
        return None if self.sigma is None else self.delta / 2 - self.sigma

    @property
    def beta(self) -> OfTwoStrains:
        return None if self.sigma is None else -self.delta / 2 - self.sigma

    @property
    def p1(self) -> OfTwoStrains:
        """The probability that a cell with one yellow parent is yellow, before any mutation."""
        return None if self.sigma is None else 1 / 3 + self.delta / 9 - 2 * self.sigma / 27

    @property
    def p2(self) -> OfTwoStrains:
        """The probability that a cell with two yellow parents is yellow, before any mutation."""
        return None if self.sigma is None else 2 / 3 + self.delta / 9 + 2 * self.sigma / 27


def strain_count(rule: Rule) -> int:
    return len(rule.payoffs)


def mutates(rule: Rule) -> bool:
    return any(map(any, rule.mutations))


def rule_of_matrices(payoffs: Any, mutations: Any = None) -> Rule:
    """Checked. Two strains get their σ and δ."""
    payoffs, mutations = square("payoffs", payoffs), () if mutations is None else square("mutations", mutations)
    check_payoffs(payoffs)
    if len(payoffs) > 2:
        return Rule(None, None, payoffs, mutations)
    sigma, delta = _sigma_and_delta(payoffs)
    standard = _standard_payoffs(sigma, delta)
    is_standard = all(abs(payoffs[i][j] - standard[i][j]) < ROUNDING for i in (0, 1) for j in (0, 1))
    return Rule(sigma, delta, () if is_standard else payoffs, mutations)


def rule_of_pair(rule: Rule, resident: int, mutant: int) -> Rule:
    """These two strains alone, as blue and yellow, without mutation."""
    if (strain_count(rule), resident, mutant) == (2, 0, 1):
        return Rule(rule.sigma, rule.delta, rule.payoffs)
    return rule_of_matrices([[rule.payoffs[i][j] for j in (resident, mutant)] for i in (resident, mutant)])


def is_rule_option(option: str) -> bool:
    return option in (*_SCALARS, "payoffs", "mutations") or entry_of(option) is not None


def rule_options(rule: Rule) -> dict[str, Any]:
    """The fewest options that give it."""
    is_standard = rule.sigma is not None and rule.payoffs == _standard_payoffs(rule.sigma, rule.delta)
    options: dict[str, Any] = {"sigma": rule.sigma, "delta": rule.delta}
    if not is_standard:
        options = {"payoffs": list(map(list, rule.payoffs))}
    return options | ({"mutations": list(map(list, rule.mutations))} if mutates(rule) else {})


def changed_rule(base: Rule, options: Mapping[str, Any]) -> Rule:
    """With those of these options that are not None. Single entries are set after the matrices and after σ and δ."""
    given = {name: value for name, value in options.items() if value is not None}
    scalars = {name: given[name] for name in _SCALARS if name in given}
    if "payoffs" in given:
        if scalars:
            raise InputError(
                f"payoffs stands in place of {flag(next(iter(scalars)))}. Give one or the other.", "payoffs", *scalars
            )
        rule = rule_of_matrices(given["payoffs"])
    else:
        rule = _with_scalars(base, **scalars) if scalars else base
    kept = base.mutations if strain_count(rule) == strain_count(base) else zeros(strain_count(rule))
    matrices = {
        "payoffs": rule.payoffs,
        "mutations": square("mutations", given["mutations"]) if "mutations" in given else kept,
    }
    spellings: dict[tuple[str, int, int], str] = {}
    for option, value in given.items():
        if entry := entry_of(option):
            if spellings.setdefault(entry, option) != option:
                raise InputError(f"{flag(option)} is {flag(spellings[entry])} by another name. Give one.", option)
            name, row, column = entry
            if max(row, column) >= len(matrices[name]):
                raise InputError(
                    f"{flag(option)} names strain {max(row, column)}, and the strains are numbered from 0 to "
                    f"{len(matrices[name]) - 1}.",
                    option,
                )
            limits = (0, 1) if name == "mutations" else ()
            matrices[name] = with_entry(matrices[name], row, column, number(option, value, *limits))
    if matrices["payoffs"] != rule.payoffs:
        rule = rule_of_matrices(matrices["payoffs"])
    return Rule(rule.sigma, rule.delta, rule.payoffs, matrices["mutations"])


def _with_scalars(base: Rule, **given: Any) -> Rule:
    if strain_count(base) > 2:
        raise InputError(
            f"{flag(next(iter(given)))} describes two strains, and there are {strain_count(base)}. Set an entry of "
            "payoffs instead, such as --payoff-0-1.",
            *given,
        )
    if not given.keys() & {"alpha", "beta"}:
        return Rule(given.get("sigma", base.sigma), given.get("delta", base.delta))
    if given.keys() & {"sigma", "delta"}:
        raise InputError(
            "--alpha and --beta are another way to give --sigma and --delta (δ = α − β, σ = −(α + β)/2). "
            "Give one pair or the other.",
            "alpha",
            "beta",
        )
    return rule_from_alpha_beta(**{"alpha": base.alpha, "beta": base.beta} | given)


def _standard_payoffs(sigma: float, delta: float) -> Matrix:
    return (0.0, 0.0 - sigma), (delta / 2 - sigma, delta / 2)


def _sigma_and_delta(payoffs: Matrix) -> tuple[float, float]:
    """Rounded, so that a matrix of short decimals gives the very σ and δ that it stands for."""
    (a, b), (c, d) = payoffs
    return round((a + d - b - c) / 2, 14), round(d - a + c - b, 14)


def rule_from_alpha_beta(alpha: float, beta: float) -> Rule:
    """The rule with δ = α − β and σ = −(α + β)/2."""
    alpha, beta = number("alpha", alpha), number("beta", beta)
    try:
        # Rounding makes α = −0.1, β = −0.3 the very same rule as σ = δ = 0.2.
        return Rule(round(-(alpha + beta) / 2, 15), round(alpha - beta, 15))
    except InputError:
        raise InputError(
            f"--alpha {alpha:g} with --beta {beta:g} gives a probability outside 0 to 1. "
            "Both 4α − 2β and 4β − 2α must be from −9 to 18.",
            "alpha",
            "beta",
        ) from None


def thresholds(rule: Rule) -> tuple[int, int]:
    """p1 and p2 as the engines use them."""
    return threshold(rule.p1), threshold(rule.p2)


def largest_advantage(sigma: float) -> float:
    """The greatest |δ| that keeps p1 and p2 within [0, 1] at this σ."""
    return min(3 - 2 * sigma / 3, 6 + 2 * sigma / 3)


def sigma_range(delta: float) -> tuple[float, float]:
    """The least and the greatest σ that keep p1 and p2 within [0, 1] at this δ."""
    return SIGMA_RANGE[0] + 1.5 * abs(delta), SIGMA_RANGE[1] - 1.5 * abs(delta)


def threshold(probability: float) -> int:
    """The number T, from 0 to 2^32, for which a 32-bit random number is below T with this probability."""
    return round(probability * CERTAIN)
