"""A biopsy's tables, and its tree and genotypes as other programs read them."""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any, TextIO

import numpy as np

from antagon.io.capacity import require_disk
from antagon.io.outputs import export_write
from antagon.io.tables.writer import write_table
from antagon.model.frame import strains_in
from antagon.progress import Progress, silent
from antagon.studies.biopsy.regions import positions_of
from antagon.studies.biopsy.study import CAVEAT, Biopsy

FILES = ("cells.csv", "samples.trees", "samples.nwk", "samples.vcf", "vaf.csv")

_BYTES_PER_PASSENGER, _BYTES_PER_GENOTYPE, _BYTES_PER_FREQUENCY = 120, 2, 40


def write_files(biopsy: Biopsy, folder: Path, progress: Progress = silent) -> None:
    each = _BYTES_PER_PASSENGER + _BYTES_PER_GENOTYPE * biopsy.cells.size + _BYTES_PER_FREQUENCY * len(biopsy.cells)
    subject = f"Writing {biopsy.tree.num_sites:,} passengers of {biopsy.cells.size:,} cells"
    require_disk(each * biopsy.tree.num_sites, folder, subject, "Give a lower --passenger-rate, or fewer --cells.")
    with export_write(folder / "samples.vcf") as path, path.open("w", encoding="utf-8", newline="") as file:
        _write_vcf(biopsy, file, progress)
    columns = ("position", "region", "cells", "carriers", "frequency", "depth", "reads", "vaf")
    write_table(folder / "vaf.csv", columns, _frequency_rows(biopsy, progress))
    _write_cells(biopsy, folder / "cells.csv")
    with export_write(folder / "samples.trees") as path:
        biopsy.tree.dump(path)
    with export_write(folder / "samples.nwk") as path:
        path.write_text(_newick(biopsy), encoding="utf-8", newline="")


def _write_cells(biopsy: Biopsy, path: Path) -> None:
    tree, cells, strains = biopsy.tree.first(), biopsy.cells.ravel(), strains_in(biopsy.frame)
    founders = {sample: root for root in tree.roots for sample in tree.samples(root)}
    positions, numbers = positions_of(biopsy.frame, cells), biopsy.strains.ravel()

    def row(node: int, name: str) -> tuple[Any, ...]:
        region, founder = node // biopsy.cells.shape[1] + 1, founders[node]
        divisions = round(tree.time(founder) - tree.time(node))
        return name, node, region, cells[node], *positions[node], strains[numbers[node]].name, founder, divisions

    columns = ("sample", "node", "region", "cell", *"xyz"[: positions.shape[1]], "strain", "founder", "divisions")
    write_table(path, columns, (row(node, name) for node, name in enumerate(biopsy.names)))


def _frequency_rows(biopsy: Biopsy, progress: Progress) -> Iterator[tuple[Any, ...]]:
    cells, vaf = biopsy.cells.shape[1], biopsy.vaf
    for site in range(biopsy.tree.num_sites):
        progress("Writing vaf.csv", site, biopsy.tree.num_sites)
        for region, carriers in enumerate(biopsy.carriers[:, site].tolist()):
            reads = None if biopsy.reads is None else biopsy.reads[region, site]
            yield site + 1, region + 1, cells, carriers, carriers / cells, biopsy.depth, reads, vaf[region, site]


def _newick(biopsy: Biopsy) -> str:
    """tskit writes a tree for each founder. Its own labels are kept until last, since with others it recurses."""
    tree, names = biopsy.tree.first(), biopsy.names
    text = ",".join(tree.as_newick(root=root, precision=0).removesuffix(";") + ":0" for root in sorted(tree.roots))
    # A sample that is another's ancestor becomes a tip beside her descendants, since most programs see only tips.
    text = re.sub(r"\)(n\d+)", r",\1:0)", text)
    return "(" + re.sub(r"n(\d+)", lambda label: names[int(label[1])], text) + ");\n"


def _write_vcf(biopsy: Biopsy, file: TextIO, progress: Progress) -> None:
    quoted = [re.sub(r'(["\\])', r"\\\1", strain.name) for strain in strains_in(biopsy.frame)]
    header = f"##antagon={CAVEAT} Positions only number the passengers.\n" + "".join(
        f'##SAMPLE=<ID={name},Region={region + 1},Strain="{quoted[strain]}">\n'
        for name, ((region, _), strain) in zip(biopsy.names, np.ndenumerate(biopsy.strains), strict=True)
    )
    biopsy.tree.write_vcf(
        _WithHeader(file, header, biopsy.tree.num_sites, progress),
        individuals=biopsy.samples.ravel(),
        individual_names=biopsy.names,
        position_transform=lambda positions: np.arange(1, len(positions) + 1),
        isolated_as_missing=False,  # a sample that is her own founder has no passengers, rather than unknown ones
    )


class _WithHeader:
    """Adds lines after the first that tskit writes, which must stay first, and reports on the rest."""

    def __init__(self, file: TextIO, header: str, sites: int, progress: Progress) -> None:
        self._file, self._header, self._sites, self._progress, self._lines = file, header, sites, progress, 0

    def write(self, text: str) -> None:
        self._file.write(text)
        if text.endswith("\n"):
            if not self._lines:
                self._file.write(self._header)
            self._lines += 1
            self._progress("Writing samples.vcf", min(self._lines, self._sites), self._sites)
