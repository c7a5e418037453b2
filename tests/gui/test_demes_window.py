import math

import numpy as np
from PyQt6.QtWidgets import QLabel

from antagon import Scenario, open_run
from antagon.model.strains import MUTANT
from antagon_gui.panels.viewport.overlay import cell_card
from antagon_gui.widgets.fact_line import FactLine
from antagon_gui.window.batch_command import batch_command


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
    user.session.edit(sigma=0.1, delta=0.02)
    assert (
        user.window.paint_tools.critical_radius.measure_for(user.session.scenario, user.session.view, MUTANT)[1][1]
        == "Theory: 10.0"
    )


def test_demes_are_painted_compared_and_saved(open_window, tmp_path):
    user = open_window(deme_size=20, fraction=0, sigma=0.1, generations=30)
    session, second = user.session, user.window.comparison.second
    user.window.comparison.action.trigger()
    session.seek(3)
    user.wait_for_generation(3)
    session.paint(64 * 20 + 10, 3, MUTANT)
    session.paint(64 * 20 + 30, 3, MUTANT, continues=True)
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


def test_the_form_takes_a_fraction_and_names_its_own_patterns(open_window):
    user = open_window(deme_size="inf", start="disc")
    user.type("migration", "2/3")
    assert user.session.scenario.migration == 2 / 3
    user.choose(user.window.form.fields["start"].box, "single")
    assert "or the Disc pattern" in user.window.form.fields["start"].complaint.text()


def test_extinction_among_demes_is_explained(open_window):
    user = open_window(deme_size=1000, start="single", sigma=0.675, delta=0.15)
    viewport = user.window.viewport
    assert viewport.readout.values["Yellow fraction"].text() == "2.44×10⁻⁷"
    assert cell_card(user.session.view.frame, user.session.view.frame.cells.argmax())[1] == "1 of 1,000 is yellow"
    assert not viewport.overlay.remark
    user.session.seek(40)
    user.wait_for_generation(40)
    assert "smaller σ" in viewport.overlay.remark
    user.session.edit(start="mixed", fraction=0)
    user.session.seek(1)
    user.wait_for_generation(1)
    assert not viewport.overlay.remark


def test_the_window_says_only_what_is_still_true(open_window):
    user = open_window(deme_size=10)
    window = user.window
    window.status.tell("Saved")
    assert not any(label.text().startswith("Drag") for label in window.status.findChildren(QLabel))
    window.status.clearMessage()
    assert any(label.text().startswith("Drag") for label in window.status.findChildren(QLabel))
    user.session.seek(1)
    user.wait_for_generation(1)
    user.type("sigma", "0.1")
    user.session.seek(2)
    user.wait_for_generation(2)
    window.banner.report("A fault")
    assert window.banner.isVisible()
    user.click("reset")
    assert window.documents.question.informativeText().startswith("Its changes of σ and δ are")
    user.answer("Discard")
    assert not window.banner.isVisible()


def test_a_narrow_header_drops_whole_facts(themed, qtbot):
    line, facts, shown = FactLine(), ["σ = 0.125", "N = 1000", "m = 0.125"], set()
    qtbot.addWidget(line)
    line.show()
    line.show_facts(facts)
    for width in range(40, 400, 10):
        line.resize(width, 30)
        shown.add(line.text())
        assert line.fontMetrics().horizontalAdvance(line.text()) <= line.contentsRect().width()
    assert shown == {"…", "σ = 0.125, …", "σ = 0.125, N = 1000, …", ", ".join(facts)}
