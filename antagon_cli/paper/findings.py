"""What a figure finds: its table, and the paper's claims with our measurements."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from antagon.analysis.measured import Measured


@dataclass(frozen=True)
class Claim:
    statement: str
    quantity: str
    """What we measure to test it."""
    published: str
    """What the paper gives or implies for that quantity."""
    measured: "Measured[float]"


@dataclass(frozen=True)
class Findings:
    caption: str
    rows: list[dict[str, Any]]
    """The figure's numbers. A row leaves out the columns that it does not have."""
    claims: list[Claim]
