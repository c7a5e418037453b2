from itertools import count

import numpy as np
import pytest
from scipy.spatial import KDTree

from antagon import Scenario
from antagon.engines.rough.growth import RoughGrowth
from antagon.engines.rough.placing import exact_positions
from antagon.engines.rough.start import rough_start
from antagon.engines.runtime.random import stream_key
from antagon.engines.sphere.replay import replay
from antagon.errors import AntagonError
from antagon.model.packing import nominal_count
from antagon.model.rule import Rule
from tests.twins.rough import PlainGrowth

KEY = stream_key(1, "colour")
RULE = Rule(0.5, 0.2)
THREE = Scenario(
    payoffs=[[0, -0.4, 0.3], [0.3, 0.1, -0.4], [-0.4, 0.3, -0.2]],
    mutations=[[0, 0.05, 0.02], [0, 0, 0.05], [0.1, 0, 0]],
).rule


def rows(growth, first=0):
    arrays = growth.cells, growth.positions, growth.exact, growth.parents
    return [array[first : growth.count].tobytes() for array in arrays], growth.frontier().tolist()


def striped(capacity, start=2000):
    growth = RoughGrowth(capacity)
    growth.grow(start, RULE, KEY)
    growth.cells[:start] = growth.exact[:start, 0] < 0
    return growth


@pytest.fixture(scope="module")
def tumor():
    growth = striped(60_000)
    growth.grow(60_000, RULE, KEY)
    return growth


@pytest.mark.parametrize("rule", [RULE, THREE])
def test_matches_its_twin_through_paint_and_a_change_of_rule(rule):
    growth, plain = RoughGrowth(900), PlainGrowth()
    for end, its_rule in (60, Rule(0, 0)), (500, rule), (900, rule):
        growth.grow(end, its_rule, KEY)
        plain.grow(end, its_rule.payoffs, its_rule.mutations, KEY)
        assert growth.exact[:end].tobytes() == plain.positions.tobytes()
        assert growth.cells[:end].tolist() == plain.cells
        assert np.array_equal(growth.parents[:end], plain.parents)
        assert growth.frontier().tolist() == plain.frontier()
        growth.cells[:end:2] = 1
        plain.cells = growth.cells[:end].tolist()


def test_no_cells_overlap_and_each_touches_its_parents(tumor):
    assert not KDTree(tumor.exact).query_pairs(1 - 1e-9)
    gaps = tumor.exact[tumor.parents[4:]] - tumor.exact[4:, None]
    assert np.abs(np.linalg.norm(gaps, axis=2) - 1).max() < 1e-12
    assert (np.diff(np.column_stack([tumor.parents, np.arange(tumor.count)])[4:]) > 0).all()


def test_strains_are_drawn_as_on_a_sphere(tumor):
    cells = tumor.cells.copy()
    cells[2000:] = 0
    replay(cells, tumor.parents, slice(2000, tumor.count), RULE, KEY)
    assert np.array_equal(cells, tumor.cells)


def test_exact_positions_are_recovered(tumor):
    assert exact_positions(tumor.positions, tumor.parents).tobytes() == tumor.exact.tobytes()
    moved = tumor.positions.copy()
    moved[500, 1] += 1e-3
    with pytest.raises(AntagonError, match="damaged"):
        exact_positions(moved, tumor.parents)


def test_pauses_restarts_and_copies_leave_the_future_alone(tumor):
    growth = striped(60_000)
    for end in 2001, 7000, 30_000:
        growth.grow(end, RULE, KEY)
    frontier = growth.frontier()
    growth.grow(40_000, Rule(-0.5, 0), stream_key(2, "colour"))
    growth.restart(30_000, frontier)
    growth.cells, growth.exact = growth.cells.copy(), growth.exact.copy()
    growth.grow(60_000, RULE, KEY)
    assert rows(growth) == rows(tumor)


def test_restarts_from_the_surface_alone(tumor):
    whole = striped(50_000)
    whole.grow(50_000, RULE, KEY)
    near = KDTree(whole.exact).query_ball_point(whole.exact[whole.frontier()], 2.01)
    first = min(map(min, near))
    assert first > 2000
    growth = RoughGrowth(60_000)
    for name in "cells", "positions", "exact", "parents":
        getattr(growth, name)[first:50_000] = getattr(whole, name)[first:]
    growth.restart(50_000, whole.frontier(), first)
    growth.grow(60_000, RULE, KEY)
    assert rows(growth, first) == rows(tumor, first)


def test_a_frontier_that_does_not_fit_is_refused():
    growth = striped(2000)
    frontier = growth.frontier()
    for arguments in (frontier[1:], 0), (frontier + 1, 0), (frontier[:0], 0), (frontier, frontier[0]):
        with pytest.raises(AntagonError, match="damaged"):
            growth.restart(2000, *arguments)


def test_a_cancelled_stretch_leaves_no_trace(tumor):
    growth, calls = striped(60_000), count()
    before = rows(growth)

    def check():
        if next(calls) == 5:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        growth.grow(60_000, Rule(0, 0.5), KEY, check)
    assert rows(growth) == before
    growth.grow(60_000, RULE, KEY)
    assert rows(growth) == rows(tumor)


