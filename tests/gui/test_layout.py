"""The window on a small screen, its docks and view buttons, and typing into its form."""

import pytest
from PyQt6.QtCore import Qt
from PyQt6.QtWidgets import QApplication, QLabel, QToolBar, QToolButton

from antagon import Scenario, Simulation
from antagon_gui.panels.scenario.form import ScenarioForm
from antagon_gui.panels.scenario.rule_picture import RulePicture
from antagon_gui.session.session import Session

TUMOR = {"initial_radius": 5, "final_radius": 12}


def assert_whole(readout):
    labels = [label for label in readout.findChildren(QLabel) if label.isVisible()]
    assert len(labels) >= 4
    for label in labels:
        assert label.fontMetrics().horizontalAdvance(label.text()) <= label.width()
        assert label.geometry().right() < readout.width()


def test_all_fits_a_small_screen_under_compare_and_with_the_slice(open_window):
    user = open_window(plots=True, **TUMOR)
    window = user.window
    user.press(Qt.Key.Key_3)
    window.comparison.action.trigger()
    user.wait(lambda: window.comparison.second.view and window.view_controls.face.isVisible())
    window.resize(1024, 640)
    user.qtbot.wait(200)
    assert window.minimumSizeHint().width() <= 1024
    assert window.minimumSizeHint().height() <= 640
    for bar in window.findChildren(QToolBar):
        assert all(bar.widgetForAction(action).isVisible() for action in bar.actions() if action.isVisible())
    for viewport in (window.viewport, window.comparison.viewport):
        assert_whole(viewport.readout)
    brush = window.paint_tools.widgetForAction(window.paint_tools.brush)
    assert brush.toolButtonStyle() == Qt.ToolButtonStyle.ToolButtonIconOnly

    window.comparison.action.trigger()
    window.resize(1600, 800)
    user.wait(window.viewport.readout.values["Cells"].isVisible)
    user.wait(lambda: brush.toolButtonStyle() == Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
    assert_whole(window.viewport.readout)


def test_a_dock_shows_its_name_only_without_a_tab(open_window):
    user = open_window(plots=True)
    docks = user.window.docks
    title = docks["Survival"].titleBarWidget()
    user.wait(title.name.isHidden)
    docks["Frontier map"].titleBarWidget().close_button.click()
    user.wait(title.name.isVisible)
    user.window.docking.reset()
    user.wait(title.name.isHidden)
    title.float_button.click()
    user.wait(title.name.isVisible)
    assert docks["Survival"].isFloating()


def test_the_views_that_apply_are_buttons(open_window):
    user = open_window(**TUMOR)
    controls = user.window.view_controls
    buttons = {name: controls.widgetForAction(option) for name, option in controls.view.options.items()}

    def shown():
        return {name for name, button in buttons.items() if button.isVisible()}

    user.wait(lambda: shown() == {"surface", "wedge", "slice", "see-through"})
    user.qtbot.mouseClick(buttons["see-through"], Qt.MouseButton.LeftButton)
    assert user.session.look.view == "see-through"
    user.session.load(Scenario(size=16))
    user.wait(lambda: shown() == {"surface", "space-time"})
    assert buttons["surface"].isChecked()


def test_enter_gives_the_keys_back_unless_the_value_is_refused(open_window):
    user = open_window(**TUMOR)
    line = user.window.form.fields["sigma"].line
    user.focus(line)
    user.type("sigma", "99")
    assert user.window.focusWidget() is line
    user.type("sigma", "0,5")
    for key in (Qt.Key.Key_Space, Qt.Key.Key_2):
        user.focus(focused := user.window.focusWidget())
        user.qtbot.keyClick(focused, key)
    assert (line.text(), user.session.playing, user.session.look.view) == ("0.5", True, "wedge")


def test_the_form_says_what_would_be_built_and_whether_the_run_would_end(themed, qtbot):
    asked = []
    form = ScenarioForm(Session(Scenario(generations=10)), lambda _, __, built, **how: asked.append((built, how)))
    qtbot.addWidget(form)
    for option, text in (("generations", "1,000"), ("size", "1,024"), ("sigma", "1,125")):
        line = form.fields[option].line
        line.selectAll()
        qtbot.keyClicks(line, text)
        qtbot.keyClick(line, Qt.Key.Key_Return)
    assert asked == [(Scenario(generations=1000), {"ends_run": False}), (Scenario(generations=10, size=1024), {})]
    assert [form.fields[option].line.text() for option in ("generations", "sigma")] == ["1000", "1.125"]
    assert [chance for _, chance in form.rule_picture.cases] == pytest.approx([0.25, 0.75])


def test_the_picture_of_the_demes_rule_is_what_a_deme_does(themed):
    picture, scenario = RulePicture(), Scenario(size=4, deme_size="inf", sigma=0.7, delta=0.2)
    picture.show_scenario(scenario)
    for [before], after in picture.cases:
        simulation = Simulation(scenario.replace(fraction=before))
        simulation.advance(1)
        assert simulation.frame.yellow_fraction == pytest.approx(after)


@pytest.mark.parametrize("theme", ["dark", "light"])
def test_the_file_dialogs_buttons_stand_out(open_window, theme):
    user = open_window()
    user.window.choose_theme(theme)
    dialog = user.window.chooser.to_open("Open", "*", print)
    QApplication.processEvents()
    paper = dialog.palette().window().color().lightness()
    buttons = [button for button in dialog.findChildren(QToolButton) if button.objectName().endswith("Button")]
    assert len(buttons) >= 6
    for button in buttons:
        image = button.icon().pixmap(24).toImage()
        inks = [image.pixelColor(x, y) for x in range(image.width()) for y in range(image.height())]
        assert min(abs(ink.lightness() - paper) for ink in inks if ink.alpha() > 200) > 80
    dialog.reject()
