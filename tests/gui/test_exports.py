import av
import numpy as np
from PyQt6.QtCore import Qt

from antagon_gui.export.movie import MovieWriter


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
