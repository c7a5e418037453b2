"""Biopsies: their regions, their passengers, and their files as other people's programs read them."""

from itertools import combinations
from xml.etree import ElementTree

import dendropy
import numpy as np
import pytest
import tskit
import vcfpy
from scipy.spatial.distance import pdist

import antagon
from antagon.model.frame import frontier_indices
from antagon.plots.biopsy import PLOTS, save_plots
from antagon.plots.biopsy_tree import tree_svg
from antagon.simulation.simulation import history_of
from antagon.studies.biopsy.files import FILES, write_files
from antagon.studies.biopsy.regions import box_of, positions_of, regions_at, surface_regions
from antagon.studies.biopsy.study import take_biopsy
from antagon.studies.runs import run_scenario, save_history
from tests.support.cli import read_table

NAMES = ("$a_$ <b>&", '="é\\;x')
SCENARIOS = {
    "flat": {"geometry": "flat", "size": (32, 24), "generations": 40, "strains": NAMES},
    "sphere": {"geometry": "sphere", "initial_radius": 5, "final_radius": 14, "start": "mixed"},
    "rough": {"geometry": "rough", "initial_radius": 5, "final_radius": 14, "start": "mixed"},
}


def stored(folder, **options):
    run_scenario(antagon.Scenario(seed=3, **options), out=folder)
    return antagon.open_run(folder)


@pytest.fixture(scope="module")
def runs(tmp_path_factory):
    return {name: stored(tmp_path_factory.mktemp(name), **options) for name, options in SCENARIOS.items()}


@pytest.mark.parametrize("regions", [1, 2, 6, 7])
@pytest.mark.parametrize("name", SCENARIOS)
def test_surface_regions_are_disjoint_compact_and_spread(runs, name, regions):
    frame = runs[name].frame()
    cells = surface_regions(frame, regions, 20)
    assert cells.shape == (regions, 20)
    assert len(np.unique(cells)) == cells.size
    assert np.isin(cells, frontier_indices(frame)).all()
    positions = positions_of(frame, cells)
    assert np.array_equal(positions, frame.positions.reshape(-1, positions.shape[-1])[cells])
    offsets = np.abs(positions - positions[:, :1])
    if name == "flat":
        offsets = np.minimum(offsets, box_of(frame) - offsets)
    assert np.linalg.norm(offsets, axis=-1).max() < 4
    area = box_of(frame).prod() if name == "flat" else 4 * np.pi * 14**2
    assert (pdist(positions[:, 0]) > 0.7 * np.sqrt(area / regions)).all()


def test_a_region_wraps_round_a_monolayer(runs):
    frame = runs["flat"].frame(0)
    rows, columns = np.divmod(regions_at(frame, np.zeros((1, 2)), 7)[0], 32)
    assert set(zip(rows, columns, strict=True)) == {(0, 0), (0, 1), (0, 31), (1, 0), (1, 31), (23, 0), (23, 31)}
    assert len(np.unique(surface_regions(frame, 1, 32 * 24))) == 32 * 24


def test_points_and_needles_take_the_nearest_cells(runs):
    ends = np.array([[-9.0, 1, 2], [9, 1, 2]])
    biopsy = take_biopsy(runs["sphere"], regions=3, cells=25, needle=True, points=ends)
    for cells, centre in zip(biopsy.cells, [ends[0], (0, 1, 2), ends[1]], strict=True):
        assert set(cells) == set(np.linalg.norm(biopsy.frame.positions - centre, axis=1).argsort()[:25])
    assert np.array_equal(take_biopsy(runs["sphere"], cells=25, points=ends).cells, biopsy.cells[::2])


