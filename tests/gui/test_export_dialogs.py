"""Snapshots and movies that another process makes."""

import av
import numpy as np
import pytest
from PIL import Image
from PyQt6.QtCore import Qt
from PyQt6.QtWidgets import QDialogButtonBox, QLabel, QMessageBox

from antagon_gui.export.ui.dialog import ExportDialog
from antagon_gui.scene.look import Look
from antagon_gui.window.export_bar import ExportBar


def open_dialog(user, command, **texts):
    user.click(command)
    [dialog] = [dialog for dialog in user.window.findChildren(ExportDialog) if dialog.isVisible()]
    for name, text in texts.items():
        dialog.fields[name].line.selectAll()
        user.qtbot.keyClicks(dialog.fields[name].line, text)
        dialog.fields[name].line.editingFinished.emit()
    return dialog


def press_save(user, dialog):
    user.qtbot.mouseClick(dialog.buttons.button(QDialogButtonBox.StandardButton.Save), Qt.MouseButton.LeftButton)


def save(user, dialog, path):
    press_save(user, dialog)
    user.name_file(path)
    user.wait(lambda: not user.window.exports.jobs)
    assert not user.window.banner.isVisible(), user.window.banner.message.text()


@pytest.mark.parametrize("colouring", ["strain", "founder"])
def test_a_snapshot_of_a_painted_and_steered_run_shows_what_the_canvas_does(open_window, tmp_path, colouring):
    user = open_window(size=16)
    user.session.set_look(Look(colouring=colouring))
    for generation in range(3):
        user.session.paint(40 + 70 * generation, 3, int(generation != 1))
        user.wait(lambda: len(user.session.view.strokes) > generation)  # noqa: B023
        user.type("sigma", str(generation / 2))
        user.click("step")
        user.wait_for_generation(generation + 1)
    shown = user.pixels().astype(int)
    dialog = open_dialog(user, "snapshot", size=f"{shown.shape[1]}x{shown.shape[0]}")
    before = user.pixels(dialog.picture)
    for switch in dialog.switches.values():
        switch.setChecked(False)
    assert not np.array_equal(user.pixels(dialog.picture), before)
    save(user, dialog, tmp_path / "sigma0.5")
    with Image.open(tmp_path / "sigma0.5.png") as picture:
        assert np.mean(abs(np.asarray(picture) - shown).max(axis=2) > 60) < 0.02


def test_a_movie_has_the_chosen_format_range_and_rate(open_window, tmp_path):
    user = open_window(initial_radius=4, final_radius=12)
    dialog = open_dialog(user, "movie", last="99")
    press_save(user, dialog)
    assert "ends at generation 8" in dialog.fields["last"].complaint.text()
    dialog.reject()

    dialog = open_dialog(user, "movie", size="240x160", first="2", last="6", fps="12", orbit="90")
    user.choose(dialog.fields["format"].box, ".webm")
    save(user, dialog, tmp_path / "tumor")
    with av.open(str(tmp_path / "tumor.webm")) as movie:
        assert movie.streams.video[0].average_rate == 12
        frames = [frame.to_ndarray(format="rgb24") for frame in movie.decode(video=0)]
    assert [frame.shape for frame in frames] == [(160, 240, 3)] * 5
    covered = [np.mean(frame.max(axis=2) > 40) for frame in frames]
    assert (np.diff(covered) > 0).all()


@pytest.mark.parametrize("ending", ["cancel", "close"])
def test_a_movie_that_is_given_up_leaves_nothing(open_window, tmp_path, ending):
    user = open_window(size=16, generations=10**5)
    press_save(user, open_dialog(user, "movie", size="240x160", stride="1"))
    user.name_file(tmp_path / "long.mp4")
    bar = user.window.findChild(ExportBar)
    user.wait(lambda: bar.task.text() == "Filming…")
    user.click("step")
    user.wait_for_generation(1)
    if ending == "cancel":
        user.qtbot.mouseClick(bar.cancel, Qt.MouseButton.LeftButton)
        user.wait(lambda: not user.window.exports.jobs)
    else:
        for answer in (QMessageBox.StandardButton.No, QMessageBox.StandardButton.Yes):
            user.window.close()
            assert user.window.isVisible()
            assert "long.mp4" in user.window.exports.question.informativeText()
            user.qtbot.mouseClick(user.window.exports.question.button(answer), Qt.MouseButton.LeftButton)
        assert not user.window.isVisible()
        assert user.window.join(60)
    assert list(tmp_path.iterdir()) == []
    assert not user.window.banner.isVisible()


def test_a_transparent_snapshot_stacks_the_past_of_an_opened_run(open_window, tmp_path):
    user = open_window(size=24, disc_radius=6)
    user.session.seek(30)
    user.wait_for_generation(30)
    user.session.save_run(tmp_path / "run.h5", user.window.documents.open)
    user.session.set_look(Look("space-time"))
    user.wait(lambda: user.session.path and user.session.view and user.session.view.look.view == "space-time")
    shown = user.pixels().astype(int)
    dialog = open_dialog(user, "snapshot", size=f"{shown.shape[1]}x{shown.shape[0]}")
    user.choose(dialog.fields["background"].box, "transparent")
    save(user, dialog, tmp_path / "stack.png")
    with Image.open(tmp_path / "stack.png") as picture:
        saved = np.asarray(picture).astype(int)
    assert np.mean(saved[..., 3] == 0) > 0.5
    ours, theirs = (pixels[..., 0] > pixels[..., 2] + 40 for pixels in (saved, shown))
    assert np.sum(ours & theirs) > 0.9 * np.sum(ours | theirs) > 500


def test_the_space_time_view_turns_on_screen_and_in_a_movie(open_window, tmp_path):
    user = open_window(size=24, disc_radius=6)
    user.session.seek(10)
    user.wait_for_generation(10)
    user.session.set_look(Look("space-time"))
    user.wait(lambda: user.session.view.look.view == "space-time")
    assert any(label.text().startswith("Drag to turn") for label in user.window.status.findChildren(QLabel))
    save(user, open_dialog(user, "movie", size="240x160", first="10", last="10", orbit="90"), tmp_path / "turn")
    with av.open(str(tmp_path / "turn.mp4")) as movie:
        frames = [frame.to_ndarray(format="rgb24").astype(int) for frame in movie.decode(video=0)]
    assert np.mean(abs(frames[0] - frames[len(frames) // 2]).max(axis=2) > 40) > 0.02
