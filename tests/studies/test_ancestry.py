import subprocess
import sys
from pathlib import Path

import msprime
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from antagon import InputError, Scenario, Simulation, ancestry, open_run, run_scenario
from antagon.engines.runtime.random import stream_key
from antagon.io import capacity
from antagon.model import lattice
from antagon.model.brush import describe
from antagon.model.rule import rule_of_matrices
from antagon.progress import silent
from antagon.simulation.genealogy import ancestors, monolayer
from antagon.simulation.lineage import Lineage
from antagon.simulation.run_history import RunHistory
from antagon.simulation.simulation import history_of
from antagon.studies.ancestry import tracer_of
from antagon.studies.runs import save_history
from tests.twins.random import random_word, subkey

FLAT = Scenario(size="70x8", generations=24, sigma=-1, seed=3)
SPHERE = Scenario(initial_radius=2, generations=6, sigma=-0.5, seed=3)
ROUGH = SPHERE.replace(geometry="rough")
every_geometry = pytest.mark.parametrize("scenario", [FLAT, SPHERE, ROUGH], ids=["flat", "sphere", "rough"])


def finished(scenario):
    simulation = Simulation(scenario, threads=1)
    simulation.advance(scenario.generations)
    return simulation


def roots_of(trees):
    tree, roots = trees.first(), np.zeros(trees.num_samples, int)
    for root in tree.roots:
        roots[list(tree.samples(root))] = root
    return roots


def same_groups(one, other):
    return (
        len(set(zip(one.tolist(), other.tolist(), strict=True))) == len(set(one.tolist())) == len(set(other.tolist()))
    )


def plain_lines(scenario):
    """For each cell of the last generation, the (generation, cell) of herself and of all her ancestors."""
    simulation, key = Simulation(scenario), stream_key(scenario.seed, "lineage")
    lines = [[(0, cell)] for cell in range(simulation.frame.cells.size)]
    for generation in range(1, scenario.generations + 1):
        before = simulation.frame.cells.ravel()
        simulation.advance()
        frame, cells = simulation.frame, simulation.frame.cells.ravel()
        flat = frame.cells.ndim == 2
        older, strains, lines = (lines, before, []) if flat else (lines, cells, lines)
        for cell in range(len(lines), len(cells)):
            alike = [parent for parent in describe(frame, cell).parents if strains[parent] == cells[cell]]
            chance = random_word(subkey(key, generation) if flat else key, cell) >> 32
            lines.append([(generation, cell), *older[alike[chance * len(alike) >> 32]]])
    return lines


@every_geometry
def test_the_tree_is_that_of_a_plain_twin(scenario, monkeypatch):
    monkeypatch.setattr(ancestors, "_ROWS_BEFORE_THINNING", 20)
    lines, simulation = plain_lines(scenario), finished(scenario)
    cells = np.random.default_rng(0).choice(len(lines), 120, replace=False)
    trees = ancestry(simulation, cells)
    tree = trees.first()
    assert trees.samples().tolist() == list(range(120))
    for sample, cell in enumerate(cells):
        others = [set(lines[other]) for other in cells]
        nodes = [sample, *tree.ancestors(sample)]
        found = [(trees.node(node).metadata["generation"], trees.node(node).metadata["cell"]) for node in nodes]
        assert [lines[cell].index(one) for one in found] == [tree.time(node) - tree.time(sample) for node in nodes]
        assert found[-1] == lines[cell][-1]
        assert [sum(one in line for line in others) for one in found] == [tree.num_samples(node) for node in nodes]
    assert all(tree.num_children(node) > 1 for node in range(120, trees.num_nodes) if node not in tree.roots)
    frame = simulation.frame
    positions = frame.positions.reshape(frame.cells.size, -1)
    assert np.array_equal(trees.nodes_population[:120], frame.cells.ravel()[cells])
    assert np.allclose(trees.individuals_location[:120], positions[cells])
    tracer = tracer_of(simulation, None, 1, silent)
    line = tracer.positions_of(tracer.trace(cells[[cells.argmax()]], every_division=True)[0])[::-1]
    assert len(line) == len(lines[cells.max()])
    assert np.allclose(line[0], positions[cells.max()])
    if scenario is FLAT:
        sites = [lattice.positions(*FLAT.size, born).reshape(-1, 2)[cell] for born, cell in lines[cells.max()]]
        assert np.allclose(line, sites)
    else:
        assert np.allclose(np.linalg.norm(np.diff(line, axis=0), axis=1), 1, atol=1e-4)