def test_passengers_arise_at_their_rate_and_reads_are_binomial(runs):
    biopsy = take_biopsy(runs["flat"], regions=3, cells=30, passenger_rate=30, depth=40)
    expected = 30 * biopsy.tree.first().total_branch_length
    assert abs(biopsy.tree.num_sites - expected) < 4 * np.sqrt(expected)
    assert biopsy.tree.num_sites == biopsy.tree.num_mutations
    share = biopsy.carriers / 30
    varies = (share > 0) & (share < 1)
    assert np.array_equal(biopsy.vaf[~varies], share[~varies])
    scores = (biopsy.vaf - share)[varies] / np.sqrt(share * (1 - share) / 40)[varies]
    assert abs(scores.mean()) < 4 / np.sqrt(len(scores))
    assert scores.var() == pytest.approx(1, abs=0.06)


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("flat", {"depth": 30}),
        ("flat", {"generation": 0}),
        ("sphere", {"needle": True}),
        ("rough", {"needle": True, "passenger_rate": 0}),
    ],
)
def test_other_programs_read_the_files(runs, tmp_path, name, options):
    biopsy = take_biopsy(runs[name], regions=4, cells=15, **options)
    write_files(biopsy, tmp_path)
    sequence, cells = tskit.load(tmp_path / "samples.trees"), read_table(tmp_path / "cells.csv")
    tree, names = sequence.first(), [row["sample"] for row in cells]
    assert [int(row["cell"]) for row in cells] == [sequence.node(node).metadata["cell"] for node in range(60)]
    if name == "sphere":
        assert any(tree.is_isolated(node) for node in range(60))
        assert any(tree.is_internal(node) for node in range(60))

    newick = dendropy.Tree.get(path=tmp_path / "samples.nwk", schema="newick", rooting="force-rooted")
    tips = {tip.taxon.label: tip for tip in newick.leaf_node_iter()}
    assert sorted(tips) == sorted(names)
    assert [tips[name].distance_from_root() for name in names] == [int(row["divisions"]) for row in cells]
    distances = newick.phylogenetic_distance_matrix()
    for a, b in combinations(range(60), 2):
        if cells[a]["founder"] == cells[b]["founder"]:
            apart = tree.distance_between(a, b)
        else:
            apart = int(cells[a]["divisions"]) + int(cells[b]["divisions"])
        assert distances(tips[names[a]].taxon, tips[names[b]].taxon) == apart

    with vcfpy.Reader.from_path(tmp_path / "samples.vcf") as reader:
        header, records = reader.header, list(reader)
    assert header.samples.names == names
    strains = [sequence.population(sequence.node(node).population).metadata["name"] for node in range(60)]
    assert [line.mapping["Strain"] for line in header.lines if line.key == "SAMPLE"] == strains
    assert [row["strain"] for row in cells] == ["'" * strain.startswith("=") + strain for strain in strains]
    assert [record.POS for record in records] == list(range(1, sequence.num_sites + 1))
    genotypes = np.array([[call.gt_alleles for call in record.calls] for record in records], int).reshape(-1, 60)
    assert np.array_equal(genotypes, sequence.genotype_matrix(isolated_as_missing=False))

    rows = read_table(tmp_path / "vaf.csv")
    assert len(rows) == 4 * len(records)
    for row in rows:
        carriers = genotypes[int(row["position"]) - 1, [cell["region"] == row["region"] for cell in cells]].sum()
        assert (int(row["carriers"]), float(row["frequency"])) == (carriers, carriers / 15)
        assert float(row["vaf"]) == (int(row["reads"]) / 30 if "depth" in options else carriers / 15)


@pytest.mark.parametrize("name", SCENARIOS)
def test_painted_cells_and_mutants_keep_their_strains(tmp_path, name):
    mutations = [[0, 0.05], [0.05, 0]]
    simulation = antagon.Simulation(antagon.Scenario(seed=3, mutations=mutations, **SCENARIOS[name]), threads=1)
    history = history_of(simulation)
    for generation, strain in ((3, 0), (5, 1)):
        history.grow_to(generation)
        history.paint(np.arange(0, history.frame().cells.size, 3), strain)
    save_history(history, tmp_path / "run.h5")
    biopsy = take_biopsy(antagon.open_run(tmp_path / "run.h5"), regions=3, cells=20)
    write_files(biopsy, tmp_path)
    assert np.array_equal(biopsy.tree.nodes_population[:60], biopsy.strains.ravel())
    genotypes = biopsy.tree.genotype_matrix(isolated_as_missing=False) > 0
    assert np.array_equal(genotypes.T.reshape(3, 20, -1).sum(axis=1), biopsy.carriers)
    newick = dendropy.Tree.get(path=tmp_path / "samples.nwk", schema="newick", rooting="force-rooted")
    depths = {tip.taxon.label: tip.distance_from_root() for tip in newick.leaf_node_iter()}
    assert depths == {row["sample"]: int(row["divisions"]) for row in read_table(tmp_path / "cells.csv")}


