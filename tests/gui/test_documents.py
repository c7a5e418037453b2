"""Files, remembered settings, and the question before work is lost."""

import json
import shlex
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from PIL import Image
from PyQt6.QtCore import QMimeData, QPoint, QPointF, Qt, QUrl
from PyQt6.QtGui import QAction, QDragEnterEvent, QDropEvent
from PyQt6.QtWidgets import QApplication, QTextBrowser
from scipy.integrate import odeint

import antagon
from antagon.model.strains import MUTANT
from antagon_gui.widgets.review_dialog import ReviewDialog
from antagon_gui.window.batch_command import batch_command
from antagon_gui.window.preferences import Preferences, settings_file

CTRL = Qt.KeyboardModifier.ControlModifier
CTRL_SHIFT = CTRL | Qt.KeyboardModifier.ShiftModifier


def drop(user, path):
    data = QMimeData()
    data.setUrls([QUrl.fromLocalFile(str(path))])
    rest = Qt.DropAction.CopyAction, data, Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier
    QApplication.sendEvent(user.window, QDragEnterEvent(QPoint(600, 300), *rest))
    QApplication.sendEvent(user.window, QDropEvent(QPointF(600, 300), *rest))


def reviewed(user):
    user.wait(lambda: user.window.findChild(ReviewDialog))
    dialog = user.window.findChild(ReviewDialog)
    user.wait(lambda: "Classifying" not in dialog.text.toPlainText())
    return dialog


def step_to(user, generation):
    while user.generation < generation:
        following = user.generation + 1
        user.click("step")
        user.wait_for_generation(following)


def paint(user):
    user.session.paint(500, 6, MUTANT)
    user.wait(lambda: user.session.unsaved and user.session.view.strokes)
    return user.session.view.frame.cells.copy()


@pytest.mark.parametrize(
    "options", [{"size": "40x20"}, {"initial_radius": 4, "final_radius": 12}], ids=["flat", "tumor"]
)
def test_the_copied_command_gives_the_cells_on_screen(open_window, environment, pytestconfig, tmp_path, options):
    user = open_window(seed=None, delta=-0.1, **options)
    user.type("sigma", "-0.4")
    step_to(user, 2)
    user.type("delta", "0.9")
    step_to(user, 3)
    user.press(Qt.Key.Key_C, CTRL_SHIFT)
    _, *arguments = shlex.split(QApplication.clipboard().text())
    command = [sys.executable, pytestconfig.rootpath / "main.py", *arguments]
    subprocess.run(command, env=environment, cwd=tmp_path, check=True, capture_output=True)
    assert np.array_equal(antagon.open_run(tmp_path / "antagon-run").frame().cells, user.session.view.frame.cells)

    paint(user)
    user.press(Qt.Key.Key_C, CTRL_SHIFT)
    assert "Save run" in user.window.banner.message.text()


def test_an_image_is_chosen_from_the_form_and_quoted_in_the_command(open_window, tmp_path):
    pixels = np.full((64, 64, 3), (30, 80, 220), np.uint8)
    pixels[:, :32] = (240, 200, 40)
    Image.fromarray(pixels).save(path := tmp_path / "it's $a b.png")
    user = open_window()
    user.choose(user.window.form.fields["start"].box, "image")
    user.name_file(path)
    reviewed(user).accept_button.click()
    user.wait(lambda: user.session.view and user.session.view.scenario.start == "image")
    cells = user.session.view.frame.cells
    assert cells[2:-2, 2:30].all()
    assert not cells[:, 34:].any()
    assert shlex.split(batch_command(user.session.view, "linux"))[-1] == str(path)
    assert batch_command(user.session.view, "win32").endswith("it''s $a b.png'")


