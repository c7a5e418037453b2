"""The list of figures. Each has a module of its name, whose `draw` saves it and returns its findings."""

from dataclasses import dataclass
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING

from antagon_cli.paper.findings import Findings

if TYPE_CHECKING:
    from antagon_cli.paper.laboratory import Laboratory


@dataclass(frozen=True)
class Chapter:
    name: str
    title: str
    source: str = ""
    """The paper's figure. Empty for one that goes beyond the paper."""

    def draw(self, laboratory: "Laboratory", stem: Path) -> Findings:
        findings: Findings = import_module(f"{__name__}.{self.name.replace('-', '_')}").draw(laboratory, stem)
        return findings


CHAPTERS = (
    Chapter("phase-diagram", "The phase diagram", "Fig. 1"),
    Chapter("nucleation", "Nucleation", "Fig. 2"),
    Chapter("droplet", "The potential and the critical droplet", "Fig. 3"),
    Chapter("zone", "The structure factor in the Brillouin zone", "Fig. 4"),
    Chapter("tails", "Tails of the structure factor", "Fig. 5"),
    Chapter("coarsening", "Coarsening laws", "Fig. 6"),
    Chapter("survival", "Survival in a monolayer", "Fig. 7"),
    Chapter("tumors", "Two tumors", "Fig. 8"),
    Chapter("sphere-survival", "Survival on a tumor", "Fig. 9"),
    Chapter("sphere-theory", "Survival on a tumor, against theory", "Fig. 10"),
    Chapter("motility", "Motile cells"),
    Chapter("rare-survival", "One mutant in a trillion"),
    Chapter("times", "Times to extinction, nucleation and fixation"),
    Chapter("large-tumors", "Larger tumors"),
)