def test_the_seed_decides_the_files(runs, tmp_path):
    for folder, seed in (("default", None), ("same", 3), ("other", 4)):
        write_files(take_biopsy(runs["flat"], cells=10, depth=20, seed=seed), tmp_path / folder)
    default, same, other = (tmp_path / folder for folder in ("default", "same", "other"))
    assert tskit.load(default / "samples.trees").equals(tskit.load(same / "samples.trees"), ignore_timestamps=True)
    for name in set(FILES) - {"samples.trees"}:
        assert (default / name).read_bytes() == (same / name).read_bytes()
        assert ((default / name).read_bytes() == (other / name).read_bytes()) == (name in ("cells.csv", "samples.nwk"))


def test_names_stay_text_in_the_tree(runs):
    svg = ElementTree.fromstring(tree_svg(take_biopsy(runs["flat"], regions=2, cells=200)))
    assert all(name in "".join(svg.itertext()) for name in (*NAMES, "150 of each region's 200 cells"))


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("flat", {"regions": 12, "cells": 5, "depth": 1}),
        ("flat", {"generation": 0}),
        ("sphere", {"regions": 1, "cells": 1}),
        ("rough", {"points": np.zeros((1, 3)), "passenger_rate": 0}),
    ],
)
def test_odd_biopsies_are_plotted(runs, tmp_path, name, options):
    save_plots(take_biopsy(runs[name], **options), tmp_path)
    assert {path.name for path in tmp_path.iterdir()} == set(PLOTS)


@pytest.mark.parametrize(
    ("name", "options", "message"),
    [
        ("flat", {"cells": 200}, "may not overlap"),
        ("sphere", {"cells": 1000}, "may not overlap"),
        ("sphere", {"points": np.ones((2, 3))}, "1,1,1 is given more than once"),
        ("flat", {"points": np.ones((2, 2)), "needle": True}, "1,1 is given more than once"),
        ("flat", {"points": np.eye(2), "needle": True, "regions": 1}, "a region at each end"),
        ("sphere", {"points": np.array([[12.0, 12, 0]])}, "12,12,0 lies outside"),
        ("rough", {"points": np.array([[0.0, 0, 0], [99, 0, 0]]), "needle": True}, "99,0,0 lies outside"),
        ("flat", {"points": np.array([[5.0, 23]])}, "lies outside"),
        ("flat", {"points": np.ones((1, 3))}, "X,Y in a monolayer"),
        ("flat", {"points": np.ones((1, 2)), "regions": 2}, "Leave out --regions"),
        ("flat", {"points": np.ones((1, 2)), "needle": True}, "two ends"),
        ("flat", {"passenger_rate": 1e12}, "--passenger-rate"),
        ("flat", {"passenger_rate": np.nan}, "--passenger-rate"),
        ("flat", {"depth": 0}, "--depth"),
        ("flat", {"generation": 41}, "--generation"),
    ],
)
def test_refusals(runs, name, options, message):
    with pytest.raises(antagon.InputError, match=message):
        take_biopsy(runs[name], **options)


def test_more_passengers_than_memory_holds_are_refused(runs, monkeypatch):
    monkeypatch.setattr("antagon.io.capacity.free_memory", lambda: 10**9)
    with pytest.raises(antagon.InputError, match="lower --passenger-rate"):
        take_biopsy(runs["flat"], passenger_rate=10_000)


def test_demes_are_refused(tmp_path):
    with pytest.raises(antagon.InputError, match=r"(?i)deme"):
        take_biopsy(stored(tmp_path, geometry="demes", size=8, generations=2))