@every_geometry
@settings(max_examples=8)
@given(
    st.lists(st.tuples(st.floats(0, 1), st.sampled_from(["paint", "rule"])), max_size=6),
    st.floats(0, 1),
    st.integers(2, 3),
)
def test_roots_are_the_founders_through_paint_mutation_and_changes(scenario, tmp_path_factory, edits, when, strains):
    scenario = scenario.replace(payoffs=np.zeros((strains, strains)))
    simulation, random = Simulation(scenario, threads=1), np.random.default_rng(1)
    history = history_of(simulation)
    for index, (share, edit) in enumerate(sorted(edits)):
        history.grow_to(round(share * scenario.generations))
        if edit == "paint":
            history.paint(np.flatnonzero(random.random(history.frame().cells.size) < 0.2), index % strains)
        else:
            mutations = 0.1 * (index % 2 == 0) * (1 - np.eye(strains))
            history.set_rule(rule_of_matrices(random.uniform(0, 0.4, (strains, strains)).tolist(), mutations.tolist()))
    history.grow_to(scenario.generations)
    save_history(history, path := tmp_path_factory.mktemp("run") / "run.h5")
    generation = round(when * scenario.generations)
    founders = Lineage(history).founders_at(generation).ravel()
    held, cells = history.frame().cells.ravel(), random.permutation(len(founders))[:300]
    rewound = ancestry(simulation, cells)
    history.grow_to(scenario.generations)
    for trees in (rewound, ancestry(simulation, cells, generation), ancestry(path, cells, generation)):
        trees.tables.assert_equals(rewound.tables, ignore_provenance=True)
    roots = roots_of(rewound)
    assert same_groups(roots, founders[cells])
    assert np.array_equal(rewound.nodes_population[: len(cells)], held[cells])
    for root, founder in zip(roots.tolist(), founders[cells].tolist(), strict=True):
        stroke = history.strokes[-1 - founder] if founder < 0 else None
        node = rewound.node(root).metadata
        assert node["generation"] == (stroke.generation if stroke else 0)
        assert node["strain"] == stroke.strain if stroke else node["cell"] == founder


@every_geometry
def test_a_lineage_changes_strain_at_a_node_of_its_own(scenario):
    scenario = scenario.replace(sigma=0, fraction=0, mutation=0.05)
    simulation = finished(scenario)
    trees = ancestry(simulation, np.flatnonzero(simulation.frame.cells)[-40:])
    changed = trees.edges_child[trees.nodes_population[trees.edges_child] != trees.nodes_population[trees.edges_parent]]
    assert len(changed) > 3
    for node in map(trees.node, changed):
        earlier, born = Simulation(scenario), node.metadata["generation"]
        earlier.advance(born - 1)
        before = earlier.frame.cells
        earlier.advance()
        parents = describe(earlier.frame, node.metadata["cell"]).parents
        assert earlier.frame.cells.ravel()[node.metadata["cell"]] == 1
        assert 0 in (before if before.ndim == 2 else earlier.frame.cells).ravel()[list(parents)]


def test_a_stroke_is_one_founder_and_adds_no_division():
    simulation = Simulation(FLAT.replace(fraction=0))
    simulation.advance(10)
    history_of(simulation).paint(range(560), 1)
    fresh = ancestry(simulation, [5, 300])
    assert fresh.nodes_time.tolist() == [0, 0, 1]  # a branch cannot be of length 0
    simulation.advance(14)
    tree = ancestry(simulation, [5, 300]).first()
    assert tree.time(tree.root) == 14


def test_a_monolayer_that_does_not_fit_in_memory_gives_the_same_tree(monkeypatch):
    simulation = finished(FLAT.replace(generations=70, change=[{"generation": 33, "sigma": 0.1}]))
    whole = ancestry(simulation, range(0, 560, 7))
    monkeypatch.setattr(monolayer, "_MAX_BYTES", 0)
    ancestry(simulation, range(0, 560, 7)).tables.assert_equals(whole.tables, ignore_provenance=True)


