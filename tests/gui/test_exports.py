from itertools import groupby

import av
import numpy as np
from PyQt6.QtCore import Qt

from antagon import Scenario
from antagon_gui.export.movie import MovieWriter
from antagon_gui.export.ui import recorder


def frames_of(path):
    with av.open(str(path)) as movie:
        return [frame.to_ndarray(format="rgb24") for frame in movie.decode(video=0)]


def pattern(pixels):
    """Where the yellow cells are, at the even size of a movie."""
    height, width = (side // 2 * 2 for side in pixels.shape[:2])
    return pixels[:height, :width, 0].astype(int) > pixels[:height, :width, 2].astype(int) + 30


def test_a_movie_holds_each_generation_once_and_in_order(open_window, tmp_path):
    user = open_window(size=16, generations=11)
    user.session.set_speed(15)
    on_screen = [pattern(user.pixels())]
    for generation in range(1, 12):
        user.click("step")
        user.wait_for_generation(generation)
        on_screen.append(pattern(user.pixels()))

    user.save("record", tmp_path / "run.mp4")  # of a finished run, so from its start
    user.wait_for_generation(2)
    user.type("sigma", "1e-12")  # too small to change a cell; steering must not repeat a frame
    user.wait(lambda: "Saved" in user.window.status.currentMessage())
    filmed = [pattern(frame) for frame in frames_of(tmp_path / "run.mp4")]
    assert [np.argmin([np.mean(frame != shown) for shown in on_screen]) for frame in filmed] == list(range(12))
    with av.open(str(tmp_path / "run.mp4")) as movie:
        assert movie.streams.video[0].average_rate == 15
    assert user.window.commands.record.text() == "Record…"


def test_a_recording_survives_a_reset_a_resize_and_the_window_closing(open_window, tmp_path):
    user = open_window(generations=10**6)
    user.save("record", tmp_path / "run.mp4")
    recording = user.window.recorder.recording
    user.wait(lambda: recording.frames >= 3)
    user.window.resize(1000, 600)
    user.click("reset")
    user.click("play")
    so_far = recording.frames
    user.wait(lambda: recording.frames >= so_far + 3)
    user.press(Qt.Key.Key_Q, Qt.KeyboardModifier.ControlModifier)
    assert not user.window.isVisible()
    assert user.window.join(60)
    assert len(frames_of(tmp_path / "run.mp4")) == recording.frames
    assert [path.name for path in tmp_path.iterdir()] == ["run.mp4"]


def test_a_failed_recording_is_reported_leaves_no_file_and_frees_the_run(open_window, tmp_path, monkeypatch):
    def fail(movie, picture):
        raise OSError("No space left on device")

    monkeypatch.setattr(MovieWriter, "add", fail)
    user = open_window(generations=10**6)
    user.save("record", tmp_path / "run.mp4")
    user.wait(user.window.banner.isVisible)
    assert "No space left" in user.window.banner.message.text()
    user.wait(lambda: user.generation > 20)
    assert user.window.recorder.recording is None
    assert list(tmp_path.iterdir()) == []


def test_a_recording_follows_compare_and_labels_each_frame_with_its_own_sigma(open_window, tmp_path, monkeypatch):
    titles, compose = [], recorder.side_by_side
    monkeypatch.setattr(recorder, "side_by_side", lambda *parts: titles.append(parts[1][0][0]) or compose(*parts))
    user = open_window(generations=10**6)
    user.session.set_speed(30)
    user.save("record", tmp_path / "run.mp4")
    recording, switch = user.window.recorder.recording, user.window.comparison.action.trigger
    for act in switch, lambda: user.session.edit(sigma=0.5), switch, user.window.recorder.stop_recording:
        wanted = recording.frames + 4
        user.wait(lambda: recording.frames >= wanted)  # noqa: B023
        act()
    user.window.recorder.join()
    assert list(dict.fromkeys(titles)) == ["First: σ = 0, δ = 0", "First: σ = 0.5, δ = 0"]
    divided = [not pattern(frame)[:, frame.shape[1] // 2].any() for frame in frames_of(tmp_path / "run.mp4")]
    assert [is_divided for is_divided, _ in groupby(divided)] == [False, True, False]
    assert sum(divided) == len(titles)


def test_a_recording_ends_with_a_shorter_second_run(open_window, tmp_path):
    user = open_window(generations=1000)
    user.session.set_speed(30)
    user.window.comparison.action.trigger()
    second = user.window.sides.second
    user.wait(lambda: second.view)
    second.load(Scenario(initial_radius=5, final_radius=9, seed=2))
    user.wait(lambda: second.view)
    for name in "run.mp4", "again.mp4":
        user.window.recorder.start_recording(tmp_path / name)
        user.wait(lambda: user.window.recorder.recording is None)
        user.window.recorder.join()
        frames = frames_of(tmp_path / name)
        assert len(frames) == 5
        assert frames[0].shape[1] > 1.5 * user.window.viewport.canvas.physical_size[0]
