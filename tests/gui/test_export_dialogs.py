"""Snapshots and movies that another process makes."""

import av
import numpy as np
import psutil
import pytest
from PIL import Image
from PyQt6.QtCore import Qt
from PyQt6.QtWidgets import QDialogButtonBox, QLabel, QMessageBox

from antagon import Scenario
from antagon_gui.export import shown_runs
from antagon_gui.export.hidden_context import hidden_context
from antagon_gui.export.side_by_side import side_size
from antagon_gui.export.ui.dialog import ExportDialog
from antagon_gui.scene.look import Look
from antagon_gui.scene.offscreen import OffscreenRenderer
from antagon_gui.window.export_bar import ExportBar


def open_dialog(user, command, **texts):
    user.click(command)
    [dialog] = [dialog for dialog in user.window.findChildren(ExportDialog) if dialog.isVisible()]
    for name, text in texts.items():
        dialog.fields[name].line.selectAll()
        user.qtbot.keyClicks(dialog.fields[name].line, text)
        dialog.fields[name].line.editingFinished.emit()
    return dialog


def previewed(user, dialog):
    user.wait(lambda: not dialog.preview.state.text().startswith("Drawing"))
    assert not dialog.preview.state.text()
    return user.pixels(dialog.preview.picture)


def compare(user):
    user.window.comparison.action.setChecked(True)
    second = user.window.sides.second
    user.wait(lambda: second.view)
    return second


def render_processes():
    return [child for child in psutil.Process().children() if "render_process" in " ".join(child.cmdline())]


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
    before = previewed(user, dialog)
    for switch in dialog.switches.values():
        switch.setChecked(False)
    assert not np.array_equal(previewed(user, dialog), before)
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


def test_a_snapshot_of_a_fitted_lattice_keeps_clear_of_its_text(open_window):
    user = open_window(deme_size=10, fraction=0)
    canvas = user.window.viewport.canvas
    for zoom, clear in (1, True), (1.1, False):
        if zoom != 1:
            canvas.camera = canvas.camera.zoomed(zoom, (200, 175), (400, 350))
        dialog = open_dialog(user, "snapshot", size="480x420")
        pixels = previewed(user, dialog)
        assert (pixels[2:35, 400, 2] < 100).all() == clear
        assert pixels[210, 400, 2] > 100
        dialog.reject()


@pytest.mark.parametrize("ending", ["cancel", "close"])
def test_one_other_process_draws_the_newest_preview_and_ends_with_the_dialog(open_window, monkeypatch, ending):
    user = open_window(initial_radius=4, final_radius=8)
    monkeypatch.delattr(OffscreenRenderer, "picture")
    dialog = open_dialog(user, "movie", last="99")
    assert dialog.preview.state.text() == "Drawing the preview…"
    user.qtbot.wait(50)
    assert dialog.width() <= 1000
    assert dialog.height() <= 600  # with a complaint, and room for a title bar
    dialog.fields["last"].edited.emit(4)
    previewed(user, dialog)
    [process] = render_processes()
    for background in "black", "window", "white":
        dialog.fields["background"].edited.emit(background)
    assert np.mean(previewed(user, dialog) == 255) > 0.3
    assert render_processes() == [process]
    dialog.fields["background"].edited.emit("black")
    (dialog.reject if ending == "cancel" else user.window.close_without_asking)()
    assert not process.is_running()


def test_a_preview_that_fails_says_so(open_window):
    user = open_window()
    dialog = open_dialog(user, "snapshot")
    user.wait(render_processes)
    render_processes()[0].kill()
    user.wait(lambda: dialog.preview.state.text().startswith("The preview stopped"))


def test_a_snapshot_of_a_comparison_has_both_sides_under_their_labels(open_window, tmp_path):
    user = open_window(size=32)
    second = compare(user)
    second.load(Scenario(initial_radius=5, final_radius=12, start="mixed", seed=2))
    user.session.seek(6)
    user.wait(lambda: second.view and second.view.frame.generation == user.generation == 6)
    canvases = user.window.comparison.canvases()
    canvases[1].camera = canvases[1].camera.orbited(1, 0.5)
    dialog = open_dialog(user, "snapshot", size="300x200")
    assert "at least 420x140" in dialog.fields["size"].complaint.text()
    dialog.fields["size"].edited.emit("801x400")
    for switch in dialog.switches.values():
        switch.setChecked(False)
    save(user, dialog, tmp_path / "both.png")
    with Image.open(tmp_path / "both.png") as picture:
        saved = np.asarray(picture).astype(int)
    width, height = side_size((801, 400))
    for side, canvas in zip((saved[:, :width], saved[:, -width:]), canvases, strict=True):
        with OffscreenRenderer((width, height), canvas, background=canvas.background) as offscreen:
            assert abs(side[-height:] - offscreen.picture(canvas.drawable, canvas.camera)).mean() < 1
        assert (side[:-height] > 200).all(axis=2).sum() > 20


@pytest.mark.parametrize(
    ("fate", "note"),
    [("shorter", "ended at generation 3"), ("failed", "ended at generation 2"), ("unseen", "no cells to show")],
)
def test_a_movies_labels_follow_sigma_and_tell_when_the_second_run_ends(open_window, tmp_path, monkeypatch, fate, note):
    user = open_window(size=16, sigma=0.25)
    second = compare(user)
    second.load(Scenario(initial_radius=5, final_radius=8, seed=2))
    user.session.seek(2)
    user.wait(lambda: second.view and second.view.frame.generation == user.generation == 2)
    user.session.edit(sigma=0.5)
    user.wait(lambda: user.session.view.changes)
    if fate == "unseen":
        second.restart()
    if fate != "shorter":
        last_view = second.view
        second.stop()
        second.view = last_view  # as after a failure
    jobs, labels, compose = [], [], shown_runs.side_by_side
    monkeypatch.setattr(user.window.exports, "render", lambda *job: jobs.append(job))
    monkeypatch.setattr(shown_runs, "side_by_side", lambda *parts: labels.append(parts[1]) or compose(*parts))
    save(user, open_dialog(user, "movie", size="480x200", last="5"), tmp_path / "both.mp4")
    [(runs, settings, path)] = jobs
    with hidden_context():
        shown_runs.ShownRuns(runs, lambda *activity: None).write(settings, path)
    assert [first[0] for first, _ in labels] == [f"First: σ = {sigma}, δ = 0" for sigma in [0.25] * 2 + [0.5] * 4]
    assert labels[-1][1][1].startswith(note)
    assert labels[2][1][1].startswith(note) == (fate == "unseen")
    with av.open(str(path)) as movie:
        frames = [frame.to_ndarray(format="rgb24") for frame in movie.decode(video=0)]
    assert [frame[120, 360].max() > 45 for frame in frames] == [fate != "unseen"] * 6
