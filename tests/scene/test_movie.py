from concurrent.futures import ThreadPoolExecutor

import av
import numpy as np
import pytest
from PIL import Image, ImageSequence

from antagon.errors import AntagonError, InputError
from antagon.model.strains import BLUE, YELLOW
from antagon_gui.export.movie import MovieWriter
from tests.support.movies import decoded, each_format


def plain(size, colour):
    return np.full((size[1], size[0], 3), colour, np.uint8)


@pytest.mark.parametrize("size", [(64, 48), (65, 47), (1, 1)])
def test_every_picture_is_there_once_and_in_order(tmp_path, size):
    path, greys = tmp_path / "σ 50%d.mp4", range(0, 250, 10)
    with MovieWriter(path, size, fps=12.5) as movie, ThreadPoolExecutor(1) as worker:
        list(worker.map(movie.add, [plain(size, grey) for grey in greys]))
        assert not path.exists()
    assert [picture.mean() for picture in decoded(path)] == pytest.approx(greys, abs=3)
    with av.open(str(path)) as container:
        video = container.streams.video[0]
        assert (video.codec_context.name, video.format.name, video.average_rate) == ("h264", "yuv420p", 12.5)
        assert (video.width, video.height) == (size[0] + size[0] % 2, size[1] + size[1] % 2)
    assert path.read_bytes().index(b"moov") < path.read_bytes().index(b"mdat")  # it can play while it downloads


@pytest.mark.parametrize(("suffix", "codec"), [(".webm", "vp9"), (".gif", "gif")])
@pytest.mark.parametrize("size", [(65, 47), (1, 1)])
def test_other_formats_keep_odd_sizes_and_repeated_pictures(tmp_path, suffix, codec, size):
    path, greys = tmp_path / f"a{suffix}", [0, 60, 60, 60, 120, 240, 240]
    pictures = [plain(size, grey) for grey in greys]
    with MovieWriter(path, size, fps=10) as movie:
        movie.choose_palette(pictures)
        for picture in pictures:
            movie.add(picture)
    np.testing.assert_allclose(decoded(path), pictures, atol=3)
    with av.open(str(path)) as container:
        assert container.streams.video[0].codec_context.name == codec
        assert container.duration / av.time_base == pytest.approx(0.7)


@pytest.mark.parametrize("fps", [0.5, 24, 30, 50])
def test_a_gif_loops_keeps_time_and_does_not_flicker(tmp_path, fps):
    pictures = np.random.default_rng(1).integers(0, 256, (30, 16, 32, 3), np.uint8)
    pictures[:, :, :16] = pictures[0, :, :16]
    with MovieWriter(tmp_path / "a.gif", (32, 16), fps) as movie:
        for picture in pictures:
            movie.add(picture)
    with Image.open(tmp_path / "a.gif") as gif:
        assert gif.info["loop"] == 0
        shown = [(frame.info["duration"], np.asarray(frame.convert("RGB"))) for frame in ImageSequence.Iterator(gif)]
    delays, frames = zip(*shown, strict=True)
    np.testing.assert_allclose(np.cumsum(delays), np.arange(1, 31) * 1000 / fps, atol=10)
    assert all(np.array_equal(frame[:, :16], frames[0][:, :16]) for frame in frames)
    assert abs(np.array(frames, int) - pictures).mean() < 14


@each_format
@pytest.mark.parametrize("colour", [YELLOW, BLUE])
def test_the_strains_keep_their_colours(tmp_path, colour, suffix):
    picture = plain((64, 64), np.multiply(colour, 255))
    with MovieWriter(tmp_path / f"a{suffix}", (64, 64)) as movie:
        movie.add(picture)
    np.testing.assert_allclose(decoded(tmp_path / f"a{suffix}")[0].astype(int), picture, atol=4)


@each_format
@pytest.mark.parametrize("ending", ["abandoned", "interrupted", "wrong shape", "empty"])
def test_an_unfinished_movie_leaves_the_old_file_and_nothing_else(tmp_path, ending, suffix):
    path = tmp_path / f"a{suffix}"
    path.write_bytes(b"older")
    movie = MovieWriter(path, (32, 32))
    for _ in range(0 if ending == "empty" else 60):
        movie.add(plain((32, 32), 99))
    if ending == "abandoned":
        movie.abandon()
    elif ending == "interrupted":
        with pytest.raises(KeyboardInterrupt), movie:
            raise KeyboardInterrupt
    elif ending == "wrong shape":
        with pytest.raises(ValueError, match="shape"):
            movie.add(plain((8, 8), 0))
    movie.close()
    assert [(file, file.read_bytes()) for file in tmp_path.iterdir()] == [(path, b"older")]


def test_what_cannot_be_written_is_refused_at_once(tmp_path):
    (tmp_path / "file").touch()
    with pytest.raises(AntagonError, match="another place"):
        MovieWriter(tmp_path / "file" / "a.mp4", (32, 32))
    with pytest.raises(InputError, match="frames a second"):
        MovieWriter(tmp_path / "a.mp4", (32, 32), fps=float("nan"))
    with pytest.raises(InputError, match="at least 1 pixel"):
        MovieWriter(tmp_path / "a.mp4", (32, 0))
