"""The fits on simulated experiments: their errors, their judgements, and the demes that match them."""

import math

import numpy as np
import pytest
from matplotlib.figure import Figure

from antagon.errors import InputError
from antagon.plots.inference import draw
from antagon.simulation.simulation import Simulation
from antagon.studies.inference.areas import from_areas
from antagon.studies.inference.matching import matching_demes
from antagon.studies.inference.shares import from_shares
from tests.support.experiments import cultures, noisy_areas, noisy_shares, radii

TIMES = np.arange(13.0)
STARTS = np.linspace(0.8, 4, 14)
OF_SHARES = {"sigma": 0.14, "delta": 0.2, "critical_fraction": 0.5 - 0.2 / 0.56}
OF_AREAS = {"front_speed": 0.1, "diffusion": 0.2, "critical_radius": 2}


def assert_covered(fits, truth):
    for name, value in truth.items():
        scores = np.array([(getattr(fit, name) - value) / getattr(fit, f"{name}_error") for fit in fits])
        assert np.mean(abs(scores) < 2) > 0.88, name
        assert 0.65 < np.nanstd(scores) < 1.25, name
    assert np.mean([fit.poor_fit for fit in fits]) <= 0.02


def test_exact_data_with_gaps_give_the_true_rates():
    shares, areas = cultures(0.14, 0.2, np.linspace(0.04, 0.6, 8), TIMES), np.pi * radii(0.1, 0.2, STARTS, TIMES) ** 2
    for values in (shares, areas):
        values[3, :2] = values[5, 4] = values[6, 1:] = np.nan
    for found, truth in ((from_shares(TIMES, shares, "h"), OF_SHARES), (from_areas(TIMES, areas, "h", "mm"), OF_AREAS)):
        assert {name: getattr(found, name) for name in truth} == pytest.approx(truth, rel=2e-3)
        assert not found.poor_fit
        assert all(math.isnan(getattr(found, name)) for name in (OF_SHARES | OF_AREAS).keys() - truth.keys())


@pytest.mark.slow
@pytest.mark.parametrize(("replicas", "times"), [(24, [0, 23]), (300, [0, 23]), (8, range(0, 25, 4))])
def test_errors_of_shares_cover_the_truth(replicas, times):
    rng, times = np.random.default_rng(1), np.array(times, float)
    exact = cultures(0.14, 0.2, np.linspace(0.04, 0.45, replicas), times)
    assert_covered([from_shares(times, noisy_shares(exact, 0.15, rng), "h") for _ in range(150)], OF_SHARES)


@pytest.mark.slow
def test_errors_of_areas_cover_the_truth():
    rng, exact = np.random.default_rng(2), radii(0.1, 0.2, STARTS, TIMES)
    assert_covered([from_areas(TIMES, noisy_areas(exact, 0.05, rng), "h", "mm") for _ in range(150)], OF_AREAS)


@pytest.mark.slow
def test_strains_without_antagonism_get_neither_a_threshold_nor_a_misfit():
    rng = np.random.default_rng(3)
    shares, discs = cultures(0, 0.1, np.linspace(0.1, 0.6, 8), TIMES), radii(0.05, 0, STARTS, TIMES)
    fits = [from_shares(TIMES, noisy_shares(shares, 0.1, rng), "h") for _ in range(100)]
    fits += [from_areas(TIMES, noisy_areas(discs, 0.05, rng), "h", "mm") for _ in range(100)]
    assert sum("no threshold" not in fit.sentence for fit in fits) <= 2
    assert sum(fit.poor_fit for fit in fits) <= 2


def test_survivors_that_shrink_and_grow_again_do_not_fit_but_keep_their_observed_threshold():
    exact = radii(0.1, 0.2, STARTS, TIMES)
    exact[:5, 3:] = 0
    exact[5:] -= 0.5 * np.sin(np.pi * TIMES / 12)
    found = from_areas(TIMES, noisy_areas(exact, 0.02, np.random.default_rng(4)), "h", "mm")
    assert found.poor_fit
    assert np.isnan([found.front_speed, found.diffusion, found.critical_radius]).all()
    bracket = (found.largest_lost_area, found.smallest_persisting_area)
    assert bracket == pytest.approx(np.pi * STARTS[4:6] ** 2, rel=0.06)
    assert "Time has no scale" in " ".join(matching_demes(found)[1])