def test_an_images_classes_are_shown_first_and_the_adjusted_ones_start_the_run(open_window, tmp_path):
    pixels = np.zeros((64, 64, 3), np.uint8)
    pixels[:, :16, 0] = pixels[:, 16:, 1] = 200
    Image.fromarray(pixels).save(tmp_path / "plate.png")
    user = open_window()
    drop(user, tmp_path / "plate.png")
    dialog = reviewed(user)
    assert "25.0%" in dialog.text.toPlainText()
    assert user.session.scenario.start == "mixed"
    for channels, words in (("7,1", "hannels"), ("2,1", "75.0%")):
        dialog.fields["channels"].line.selectAll()
        user.qtbot.keyClicks(dialog.fields["channels"].line, channels)
        user.qtbot.keyClick(dialog.fields["channels"].line, Qt.Key.Key_Return)
        assert words in reviewed(user).text.toPlainText()
        assert dialog.accept_button.isEnabled() == (channels == "2,1")
    dialog.accept_button.click()
    user.wait(lambda: user.session.view and user.session.view.scenario.start == "image")
    assert user.session.view.frame.fractions[1] == pytest.approx(0.75, abs=0.03)


def test_a_dropped_table_is_fitted_and_opens_as_demes(open_window, tmp_path):
    times, starts = np.arange(0, 30, 5), np.linspace(0.05, 0.6, 10)
    shares = odeint(lambda f, _: f * (1 - f) * (0.05 + 0.15 * (2 * f - 1)), starts, times).T
    shares *= np.random.default_rng(1).normal(1, 0.003, shares.shape)
    header = ",".join(["Replica", *(f"{time} h" for time in times)])
    np.savetxt(tmp_path / "mine.csv", np.column_stack([range(10), shares]), "%.5g", ",", header=header, comments="")
    user = open_window()
    drop(user, tmp_path / "mine.csv")
    dialog = reviewed(user)
    assert "0.33" in dialog.text.toPlainText()
    dialog.accept_button.click()
    user.wait(lambda: user.session.scenario.geometry == "demes")
    assert user.session.scenario.sigma / user.session.scenario.delta == pytest.approx(1.5, rel=0.05)


def test_painted_work_is_kept_until_the_user_gives_it_up(open_window, tmp_path):
    user = open_window()
    step_to(user, 2)
    painted = paint(user)
    (tmp_path / "other.toml").write_text("size = 32", encoding="utf-8")
    for threat in (
        lambda: user.click("reset"),
        lambda: user.type("size", "32"),
        lambda: user.choose(user.window.form.preset, "voter"),
        lambda: drop(user, tmp_path / "other.toml"),
        user.window.close,
    ):
        threat()
        user.answer("Cancel")
        assert user.window.isVisible()
        assert np.array_equal(user.session.view.frame.cells, painted)
    assert user.window.form.fields["size"].line.text() == "64"

    user.type("size", "32")
    user.answer("Save")
    user.name_file(tmp_path / "run.h5")
    user.wait(lambda: user.session.view and user.session.view.frame.cells.shape == (32, 32))
    paint(user)
    drop(user, tmp_path)
    user.answer("Discard")
    user.wait(lambda: user.session.view and np.array_equal(user.session.view.frame.cells, painted))
    assert user.window.preferences.recent == [tmp_path / "run.h5"]


def test_a_run_of_gigabytes_is_built_only_if_the_user_agrees(open_window):
    user = open_window()
    runner = user.session.runner
    user.type("size", "32768")
    assert "4.3 GB" in user.window.documents.question.informativeText()
    user.answer("No")
    assert user.session.runner is runner
    assert user.window.form.fields["size"].line.text() == "64"


def test_a_steered_second_run_ends_only_if_the_user_agrees(open_window):
    user = open_window()
    compare, second = user.window.comparison.action, user.window.sides.second
    compare.trigger()
    step_to(user, 2)
    second.edit(sigma=0.3)
    user.wait(lambda: second.undoable)
    for answer in ("No", "Yes"):
        compare.trigger()
        user.answer(answer)
        assert compare.isChecked() == user.window.sides.comparing == (answer == "No")


