from collections import Counter

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from antagon import Scenario
from antagon.analysis.muller import LARGEST, Band, Muller, sampled
from antagon.engines.runtime.random import stream_key
from antagon.model.brush import describe
from antagon.model.frame import frontier_indices
from antagon.model.rule import changed_rule
from antagon.progress import silent
from antagon.simulation.lineage import Lineage, births
from antagon.simulation.muller import clones
from antagon.simulation.muller.founders import FounderShares
from antagon.simulation.muller.replay import replay_of
from antagon.simulation.run_history import RunHistory
from tests.twins.random import random_word, subkey

CYCLE = {"strains": ["a", "b", "c"], "mutations": [[0, 0.04, 0], [0, 0, 0.04], [0.04, 0, 0]], "seed": 3}
SCENARIOS = {
    "flat": Scenario(size="12x8", generations=40, **CYCLE),
    "sphere": Scenario(initial_radius=2, generations=6, **CYCLE),
    "rough": Scenario(geometry="rough", initial_radius=2, generations=6, **CYCLE),
}
every = pytest.mark.parametrize("scenario", SCENARIOS.values(), ids=SCENARIOS)


def steered(scenario):
    history = RunHistory.started(scenario, 1, silent)
    history.seek(2)
    history.paint(frontier_indices(history.frame())[:30], 2)
    history.seek(4)
    history.set_rule(changed_rule(history.rule_of(5), {"payoffs": [[0.3] * 3, [0] * 3, [0] * 3]}))
    history.seek(scenario.generations)
    return history


def by_strain(muller):
    return np.array([np.bincount([band.strain for band in muller.bands], shares) for shares in muller.shares.T])


def plain_pedigrees(history, last):
    """For each generation, each frontier cell's founder and mutations, as (generation, strain, which)."""
    history.seek(0)
    key, frame = stream_key(history.scenario.seed, "lineage"), history.frame()
    lines = [((0, strain, cell),) for cell, strain in enumerate(frame.cells.ravel().tolist())]
    yield [lines[cell] for cell in frontier_indices(frame)]
    for t in range(1, last + 1):
        history.seek(t)
        before, frame = frame, history.frame()
        cells, drawn = (each.ravel().tolist() for each in births(history, before, frame))
        flat = frame.cells.ndim == 2
        older, strains, lines = (lines, before.cells.ravel(), []) if flat else (lines, cells, lines)
        for cell, drew in enumerate(drawn, len(lines)):
            alike = [parent for parent in describe(frame, cell).parents if strains[parent] == drew]
            chance = random_word(subkey(key, t) if flat else key, cell) >> 32
            lines.append(older[alike[chance * len(alike) >> 32]] + ((t, cells[cell], cell),) * (cells[cell] != drew))
        for stroke in history.strokes:
            for cell in stroke.cells if stroke.generation == t else ():
                lines[cell] = ((t, stroke.strain, -1),)
        yield [lines[cell] for cell in frontier_indices(frame)]


@every
def test_nested_clones_match_a_plain_pedigree_of_every_cell(scenario, monkeypatch):
    monkeypatch.setattr(clones, "LARGE_SHARE", 0.03)
    history, last = steered(scenario), scenario.generations
    series = history.measurements()[:, 2:5]
    muller = clones.nested_clones(history, last)
    assert by_strain(muller) == pytest.approx(series, abs=1e-12)

    pedigrees = list(plain_pedigrees(history, last))
    sizes = [Counter(line[:end] for line in lines for end in range(1, len(line) + 1)) for lines in pedigrees]
    totals = np.array([len(lines) for lines in pedigrees])
    counts = {clone: np.array([size[clone] for size in sizes]) for clone in set().union(*sizes)}
    plain = {clone: (tuple(event[:2] for event in clone), *cells.tolist()) for clone, cells in counts.items()}
    large = [plain[clone] for clone, cells in counts.items() if ((cells > 1) & (cells / totals >= 0.03)).any()]
    paths, drawn = [], []
    for band, width in zip(muller.bands, muller.widths(), strict=True):
        paths.append(() if band.origin is None else (*paths[band.inside], (band.origin, band.strain)))
        drawn += [(paths[-1], *(width * totals).round().astype(int).tolist())] * (band.origin is not None)
    assert Counter(large) <= Counter(drawn) <= Counter(plain.values())
    assert len(drawn) == max(len(large), LARGEST)
    assert max(map(len, paths)) >= (3 if scenario.geometry == "flat" else 2)
    assert {"paint", "small mutants"} <= {band.kind for band in muller.bands}


@every
def test_founders_follow_edits_rewinding_and_undo(scenario):
    history, last = steered(scenario), scenario.generations
    shares = FounderShares(replay_of(scenario, None, 1, silent))
    untouched = shares.up_to(last)
    shares.follow(history.changes, history.strokes)
    assert len(shares.up_to(last, seconds=-1).generations) == 3
    muller = shares.up_to(last)
    assert by_strain(muller) == pytest.approx(history.measurements()[:, 2:5], abs=1e-12)
    assert len(muller.bands) == 3 + LARGEST
    lineage = Lineage(history)
    for t in (0, 2, last):
        founders, frame = lineage.founders_at(t), history.frame()
        for band, share in zip(muller.bands[3:], muller.shares[3:, t], strict=True):
            assert share == pytest.approx(
                ((founders == band.number) & (frame.cells == band.strain))[frame.frontier].mean()
            )
    assert by_strain(shares.up_to(3)) == pytest.approx(by_strain(muller)[:4])
    shares.follow((), ())
    assert np.array_equal(shares.up_to(last).shares, untouched.shares)


def test_a_long_run_is_thinned_and_its_dead_clones_are_forgotten():
    history = RunHistory.started(SCENARIOS["flat"].replace(generations=901), 1, silent)
    history.seek(901)
    series = history.measurements()[:, 2:5]
    for muller in (clones.nested_clones(history, 901), FounderShares(history).up_to(901)):
        assert muller.generations.tolist() == [*range(0, 901, 8), 901]
        assert by_strain(muller) == pytest.approx(series[muller.generations], abs=1e-12)
    [cells] = clones._Tree(history, silent).censuses([900], "", silent)
    assert len(cells) < 200  # of about 3,500 mutants
    assert [len(sampled(last)) for last in (0, 1, 200, 201, 10**9)] == [1, 2, 201, 102, 121]


def test_progress_runs_once_through_a_thinned_run():
    reports = []
    shares = FounderShares(replay_of(SCENARIOS["flat"].replace(generations=450), None, 1, silent))
    shares.up_to(450, lambda task, done, total: reports.append(done / total))
    assert reports == sorted(reports)
    assert (reports[0], reports[-1]) == (0, 1)


@settings(max_examples=30)
@given(st.lists(st.tuples(st.floats(0, 0.999), st.integers(0, 9)), max_size=12))
def test_what_is_left_in_sight_of_each_band_is_its_share(inner):
    bands, cells = [Band("strain", 0), Band("strain", 1)], [3, 1]
    for place, count in inner:
        bands, cells = [*bands, Band("mutant", 0, int(place * len(bands)), 1)], [*cells, count]
    shares = np.array(cells) / sum(cells)
    heights, seen = np.linspace(0, 1, 20_001)[:-1] + 1e-6, np.full(20_000, -1)
    for index, (lower, upper) in enumerate(zip(*Muller(np.zeros(1), bands, shares[:, None]).edges(), strict=True)):
        seen[(lower <= heights) & (heights < upper)] = index
    assert np.bincount(seen, minlength=len(bands)) / len(seen) == pytest.approx(shares, abs=1e-3)
