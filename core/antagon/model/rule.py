"""The rule: how likely a new cell is to be yellow, given its three parents."""

from dataclasses import dataclass

from antagon.errors import InputError
from antagon.model.checks import number

# Where 0 ≤ p1, p2 ≤ 1 has its corners.
SIGMA_RANGE = (-9.0, 4.5)
DELTA_RANGE = (-4.5, 4.5)

CERTAIN = 1 << 32
"""The threshold of probability 1: a 32-bit random number is always below it."""

# A pair exactly on the boundary may land a rounding error outside it.
_ROUNDING = 1e-12


@dataclass(frozen=True)
class Rule:
    """Antagonism σ (mutualism when negative) and yellow's selective advantage δ."""

    sigma: float
    delta: float

    def __post_init__(self) -> None:
        object.__setattr__(self, "sigma", number("sigma", self.sigma, *SIGMA_RANGE))
        object.__setattr__(self, "delta", number("delta", self.delta, *DELTA_RANGE))
        for name, probability in (("p1", self.p1), ("p2", self.p2)):
            if not -_ROUNDING <= probability <= 1 + _ROUNDING:
                reach = largest_advantage(self.sigma)
                raise InputError(
                    f"--sigma {self.sigma:g} with --delta {self.delta:g} gives the probability {name} = "
                    f"{probability:.4g}, outside 0 to 1. At this --sigma, --delta must be from {-reach:.6g} to "
                    f"{reach:.6g}.",
                    "sigma",
                    "delta",
                )

    @property
    def alpha(self) -> float:
        return self.delta / 2 - self.sigma

    @property
    def beta(self) -> float:
        return -self.delta / 2 - self.sigma

    @property
    def p1(self) -> float:
        """The probability that a cell with one yellow parent is yellow."""
        return 1 / 3 + self.delta / 9 - 2 * self.sigma / 27

    @property
    def p2(self) -> float:
        """The probability that a cell with two yellow parents is yellow."""
        return 2 / 3 + self.delta / 9 + 2 * self.sigma / 27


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