@pytest.mark.parametrize("name", ["flat", "sphere"])
def test_runs_of_the_first_format_are_traced(name):
    run = open_run(Path(__file__).parents[1] / "io" / "format_1" / f"{name}.h5")
    history = RunHistory.resumed(run._files, run.scenario, 1, silent)
    founders = Lineage(history).founders_at(run.generations[-1]).ravel()
    assert same_groups(roots_of(ancestry(run, range(len(founders)))), founders)


def test_neutral_neighbours_and_founders_meet_the_exact_results():
    """2ρ(t) is the chance that two random walks have not met. P(10) is from an independent implementation."""
    side, generations = 256, 10
    simulation = finished(Scenario(size=side, generations=generations, seed=1))
    roots = roots_of(ancestry(simulation, range(side**2))).reshape(side, side)
    apart, steps = np.zeros((2 * generations + 5,) * 2), [(0, 0), (0, 1), (1, 0)]
    middle = generations + 2
    apart[middle, middle + 1] = 1
    for _ in range(generations):
        apart = sum(np.roll(apart, np.subtract(one, other), (0, 1)) for one in steps for other in steps) / 9
        apart[middle, middle] = 0
    assert np.mean(roots == np.roll(roots, 1, axis=1)) == pytest.approx(1 - apart.sum(), abs=0.006)
    assert len(np.unique(roots)) / side**2 == pytest.approx(0.2375, abs=0.003)
    first = ancestry(simulation, range(side**2), 1).first()
    assert first.num_roots / side**2 == pytest.approx(19 / 27, abs=0.004)


def test_msprime_lays_the_rate_on_each_division():
    trees = ancestry(finished(Scenario(size=64, generations=50, seed=1)), range(0, 4096, 4))
    mutated = msprime.sim_mutations(trees, 2, discrete_genome=False, random_seed=1)
    carried = mutated.genotype_matrix(isolated_as_missing=False).astype(bool).sum(axis=0)
    assert carried.mean() == pytest.approx(2 * 50, rel=0.03)
    assert mutated.diversity() == pytest.approx(2 * trees.diversity(mode="branch"), rel=0.03)


@pytest.mark.parametrize(
    ("cells", "generation", "message"),
    [
        ([], None, "one or more whole numbers"),
        ([1.5], None, "whole numbers"),
        ([[1, 2], [3]], None, "ravel_multi_index"),
        (np.ones(560, bool), None, "flatnonzero"),
        ([3, 560], None, "no cell 560. Give indices from 0 to 559"),
        ([-1], None, "no cell -1"),
        ([4, 5, 4], None, "4 more than once"),
        ([1], 25, "from 0 to 24"),
    ],
)
def test_bad_cells_are_refused(cells, generation, message):
    with pytest.raises(InputError, match=message):
        ancestry(finished(FLAT), cells, generation)


@every_geometry
def test_bad_threads_are_refused(scenario):
    with pytest.raises(InputError, match="threads must be"):
        ancestry(Simulation(scenario), [0], threads=0)


def test_a_sample_too_large_for_memory_is_refused(monkeypatch):
    simulation = Simulation(Scenario(size=1024))
    monkeypatch.setattr(capacity, "free_memory", lambda: 5e8)
    with pytest.raises(InputError, match="family tree of 1,048,576 cells"):
        ancestry(simulation, np.arange(1024**2))


def test_demes_and_stored_surfaces_are_refused(tmp_path):
    with pytest.raises(InputError, match="keeps only their shares"):
        ancestry(Simulation(Scenario(deme_size=5, size=8)), [0])
    with pytest.raises(InputError, match="--store surface, so it lacks the inner cells"):
        ancestry(run_scenario(SPHERE, tmp_path, store="surface"), [0])


def test_without_tskit_the_message_says_what_to_install():
    code = "import sys; sys.modules['tskit'] = None; import antagon; antagon.ancestry('none', [0])"
    error = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=False).stderr
    assert "AntagonError: Family trees need tskit" in error
    assert "pip install --prefer-binary tskit msprime" in error
