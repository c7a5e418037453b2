import math

import numpy as np
import pytest
import scipy.interpolate
from PIL import Image

from antagon import Scenario, Simulation
from antagon.analysis.border_fit import fit_borders
from antagon.analysis.border_tracks import border_steps
from antagon.studies.borders import border_motion
from tests.support.time_lapses import moving_discs, photograph, write_stack


def steps_of(masks):
    return list(border_steps(mask.astype(np.uint8) for mask in masks))


@pytest.mark.parametrize("channels", [1, 2])
def test_noisy_unevenly_lit_discs_give_v_and_d_in_the_units_asked(tmp_path, channels):
    rng = np.random.default_rng(1)
    stack = write_stack(tmp_path / "a.tif", (photograph(mask, rng, channels) for mask in moving_discs(0.3, 6, 14)))
    found = border_motion(stack, pixel_size=2, interval="10 min")
    assert found.front_speed.value == pytest.approx(0.3 * 2 / 10, rel=0.05)
    assert found.diffusion.value == pytest.approx(6 * 4 / 10, rel=0.05)
    assert (found.length_unit, found.time_unit, found.poor_fit) == ("um", "min", False)
    assert found.fitted == pytest.approx(found.front_speed.value * found.perimeter - 2 * np.pi * found.diffusion.value)
    assert (found.perimeter < 0).any()


@pytest.mark.slow
def test_infinite_demes_give_the_v_and_d_of_the_theory(tmp_path):
    sigma, delta, migration = 0.1, 0.014, 0.6
    Image.fromarray(next(moving_discs(0, 0, 1))).save(tmp_path / "start.png")
    rule = {"sigma": sigma, "delta": delta, "migration": migration, "deme_size": math.inf}
    run = Simulation(Scenario(geometry="demes", size=(192, 222), image=tmp_path / "start.png", generations=999, **rule))
    frames = []
    for _ in range(14):
        run.advance(40)
        places = run.frame.positions
        rows = [np.interp(np.arange(192), at[:, 0], row) for at, row in zip(places, run.frame.cells, strict=True)]
        share = scipy.interpolate.make_interp_spline(places[:, 0, 1], rows, 1)(np.arange(192))
        frames.append(np.array([share, 1 - share], np.float32))
    found = border_motion(write_stack(tmp_path / "a.tif", frames), interval=40)
    assert found.diffusion.value == pytest.approx(migration / 4, rel=0.1)
    assert found.front_speed.value == pytest.approx(delta / 2 * math.sqrt(migration / 4 / sigma), rel=0.1)
    assert not found.poor_fit


@pytest.mark.slow
@pytest.mark.parametrize("drift", [0, 0.5])
def test_the_errors_cover_the_truth(drift):
    rng, scores, poor = np.random.default_rng(2), [], 0
    for _ in range(50):
        masks = (mask ^ (rng.random(mask.shape) < 0.04) for mask in moving_discs(0.3, 6, 10, rng=rng, drift=drift))
        fit = fit_borders(steps_of(masks), np.arange(10.0))
        scores.append((fit.values - [0.3, 6]) / np.sqrt(np.diag(fit.covariance)))
        poor += fit.poor
    assert np.mean(np.abs(scores) < 2) > 0.87
    assert np.std(scores) > 0.6
    assert poor <= 2


def test_a_length_has_no_pixel_bias():
    (step,) = steps_of(moving_discs(0, 0, 2, discs=[(90.3, 90.6, 40, 1)]))
    assert step.length_before == pytest.approx(2 * np.pi * 40, rel=0.005)


def test_borders_that_merge_split_or_touch_the_edge_or_background_are_left_out():
    apart, merged = (next(moving_discs(0, 0, 1, discs=[(60, 60, r, 1), (110, 60, r, 1)])) for r in (22, 27))
    assert len(steps_of([apart, apart])) == 2
    assert not steps_of([apart, merged, apart])
    assert len(steps_of([apart[:, 45:]] * 2)) == 1
    assert len(steps_of([np.where(np.arange(192) < 45, 2, apart)] * 2)) == 1


def test_a_bay_that_closes_is_left_out():
    ring = next(moving_discs(0, 0, 1, discs=[(90, 90, 60, 1), (90, 90, 12, -1)]))
    bay = ring.copy()
    bay[86:94, 90:] = False
    assert not steps_of([bay, ring, bay])


def test_discs_of_one_size_cannot_tell_v_from_d(tmp_path):
    rng = np.random.default_rng(3)
    masks = moving_discs(0.31, 6, 8, discs=[(50, 50, 20, 1), (130, 130, 20, 1)])
    found = border_motion(write_stack(tmp_path / "a.tif", (photograph(mask, rng) for mask in masks)))
    assert np.isnan([found.front_speed.value, found.diffusion.value]).all()
    assert "tell v from D" in found.notes[-1]


def test_a_speed_that_changes_is_a_poor_fit():
    assert fit_borders(steps_of(moving_discs(lambda time: 0.6 * (time < 6), 3, 12)), np.arange(12.0)).poor
