"""Takes the regions, lays passengers on their cells' tree, and sequences them."""

import json
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, cast

import numpy as np
from numpy.typing import NDArray

from antagon.engines.runtime.random import stream_key
from antagon.errors import InputError
from antagon.io.capacity import require_memory
from antagon.io.run_file.reader import Run
from antagon.model import checks
from antagon.model.frame import Frame
from antagon.model.limits import MAX_SEED
from antagon.progress import Progress, silent
from antagon.studies.ancestry import ancestry, extra_module, tracer_of
from antagon.studies.biopsy.regions import Points, needle_regions, regions_at, surface_regions
from antagon.version import __version__

if TYPE_CHECKING:
    import tskit

MAX_REGIONS, MAX_CELLS, MAX_RATE, MAX_DEPTH = 100, 100_000, 10_000, 1_000_000
CAVEAT = "Cells are haploid, and there are no mutations older than the founders."

_BYTES_PER_MUTATION, _BYTES_PER_FREQUENCY = 500, 64


@dataclass(frozen=True, eq=False)
class Biopsy:
    frame: Frame
    sampling: str
    """surface, needle or points."""
    cells: NDArray[np.int64]
    """With shape (regions, cells). Flattened, they are the tree's samples."""
    tree: "tskit.TreeSequence"
    """Each site has one passenger."""
    passenger_rate: float
    seed: int
    carriers: NDArray[np.int64]
    """The cells that carry each passenger, with shape (regions, passengers)."""
    depth: int | None
    reads: NDArray[np.int64] | None
    """Those that show the passenger, in the same shape."""

    @property
    def samples(self) -> NDArray[np.int64]:
        """The tree's nodes, in the shape of `cells`."""
        return np.arange(self.cells.size).reshape(self.cells.shape)

    @property
    def names(self) -> list[str]:
        """Of the samples. Newick would read an underscore as a space."""
        return [f"r{region + 1}c{cell + 1}" for region, cell in np.ndindex(self.cells.shape)]

    @property
    def strains(self) -> NDArray[np.uint8]:
        return self.frame.cells.reshape(-1)[self.cells]

    @property
    def vaf(self) -> NDArray[np.float64]:
        """The share of reads, or without sequencing the share of cells."""
        return self.carriers / self.cells.shape[1] if self.reads is None else self.reads / cast(int, self.depth)


def take_biopsy(
    run: Run,
    *,
    regions: int | None = None,
    cells: int = 50,
    passenger_rate: float = 1.0,
    needle: bool = False,
    points: Points | None = None,
    depth: int | None = None,
    generation: int | None = None,
    seed: int | None = None,
    threads: int | None = None,
    progress: Progress = silent,
) -> Biopsy:
    """`points` are the regions' centres, or a `needle`'s two ends. Without either, regions spread over the surface."""
    sampling = "needle" if needle else "surface" if points is None else "points"
    regions = _checked_regions(regions, sampling, points)
    cells = checks.whole("cells", cells, 1, MAX_CELLS // regions)
    rate = checks.number("passenger_rate", passenger_rate, 0, MAX_RATE)
    depth = None if depth is None else checks.whole("depth", depth, 1, MAX_DEPTH)
    seed = checks.whole("seed", run.scenario.seed if seed is None else seed, 0, MAX_SEED)
    msprime = extra_module("msprime")
    tracer_of(run, generation, threads, progress)  # refuses what cannot be traced, before any cell is chosen

    frame = run.frame(generation)
    if needle:
        chosen = needle_regions(frame, regions, cells, points)
    else:
        chosen = surface_regions(frame, regions, cells) if points is None else regions_at(frame, points, cells)
    tree = ancestry(run, chosen.ravel(), frame.generation, threads=threads, progress=progress)

    expected = rate * tree.first().total_branch_length
    require_memory(
        expected * (_BYTES_PER_MUTATION + _BYTES_PER_FREQUENCY * regions),
        f"A tree with about {expected:,.0f} passengers",
        "Give a lower --passenger-rate, or fewer --cells.",
    )
    progress("Laying passengers", 0, 0)
    # A continuous genome gives each passenger a new site. msprime's seeds run from 1 to 2³² − 1.
    msprime_seed = int(stream_key(seed, "passengers")[0]) % (2**32 - 1) + 1
    tree = msprime.sim_mutations(tree, rate, discrete_genome=False, random_seed=msprime_seed, record_provenance=False)
    tree = _with_provenance(tree, sampling=sampling, regions=regions, cells=cells, passenger_rate=rate, seed=seed)

    carriers, reads = _carriers(tree, regions), None
    if depth is not None:
        reads = np.random.default_rng(list(map(int, stream_key(seed, "reads")))).binomial(depth, carriers / cells)
    return Biopsy(frame, sampling, chosen, tree, rate, seed, carriers, depth, reads)


def _checked_regions(regions: int | None, sampling: str, points: Points | None) -> int:
    if points is not None and sampling == "points":
        if regions not in (None, len(points)):
            raise InputError(f"Each --at is a region, which makes {len(points)}, not {regions}. Leave out --regions.")
        regions = len(points)
    elif points is not None and len(points) != 2:
        raise InputError("A needle has two ends. Give --at twice, or not at all.")
    elif points is not None and regions == 1:
        raise InputError("A needle has a region at each end. Give --regions 2 or more, or one --at without --needle.")
    return checks.whole("regions", 6 if regions is None else regions, 1, MAX_REGIONS)


def _with_provenance(tree: "tskit.TreeSequence", **parameters: Any) -> "tskit.TreeSequence":
    """In place of msprime's record, which holds its running time and so never comes out the same."""
    software = {"name": "antagon", "version": __version__}
    libraries = {name: {"version": extra_module(name).__version__} for name in ("msprime", "tskit")}
    record = {"software": software, "parameters": {"command": "biopsy", **parameters}}
    tables = tree.dump_tables()
    tables.provenances.add_row(
        json.dumps({"schema_version": "1.0.0", **record, "environment": {"libraries": libraries}})
    )
    return tables.tree_sequence()


def _carriers(tree: "tskit.TreeSequence", regions: int) -> NDArray[np.int64]:
    nodes, node_of_passenger = np.unique(tree.mutations_node, return_inverse=True)
    tracking = (tree.first(tracked_samples=samples) for samples in tree.samples().reshape(regions, -1))
    below = np.array([list(map(one.num_tracked_samples, nodes.tolist())) for one in tracking], np.int64)
    return below[:, node_of_passenger]
