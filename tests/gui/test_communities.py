"""Communities and schedules in the window."""

import json
import shlex
from dataclasses import replace

import numpy as np
import pytest
from PyQt6.QtCore import Qt
from PyQt6.QtGui import QColor
from PyQt6.QtWidgets import QColorDialog

from antagon import InputError, Scenario
from antagon.io.scenario.file import read_options
from antagon.model.frame import strains_in
from antagon.model.scenario import schedule_of
from antagon.progress import silent
from antagon.simulation.run_history import RunHistory
from antagon_gui.panels.viewport.overlay import cell_card
from antagon_gui.session.communities import with_new_strain, without_strain
from antagon_gui.window.batch_command import batch_command

CYCLE = [[0, -0.5, 0.5], [0.5, 0, -0.5], [-0.5, 0.5, 0]]
DRUG = [{"generation": 10, "delta": -0.3}, {"generation": 30, "sigma": 0.5}]
PAYOFFS, MUTATIONS, NAMES = range(3)


def settle(user):
    user.wait(
        lambda: user.window.banner.isVisible() or (user.session.view and user.session.is_current(user.session.view))
    )
    assert not user.window.banner.isVisible(), user.window.banner.message.text()
    return user.session.view


def go_to(user, generation):
    user.session.seek(generation)
    return settle(user)


def enter(user, entry, text):
    assert entry.isVisible()
    entry.selectAll()
    user.qtbot.keyClicks(entry, text)
    user.qtbot.keyClick(entry, Qt.Key.Key_Return)


def batch_cells(scenario, generation):
    history = RunHistory.started(scenario, 1, silent)
    history.grow_to(generation)
    return history.frame().cells


def test_a_link_leads_from_two_strains_to_three_and_back(open_window):
    user = open_window(sigma=0.2, delta=0.1)
    window, editor = user.window, user.window.strains
    assert window.docks["Strains"].isHidden()
    assert not window.view_controls.strain.menuAction().isVisible()
    user.qtbot.mouseClick(window.form.strains_link, Qt.MouseButton.LeftButton)
    user.qtbot.mouseClick(editor.add, Qt.MouseButton.LeftButton)
    assert len(settle(user).frame.fractions) == 3
    assert window.form.fields["sigma"].isHidden()
    assert window.form.rule_picture.isHidden()
    assert editor.diagram.arrows == {(0, 1): ("harms", 1), (1, 0): ("harms", 1)}

    window.view_controls.strain.actions()[2].trigger()
    window.paint_tools.strain_menu.actions()[2].trigger()
    assert (user.session.look.strain, window.paint_tools.strain) == (2, 2)
    editor.tabs.setCurrentIndex(NAMES)
    enter(user, editor.names.rows[2].share, "0.5")
    assert settle(user).scenario.fractions == pytest.approx((0.25, 0.25, 0.5))
    user.qtbot.mouseClick(editor.names.rows[2].remove, Qt.MouseButton.LeftButton)
    assert settle(user).scenario == Scenario(size=64, seed=1, sigma=0.2, delta=0.1)
    assert (user.session.look.strain, window.paint_tools.strain) == (None, 1)


def test_the_grid_steers_the_run_and_a_saved_scenario_repeats_it(open_window, tmp_path):
    user = open_window(payoffs=CYCLE)
    editor = user.window.strains
    assert editor.diagram.arrows[1, 0] == ("harms", 1)
    assert editor.diagram.arrows[0, 1] == ("helps", 1)
    go_to(user, 5)
    enter(user, editor.payoffs.entries[0, 1], "-40")
    assert "below 0" in editor.complaint.text()
    assert editor.payoffs.entries[0, 1].text() == "-40"
    enter(user, editor.payoffs.entries[0, 1], "0.25")
    assert editor.complaint.isHidden()
    go_to(user, 10)
    editor.tabs.setCurrentIndex(MUTATIONS)
    enter(user, editor.mutations.entries[2, 0], "1e-2")
    cells = go_to(user, 20).frame.cells
    assert user.session.unsaved
    assert user.window.form.changes.lines.toPlainText().splitlines() == [
        "t = 10:  mutations[2][0] = 0.01",
        "t = 5:  payoffs[0][1] = 0.25",
    ]
    assert '{"generation":5,"payoff_0_1":0.25}' in batch_command(user.session.view)
    user.window.documents.ask_to_save_scenario()
    user.name_file(tmp_path / "steered.toml")
    assert np.array_equal(batch_cells(Scenario(**read_options(tmp_path / "steered.toml")), 20), cells)
    assert not np.array_equal(batch_cells(user.session.view.scenario, 20), cells)

    user.session.undo()
    assert settle(user).frame.generation == 10
    assert editor.mutations.entries[2, 0].text() == "0"
    user.session.paint(0, 5, 2)
    settle(user)
    user.window.documents.ask_to_save_scenario()
    user.name_file(tmp_path / "painted.toml")
    assert "without the paint" in user.window.status.currentMessage()


def test_names_and_colours_change_in_a_run_and_stay_text(open_window):
    user, name = open_window(payoffs=CYCLE), "<b>it's $a&b"
    editor, runner, cells = user.window.strains, user.session.runner, go_to(user, 5).frame.cells
    editor.tabs.setCurrentIndex(NAMES)
    enter(user, editor.names.rows[2].name, "blue")
    assert "both 'blue'" in editor.complaint.text()
    enter(user, editor.names.rows[2].name, name)
    editor.names.rows[2].colour.click()
    dialog = editor.findChild(QColorDialog)
    dialog.setCurrentColor(QColor("#00ff00"))
    dialog.accept()
    view = settle(user)
    assert user.session.runner is runner
    assert np.array_equal(view.frame.cells, cells)
    assert strains_in(view.frame)[2][:2] == (name, (0, 1, 0))
    assert ((user.pixels() > 100) == (False, True, False)).all(axis=2).mean() > 0.05
    assert cell_card(view.frame, int(cells.argmax()))[0].startswith(f"{name}: row")
    assert "&lt;b&gt;" in user.window.viewport.readout.values["Shares"].toolTip()
    words = shlex.split(batch_command(view, "linux"))
    options = dict(zip(words[2::2], words[3::2], strict=True))
    assert json.loads(options["--strains"]) == ["blue", "yellow", name]
    assert json.loads(options["--payoffs"]) == CYCLE


