"""Movies, streamed to the encoder one picture at a time."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from fractions import Fraction
from pathlib import Path
from typing import Self

import av
import numpy as np
from av.video.reformatter import ColorRange, Colorspace
from numpy.typing import NDArray

from antagon.errors import AntagonError, Cancelled, InputError
from antagon.io.outputs import written_whole

CODEC = "libx264"
_ENCODER_OPTIONS = {"crf": "18", "preset": "veryfast"}
_BT709 = 1
"""FFmpeg's code for these primaries, transfer and matrix. Players guess the colours of an untagged movie."""


class MovieWriter:
    """An H.264 MP4 that appears at `path` only when it is complete. It needs no GL; use one thread at a time.

    Players want even sides, so an odd one gets its last row or column twice.
    """

    def __init__(self, path: Path | str, size: tuple[int, int], fps: float = 30) -> None:
        if min(size) < 1:
            raise InputError(f"A movie must be at least 1 pixel each way, not {size[0]} x {size[1]}.")
        if not 0.01 <= fps <= 1000:
            raise InputError(f"A movie must have from 0.01 to 1000 frames a second, not {fps}.")
        if CODEC not in av.codecs_available:
            raise AntagonError("This PyAV cannot encode H.264. Install its wheel: pip install --force-reinstall av")
        self.path, self.size = Path(path), size
        self.frame_count = 0
        self._open = True
        self._closing = ExitStack()
        with self._abandoned_on_failure():
            temporary = self._closing.enter_context(written_whole(self.path))
            temporary.touch()  # FFmpeg would find a bad path only at the first packet
            self._container = av.open(str(temporary.absolute()), "w", format="mp4", options={"movflags": "+faststart"})
            self._closing.callback(self._container.close)
            rate = Fraction(fps).limit_denominator(1001)
            self._stream = self._container.add_stream("libx264", rate=rate, options=_ENCODER_OPTIONS)
            self._stream.width, self._stream.height = (side + side % 2 for side in size)
            self._stream.pix_fmt = "yuv420p"
            encoder = self._stream.codec_context
            encoder.colorspace = encoder.color_primaries = encoder.color_trc = _BT709
            encoder.color_range = ColorRange.MPEG

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: type[BaseException] | None, *details: object) -> None:
        if kind is None:
            self.close()
        else:
            self.abandon()

    def add(self, pixels: NDArray[np.uint8]) -> None:
        """Append one RGB picture of shape (height, width, 3)."""
        if not self._open:
            raise ValueError(f"The movie {self.path} is closed.")
        width, height = self.size
        with self._abandoned_on_failure():
            if pixels.shape != (height, width, 3):
                raise ValueError(f"The movie's pictures have shape {(height, width, 3)}, not {pixels.shape}.")
            even = np.pad(pixels, ((0, height % 2), (0, width % 2), (0, 0)), mode="edge")
            frame = av.VideoFrame.from_ndarray(even, format="rgb24").reformat(
                format="yuv420p", dst_colorspace=Colorspace.ITU709, dst_color_range=ColorRange.MPEG
            )
            frame.pts = self.frame_count
            self._container.mux(self._stream.encode(frame))
        self.frame_count += 1

    def close(self) -> None:
        """Finish the movie. One with no pictures would not play, and is not written."""
        if self._open and self.frame_count:
            with self._abandoned_on_failure():
                self._container.mux(self._stream.encode(None))
                self._closing.close()
        self.abandon()

    def abandon(self) -> None:
        """Leave no file. An older one at `path` stays, as does a movie that is already closed."""
        self._open = False
        with suppress(Cancelled, OSError, av.FFmpegError), self._closing:
            raise Cancelled

    @contextmanager
    def _abandoned_on_failure(self) -> Iterator[None]:
        try:
            yield
        except (OSError, av.FFmpegError) as error:
            self.abandon()
            raise AntagonError(
                f"The movie {self.path} could not be written: {error.strerror or error}. "
                "Free some space, or choose another place or a smaller size."
            ) from error
        except BaseException:
            self.abandon()
            raise