def test_reset_forgets_everything():
    used, new = striped(3000), RoughGrowth(3000)
    used.reset()
    for growth in used, new:
        growth.grow(3000, THREE, stream_key(3, "colour"))
    assert rows(used) == rows(new)


def test_pockets_fill_at_their_rates():
    """The tetrahedron has a pocket on each face. With one yellow cell, three fill at 1 + (2 × 0.9 + 2 × 0.9) / 9."""
    rule, growth, runs, on_blue = Scenario(payoffs=[[0, 0.9], [0.9, 0]]).rule, RoughGrowth(5), 6000, 0
    for run in range(runs):
        growth.reset()
        growth.cells[3] = 1
        growth.grow(5, rule, stream_key(run, "colour"))
        on_blue += 3 not in growth.parents[4]
    chance = 1 / (1 + 3 * 1.4)
    assert abs(on_blue / runs - chance) < 3.5 * np.sqrt(chance * (1 - chance) / runs)


def test_only_the_ratios_of_the_rates_present_matter():
    slow, neutral = RoughGrowth(3000), RoughGrowth(3000)
    slow.grow(3000, Scenario(payoffs=[[-0.999999, -0.5], [-0.5, 0]]).rule, KEY)
    neutral.grow(3000, Rule(0, 0), KEY)
    assert rows(slow) == rows(neutral)


def test_a_lopsided_tumor_does_not_outgrow_the_grid():
    growth, rule = RoughGrowth(12_000), Scenario(payoffs=[[-0.999, -0.9], [-0.9, 0]]).rule
    for end in range(100, 12_001, 100):
        growth.cells[: growth.count] = growth.exact[: growth.count, 0] > growth.exact[: growth.count, 0].max() - 2
        growth.grow(end, rule, KEY)
    assert growth.exact[:, 0].max() > 70  # a round one would reach 14
    assert not KDTree(growth.exact).query_pairs(1 - 1e-9)


def started(start, **options):
    growth = RoughGrowth(nominal_count(11))
    scenario = Scenario(geometry="rough", initial_radius=10, final_radius=11, start=start, **options)
    focus = rough_start(growth, scenario, stream_key(4, "start"))
    offsets = growth.exact[: growth.count] - growth.exact[: growth.count].mean(axis=0)
    return growth, growth.cells[: growth.count], offsets / np.linalg.norm(offsets, axis=1)[:, None], focus


def test_a_single_mutant_is_the_newest_cell():
    growth, cells, directions, focus = started("single")
    assert nominal_count(10) < growth.count <= nominal_count(10.5)
    assert np.flatnonzero(cells).tolist() == [growth.count - 1]
    assert focus == pytest.approx(directions[-1])


def test_the_other_starts_colour_the_initial_cells():
    _, cells, directions, focus = started("disc", disc_radius=4)
    assert np.array_equal(cells, directions @ focus >= np.cos(0.4))
    _, cells, directions, focus = started("stripe")
    assert np.array_equal(cells, directions[:, 0] < 0)
    _, cells, _, focus = started("mixed", fraction=0.2)
    assert (len(cells), focus) == (4400, None)
    assert cells.mean() == pytest.approx(0.2, abs=0.02)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("sigma", "delta", "fraction", "radius", "runs", "means", "errors"),
    [
        (0, 0, 0.5, 30, 20, (11981.1, 29.4939, 0.8503, 0.4978), (16.942, 0.0013, 0.0123, 0.0118)),
        (0.675, 0.15, 0.5, 20, 48, (5316.04, 19.4796, 0.9038, 0.711), (6.909, 0.0018, 0.0123, 0.012)),
        (0, 0.6, 0.1, 20, 48, (5302.96, 19.4826, 0.9827, 0.662), (6.0662, 0.0024, 0.013, 0.0101)),
    ],
)
def test_matches_an_independent_simulation(sigma, delta, fraction, radius, runs, means, errors):
    """The frontier's cells, mean radius, width and yellow fraction."""
    scenario = Scenario(
        geometry="rough",
        sigma=sigma,
        delta=delta,
        start="mixed",
        fraction=fraction,
        initial_radius=10,
        final_radius=radius,
    )
    growth, measured = RoughGrowth(nominal_count(radius)), []
    for run in range(runs):
        rough_start(growth, scenario, stream_key(run, "start"))
        growth.grow(nominal_count(radius), scenario.rule, stream_key(run, "colour"))
        frontier = growth.frontier()
        heights = np.linalg.norm(growth.exact[frontier] - growth.exact.mean(axis=0), axis=1)
        measured.append((len(frontier), heights.mean(), heights.std(), growth.cells[frontier].mean()))
    scores = (np.mean(measured, axis=0) - means) / np.hypot(errors, np.std(measured, axis=0, ddof=1) / np.sqrt(runs))
    assert np.abs(scores).max() < 3.5
