"""The family tree of chosen cells, as a tskit tree sequence."""

import json
import os
from importlib import import_module
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from antagon.errors import AntagonError, InputError
from antagon.geometry import geometry_of
from antagon.io.capacity import require_memory
from antagon.io.run_file.reader import Run, files_of, open_run
from antagon.model import checks
from antagon.model.scenario import strains_of
from antagon.model.strains import hex_code
from antagon.progress import Progress, silent
from antagon.simulation.genealogy.ancestors import Ancestors, Tracer, divisions_since_founder, parent_rows
from antagon.simulation.genealogy.past import Past
from antagon.simulation.simulation import Simulation, history_of
from antagon.version import __version__

if TYPE_CHECKING:
    import tskit

_BYTES_PER_NODE = 400
"""At the peak, while tskit copies its tables."""
_NODE = np.dtype([("cell", "<i8"), ("generation", "<i4"), ("strain", "u1")])
_NODE_SCHEMA = {
    "codec": "struct",
    "type": "object",
    "properties": {
        name: {"type": "integer", "binaryFormat": code, "index": index}
        for index, (name, code) in enumerate(zip(_NODE.names or (), "qiB", strict=True))
    },
}


def ancestry(
    run: Run | Simulation | str | os.PathLike[str],
    cells: ArrayLike,
    generation: int | None = None,
    *,
    threads: int | None = None,
    progress: Progress = silent,
) -> "tskit.TreeSequence":
    """Trace cells of a monolayer or a tumor back to their founders. It needs tskit, from the extra `ancestry`.

    `cells` are indices into the flattened `Frame.cells` of `generation`, by default the last. Any generation will do,
    stored or not. Sample k, which is also node k, is `cells[k]`. The other nodes are the ancestors where lineages
    part or a strain mutates, and the roots, which are founders: cells of generation 0, or strokes of paint.

    Times count divisions. A node's population is its strain, its individual's `location` is its position, and its
    metadata holds its `cell`, `generation` and `strain`. The sequence has length 1, so
    `msprime.sim_mutations(tree, rate, discrete_genome=False)` lays `rate` passengers on each division. Since a branch
    cannot have length 0, a sample that was herself painted lies one division below her stroke.
    """
    extra_module("tskit")
    tracer = tracer_of(run, generation, threads, progress)
    sample = _checked_cells(cells, tracer)
    # Without mutants, a tree has at most two nodes for each sample.
    require_memory(2 * _BYTES_PER_NODE * len(sample), f"The family tree of {len(sample):,} cells", "Give fewer cells.")
    return _tree_sequence(tracer, *tracer.trace(sample))


def extra_module(name: str) -> Any:
    """Import tskit or msprime, or say how to install them."""
    try:
        return import_module(name)
    except ImportError:
        raise AntagonError(
            f"Family trees need {name}, of the extra antagon[ancestry]. "
            "Install it: pip install --prefer-binary tskit msprime"
        ) from None


def tracer_of(
    run: Run | Simulation | str | os.PathLike[str], generation: int | None, threads: int | None, progress: Progress
) -> Tracer:
    """Raises `InputError` for a run that cannot be traced."""
    if not isinstance(run, Run | Simulation | str | os.PathLike):
        raise InputError(f"run must be a Run, a Simulation or the path of a run, not a {type(run).__name__}.")
    run = run if isinstance(run, Run | Simulation) else open_run(run)
    tracer = geometry_of(run.scenario).tracer()
    past = Past.stored(files_of(run)) if isinstance(run, Run) else Past.in_memory(history_of(run))
    generation = past.generation if generation is None else checks.whole("generation", generation, 0, past.generation)
    return tracer(past, generation, threads, progress)


def _checked_cells(cells: ArrayLike, tracer: Tracer) -> NDArray[np.int64]:
    try:
        given = np.asarray(cells)
    except ValueError:
        given = np.zeros((0, 0))
    if given.ndim != 1 or not len(given) or given.dtype.kind not in "iu":
        raise InputError(
            "cells must be a list of one or more whole numbers: indices into the flattened Frame.cells. "
            "numpy.flatnonzero makes them from a mask, and numpy.ravel_multi_index from rows and columns."
        )
    if len(outside := given[(given < 0) | (given >= tracer.sites)]):
        raise InputError(
            f"Generation {tracer.generation} has no cell {outside[0]}. Give indices from 0 to {tracer.sites - 1}."
        )
    distinct, counts = np.unique(given, return_counts=True)
    if counts.max() > 1:
        raise InputError(f"cells has {distinct[counts.argmax()]} more than once. Give each cell once.")
    return given.astype(np.int64)


def _tree_sequence(tracer: Tracer, table: Ancestors, samples: NDArray[np.int64]) -> "tskit.TreeSequence":
    import tskit

    scenario, count = tracer.past.scenario, len(table)
    rows = np.concatenate([samples, np.delete(np.arange(count), samples)[::-1]])
    nodes, parents = np.argsort(rows).astype(np.int32), parent_rows(table)
    if geometry_of(scenario).keeps_cells:
        # A tumor's lineages differ in length, so its founders share a time and its samples do not.
        depths = divisions_since_founder(table)
        times = depths.max() - depths
    else:
        # A lattice's samples are all at time 0. A stroke on their own generation moves to 1, to be older than they are.
        times = tracer.generation - table["generation"].astype(np.int64)
        times[parents[samples]] += (times[parents[samples]] == 0) & (parents[samples] != samples)

    tables = tskit.TableCollection(sequence_length=1)
    tables.time_units = "divisions"
    tables.populations.metadata_schema = tskit.MetadataSchema.permissive_json()
    for strain in strains_of(scenario):
        tables.populations.add_row({"name": strain.name, "colour": hex_code(strain.colour)})
    positions = tracer.positions_of(table)[rows]
    tables.individuals.set_columns(
        flags=np.zeros(count, np.uint32),
        location=positions.ravel(),
        location_offset=np.arange(count + 1, dtype=np.uint64) * positions.shape[1],
    )
    metadata = np.rec.fromarrays([tracer.cells_of(table), table["generation"], table["strain"]], dtype=_NODE)[rows]
    tables.nodes.set_columns(
        flags=np.where(np.arange(count) < len(samples), tskit.NODE_IS_SAMPLE, 0).astype(np.uint32),
        time=times[rows],
        population=table["strain"][rows].astype(np.int32),
        individual=np.arange(count, dtype=np.int32),
        metadata=np.frombuffer(metadata.tobytes(), np.int8),
        metadata_offset=np.arange(count + 1, dtype=np.uint64) * _NODE.itemsize,
    )
    tables.nodes.metadata_schema = tskit.MetadataSchema(_NODE_SCHEMA)
    daughters = np.flatnonzero(parents != np.arange(count))
    left = np.zeros(len(daughters))
    tables.edges.set_columns(left=left, right=left + 1, parent=nodes[parents[daughters]], child=nodes[daughters])
    tables.provenances.add_row(json.dumps(_provenance(tracer)))
    tables.sort()
    return tables.tree_sequence()


def _provenance(tracer: Tracer) -> dict[str, Any]:
    from antagon.io.scenario.file import scenario_text

    return {
        "schema_version": "1.0.0",
        "software": {"name": "antagon", "version": __version__},
        "parameters": {"scenario": scenario_text(tracer.past.scenario), "generation": tracer.generation},
        "environment": {},
    }