def test_a_saved_scenario_comes_back_from_the_recent_files(open_window, tmp_path):
    user = open_window(seed=None, sigma=0.25)
    cells = user.session.view.frame.cells
    user.press(Qt.Key.Key_S, CTRL_SHIFT)
    user.name_file(tmp_path / "sigma0.25")
    user.type("size", "32")
    recent = user.window.recent
    recent.aboutToShow.emit()
    [entry] = recent.actions()
    assert entry.text().endswith("sigma0.25.toml")
    entry.trigger()
    user.wait(lambda: user.session.view and np.array_equal(user.session.view.frame.cells, cells))


def test_a_bad_file_is_explained_and_loses_nothing(open_window, tmp_path):
    user = open_window()
    painted = paint(user)
    files = {
        "a.h5": b"\x89HDF\r\n\x1a\nrest",
        "b.toml": b"sigma = 99",
        "c.png": b"\x89PNG..",
        "d.toml": b"delta = [0, 0.1]",
    }
    for name, content in files.items():
        (tmp_path / name).write_bytes(content)
    for path in [*(tmp_path / name for name in [*files, "missing.toml"]), tmp_path]:
        user.window.banner.hide()
        drop(user, path)
        user.wait(user.window.banner.isVisible)
        assert path.name in user.window.banner.message.text()
    assert np.array_equal(user.session.view.frame.cells, painted)


def test_the_first_releases_settings_are_kept_and_its_layout_gives_way(open_window, monkeypatch):
    monkeypatch.setenv("ANTAGON_CONFIG_DIR", str(Path(__file__).with_name("format_1")))
    preferences = Preferences.load()
    monkeypatch.undo()
    assert (preferences.theme, preferences.recent, preferences.offered) == ("light", [Path("runs/run.h5")], [])
    assert preferences.layout
    window = open_window(preferences=preferences).window
    assert window.form.isVisible()
    assert window.docks["Strains"].isHidden()


def test_the_layout_and_theme_are_remembered_and_can_be_reset(open_window, tmp_path, monkeypatch):
    monkeypatch.setenv("ANTAGON_CONFIG_DIR", str(tmp_path))
    user = open_window()
    assert np.median(user.pixels(user.window.toolbar)) < 60
    user.window.themes["light"].trigger()
    assert np.median(user.pixels(user.window.toolbar)) > 200
    user.window.docks["Scenario"].hide()
    user.window.close()
    user.window.preferences.save()

    window = open_window(preferences=Preferences.load()).window
    assert window.preferences.theme == "light"
    assert not window.form.isVisible()
    window.commands.reset_layout.trigger()
    assert window.form.isVisible()
    assert window.height() == 700

    stored = json.loads(settings_file().read_text(encoding="utf-8"))
    stored["layout"] = stored["layout"][:40] + "ffff" + stored["layout"][44:]
    settings_file().write_text(json.dumps(stored), encoding="utf-8")
    assert (Preferences.load().layout, Preferences.load().theme) == (b"", "light")


VALUES = st.recursive(
    st.none() | st.integers() | st.text(),
    lambda inner: st.lists(inner) | st.dictionaries(st.text(), inner),
    max_leaves=4,
)
DAMAGED = st.dictionaries(st.sampled_from(list(vars(Preferences()))), VALUES).map(
    lambda stored: json.dumps(stored).encode()
)


@given(content=DAMAGED | st.binary() | st.just(b"[" * 100_000))
def test_damaged_settings_load_and_are_mended_by_saving(tmp_path, monkeypatch, content):
    monkeypatch.setenv("ANTAGON_CONFIG_DIR", str(tmp_path))
    settings_file().write_bytes(content)
    loaded = Preferences.load()
    assert loaded.layout == loaded.geometry == b""
    loaded.save()
    assert Preferences.load() == loaded


def test_help_lists_each_shortcut_and_none_is_taken_twice(open_window):
    user = open_window()
    user.press(Qt.Key.Key_Slash, CTRL)
    listed = user.window.findChild(QTextBrowser).toPlainText()
    keys = [
        key
        for action in user.window.findChildren(QAction) + user.window.commands.findChildren(QAction)
        if (key := action.shortcut().toString())
    ]
    assert len(set(keys)) == len(keys) > 12
    assert all(key in listed for key in keys)
