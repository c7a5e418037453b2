import math

import numpy as np
import pytest

from antagon import Scenario, open_run
from antagon.model.rule import Rule
from antagon_gui.batch_command import batch_command
from antagon_gui.panels.overlay import cell_card
from antagon_gui.panels.paint_cursor import critical_radius


def test_the_form_leads_to_demes_and_says_when_they_stay_uniform(open_window):
    user = open_window()
    form = user.window.form
    assert not form.fields["migration"].isVisible()
    user.choose(form.fields["geometry"].box, "demes")
    user.type("migration", "0.7")
    assert "0 to 2/3" in form.fields["migration"].complaint.text()
    user.type("migration", "0.4")
    assert not form.uniform_note.isVisible()
    user.type("deme_size", "inf")
    assert form.uniform_note.isVisible()
    user.choose(form.fields["start"].box, "disc")
    assert not form.uniform_note.isVisible()
    user.wait_for_generation(0)
    assert user.session.scenario == Scenario(size=64, deme_size=math.inf, migration=0.4, start="disc", seed=1)
    assert "--deme-size inf --migration 0.4" in batch_command(user.session.view)
    assert not user.window.view_controls.colouring.options["founder"].isEnabled()
    assert critical_radius(Rule(0.1, 0.02), user.session.view.frame, True)[0] == pytest.approx(10)


def test_demes_are_painted_compared_and_saved(open_window, tmp_path):
    user = open_window(deme_size=20, fraction=0, sigma=0.1, generations=30)
    session, second = user.session, user.window.comparison.second
    user.window.comparison.action.trigger()
    session.seek(3)
    user.wait_for_generation(3)
    session.paint(64 * 20 + 10, 3, True)
    session.paint(64 * 20 + 30, 3, True, continues=True)
    user.wait(lambda: session.is_current(session.view) and second.view and second.view.strokes)
    painted = session.view.frame.cells
    assert np.array_equal(np.flatnonzero(painted[:, 20]), range(17, 24))
    assert np.array_equal(second.view.frame.cells, painted)
    assert cell_card(session.view.frame, 64 * 20 + 10)[1:] == ["20 of 20 are yellow", "At (10.00, 17.32)"]
    session.seek(30)
    user.wait_for_generation(30)
    saved = []
    session.save_run(tmp_path / "run.h5", saved.append)
    user.wait(lambda: saved)
    assert np.array_equal(open_run(tmp_path).frame().cells, session.view.frame.cells)
