"""The list of figures. Each has a module of its name, whose `draw` saves it and returns its findings."""

from dataclasses import dataclass
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING

from antagon_cli.paper.findings import Findings

if TYPE_CHECKING:
    from antagon_cli.paper.simulations import Simulations


@dataclass(frozen=True)
class Figure:
    name: str
    title: str
    source: str = ""
    """The paper's figure. Empty for one that goes beyond the paper."""
    needs_trees: bool = False
    """Whether it needs the extra `ancestry`."""

    def draw(self, simulations: "Simulations", stem: Path) -> Findings:
        findings: Findings = import_module(f"{__name__}.{self.name.replace('-', '_')}").draw(simulations, stem)
        return findings


FIGURES = (
    Figure("phase-diagram", "The phase diagram", "Fig. 1"),
    Figure("nucleation", "Nucleation", "Fig. 2"),
    Figure("droplet", "The potential and the critical droplet", "Fig. 3"),
    Figure("zone", "The structure factor in the Brillouin zone", "Fig. 4"),
    Figure("tails", "Tails of the structure factor", "Fig. 5"),
    Figure("coarsening", "Coarsening laws", "Fig. 6"),
    Figure("survival", "Survival in a monolayer", "Fig. 7"),
    Figure("tumors", "Two tumors", "Fig. 8"),
    Figure("sphere-survival", "Survival on a tumor", "Fig. 9"),
    Figure("sphere-theory", "Survival on a tumor, against theory", "Fig. 10"),
    Figure("motility", "Motile cells"),
    Figure("rare-survival", "One mutant in a trillion"),
    Figure("times", "Times to extinction, nucleation and fixation"),
    Figure("large-tumors", "Larger tumors"),
    Figure("meltdown", "Mutational meltdown"),
    Figure("spontaneous", "Spontaneous nucleation"),
    Figure("rough", "Survival on a rough tumor"),
    Figure("biopsies", "What biopsies show of antagonism", needs_trees=True),
)