def test_the_controls_follow_a_schedule_and_a_new_run_begins_before_it(open_window):
    user = open_window(delta=0.1, change=DRUG)
    session, form = user.session, user.window.form
    go_to(user, 20)
    assert form.fields["delta"].line.text() == "-0.3"
    assert form.changes.lines.toPlainText().splitlines() == [
        "t = 30 (ahead):  σ = 0.5, δ = −0.3",
        "t = 10:  σ = 0, δ = −0.3",
    ]
    assert not session.unsaved
    user.type("generations", "2000")
    assert (settle(user).frame.generation, session.scenario.delta) == (20, -0.3)
    user.type("size", "32")
    assert settle(user).scenario == Scenario(size=32, seed=1, delta=0.1, change=DRUG, generations=2000)

    user.type("delta", "0.2")  # before the first generation, this sets the first rule
    go_to(user, 20)
    assert not session.unsaved
    with pytest.raises(InputError, match="In change 2"):
        session.edit(delta=2.9)
    session.edit(delta=0)
    assert settle(user).unsaved
    session.reset()
    assert (settle(user).rule.delta, len(session.view.changes)) == (0.2, 2)


def test_a_schedule_outlives_adding_and_removing_a_strain():
    scenario = Scenario(delta=0.1, change=DRUG, strains=["red", "b"])
    more = with_new_strain(scenario)
    assert more.strains == ("red", "b", "white")
    assert schedule_of(without_strain(more, 2)) == schedule_of(scenario)


def test_the_picture_of_two_strains_includes_mutation(open_window):
    picture = open_window(mutation=0.3, back_mutation=0.6).window.form.rule_picture
    assert [chance for _, chance in picture.cases] == pytest.approx([0.4 / 3 + 0.2, 0.8 / 3 + 0.1])


@pytest.mark.parametrize("space", [{}, {"deme_size": 20}], ids=["cells", "demes"])
def test_a_disc_of_a_third_strain_is_followed_unless_strains_mutate(open_window, space):
    user = open_window(payoffs=CYCLE, fractions=[1, 0, 0], **space)
    session, centre = user.session, 64 * 32 + 32
    session.place_disc(centre, 8, 2)
    view = settle(user)
    assert view.discs[0].radius == pytest.approx(8, abs=0.3)
    assert "red" in cell_card(view.frame, centre)[0]
    critical = user.window.paint_tools.critical_radius
    assert critical.measure_for(session.scenario, view, 0)[1] == ["Critical radii are for other strains in blue"]
    session.edit(mutation_0_2=0.01)
    assert go_to(user, 2).discs[0].radius is None
    assert critical.measure_for(session.scenario, view, 2) == (None, ["No critical radius under mutation"])


def test_a_community_is_compared_with_itself_without_interactions(open_window):
    user = open_window(payoffs=[[0, -0.5, 0], [-0.1, -0.1, -0.1], [0, 0, 0]])
    sides = user.window.sides
    user.window.comparison.action.setChecked(True)
    user.wait(lambda: sides.second.view)
    assert sides.second.scenario.payoffs == ((0, 0, 0), (-0.1, -0.1, -0.1), (0, 0, 0))
    assert sides.facts(sides.second) == ["Second: no interactions"]
    user.session.edit(strains=["a", "b", "c"])
    user.wait(lambda: sides.second.view.scenario.strains == ("a", "b", "c"))
    sides.second.load(without_strain(sides.second.initial, 2))
    user.session.paint(0, 5, 2)
    user.wait(lambda: sides.paint_left_out)
    settle(user)


def test_a_saved_tumor_opens_with_its_new_names_and_its_schedule(open_window, tmp_path):
    change = [{"generation": 2, "payoff_0_1": 0}]
    user, saved = open_window(initial_radius=5, final_radius=10, payoffs=CYCLE, change=change), []
    session, controls = user.session, user.window.view_controls
    go_to(user, 4)
    session.edit(strains=["a", "b", "c"])
    session.save_run(tmp_path / "run.h5", saved.append)
    user.wait(lambda: saved)
    session.load(Scenario(size=16))
    session.open_run(saved[0])
    controls.view.options["see-through"].trigger()
    user.wait(lambda: settle(user).look.view == "see-through")
    assert controls.strain.actions()[-1].text() == "All but a"
    assert (session.scenario.payoffs[0][1], session.initial.payoffs[0][1], session.unsaved) == (0, -0.5, False)


def test_eight_strains_fit_a_small_screen(open_window):
    user = open_window(plots=True, payoffs=(np.eye(8) - 1) / 4, strains=[f"{n}" * 40 for n in range(8)])
    window, editor = user.window, user.window.strains
    user.session.set_look(replace(user.session.look, strain=7))
    window.resize(1024, 640)
    for page in (MUTATIONS, NAMES, PAYOFFS):
        editor.tabs.setCurrentIndex(page)
        user.qtbot.wait(50)
        assert not window.docks["Strains"].widget().verticalScrollBar().maximum()
    assert (window.width(), window.height()) == (1024, 640)
    assert editor.payoffs.entries[0, 7].text() == "-.25"
    assert window.viewport.readout.values["Shares"].isVisible()