def test_cultures_that_stop_growing_do_not_fit():
    exact = cultures(0.14, 0.2, np.linspace(0.04, 0.6, 8), TIMES)
    exact[:, 7:] = exact[:, 6:7]
    found = from_shares(TIMES, noisy_shares(exact, 0.05, np.random.default_rng(5)), "h")
    assert found.poor_fit
    assert matching_demes(found)[0] is None


def test_one_start_at_two_times_fixes_nothing():
    times = np.array([0, 23.0])
    shares = noisy_shares(cultures(0.14, 0.2, np.full(24, 0.3), times), 0.1, np.random.default_rng(6))
    for found in (from_shares(times, shares, "h"), from_shares(times, shares[:1], "h")):
        assert np.isnan([found.sigma, found.delta, found.critical_fraction]).all()
        assert "cannot tell" in found.notes[0]


def test_a_stable_balance_is_no_threshold():
    found = from_shares(TIMES, cultures(-0.3, 0.12, np.linspace(0.1, 0.9, 5), TIMES), "h")
    assert "coexist, at a yellow share of 0.6" in found.sentence
    assert math.isnan(found.critical_fraction)


def test_a_table_without_change_to_fit_is_refused():
    with pytest.raises(InputError, match="two times"):
        from_shares(TIMES[:2], np.array([[0.2, 1], [0, 0]]), None)
    with pytest.raises(InputError, match="two times"):
        from_areas(TIMES[:2], np.zeros((2, 2)), None, None)


def test_units_stay_text_in_the_plot():
    figure = Figure()
    draw(figure.subplots(), from_shares(TIMES, cultures(0.14, 0.2, [0.1, 0.3], TIMES), r"$\nonsense$"))
    figure.draw_without_rendering()


def yellow_at(scenario, *generations):
    simulation, shares = Simulation(scenario, threads=1), []
    for generation in generations:
        simulation.advance(generation - simulation.generation)
        shares.append(simulation.frame.yellow_fraction)
    return np.array(shares)


@pytest.mark.slow
def test_matching_demes_have_the_critical_radius_and_the_speed():
    scenario, notes = matching_demes(from_areas(TIMES, np.pi * radii(0.1, 0.2, STARTS, TIMES) ** 2, "h", "mm"))
    spacing, generation = (float(note.split()[-2]) for note in notes[:2])
    for factor in (0.95, 1.05):
        before, after = yellow_at(scenario.replace(disc_radius=factor * 2 / spacing), 300, 600)
        assert (after > before) == (factor > 1)
    areas = yellow_at(scenario.replace(disc_radius=36), 200, 1200) * math.prod(scenario.size) * math.sqrt(3) / 2
    first, last = spacing * np.sqrt(areas / np.pi)
    expected = radii(0.1, 0.2, [first], np.array([0, 1000 * generation]))[0, 1]
    assert last - first == pytest.approx(expected - first, rel=0.05)


@pytest.mark.slow
@pytest.mark.parametrize("critical", [0.03, 0.12, 0.25, 0.4])
def test_matching_demes_have_the_critical_share_and_open_just_above_the_critical_disc(critical):
    shares = cultures(0.14, 0.56 * (0.5 - critical), np.linspace(0.02, 0.6, 8), TIMES)
    scenario, notes = matching_demes(from_shares(TIMES, shares, "h"))
    for factor in (1, 0.7):
        before, after = yellow_at(scenario.replace(disc_radius=factor * scenario.disc_radius), 600, 800)
        assert (after > before) == (factor == 1)
    mixed = scenario.replace(start="mixed", size=8)
    assert yellow_at(mixed.replace(fraction=critical), 50)[0] == pytest.approx(critical, rel=0.01)
    expected = cultures(0.14, 0.56 * (0.5 - critical), [0.5], np.array([0, 50 * float(notes[0].split()[-2])]))[0, 1]
    assert yellow_at(mixed.replace(fraction=0.5), 50)[0] == pytest.approx(expected, rel=0.01)
