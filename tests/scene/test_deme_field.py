import numpy as np
import pytest

from antagon.model.brush import describe
from antagon.model.frame import DemeFrame
from antagon.model.rule import Rule
from antagon_gui.scene.camera import camera_for
from antagon_gui.scene.visuals import prepare
from tests.support.scenes import colours_at, photograph

SIZE = (331, 250)


def ramp(generation):
    return DemeFrame(generation, Rule(0, 0), np.tile(np.linspace(0, 1, 7), (6, 1)), 6, 0.2)


def test_demes_are_a_continuous_field_that_does_not_shift(gl):
    frame = ramp(1)
    pixels, view = photograph(frame, size=SIZE), camera_for(frame).view(frame, SIZE)
    assert np.array_equal(pixels, photograph(ramp(0), size=SIZE))
    along_a_row = np.linspace(frame.positions[2, 0], frame.positions[2, -1], 25)
    red = colours_at(pixels, view.pixel_of(along_a_row))[:, 0].astype(float)
    assert red[-1] > 4 * red[0]
    assert red == pytest.approx(np.linspace(red[0], red[-1], 25), abs=0.03 * red[-1])


def test_a_deme_is_picked_where_it_lies_and_has_no_parents():
    frame = ramp(1)
    drawable, view = prepare(frame), camera_for(frame).view(frame, SIZE)
    for deme, position in enumerate(ramp(0).positions.reshape(-1, 2)):
        assert drawable.cell_at(view, tuple(view.pixel_of(position - 0.3))) == deme
        assert (describe(frame, deme).position, describe(frame, deme).parents) == (tuple(position), ())
