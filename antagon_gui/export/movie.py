"""Movies, streamed to the encoder one picture at a time."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from fractions import Fraction
from pathlib import Path
from typing import TYPE_CHECKING, Self

import av
import numpy as np
from av.video.reformatter import ColorRange, Colorspace
from numpy.typing import NDArray

from antagon.errors import AntagonError, Cancelled
from antagon.io.outputs import atomic_write
from antagon.model.strains import BLUE, YELLOW, Colour
from antagon_gui.export.movie_formats import check_movie

if TYPE_CHECKING:
    from antagon_gui.export.gif_palette import GifPalette

_GIF_TICK = Fraction(1, 100)
_BT709 = 1
"""FFmpeg's code for these primaries, transfer and matrix. Players guess the colours of an untagged movie."""


class MovieWriter:
    """A movie that appears at `path` only when it is complete. It needs no GL; use one thread at a time.

    The suffix chooses the format. Where that needs even sides, an odd one gets its last row or column twice.
    """

    def __init__(
        self,
        path: Path | str,
        size: tuple[int, int],
        fps: float = 30,
        strain_colours: Sequence[Colour] = (BLUE, YELLOW),
    ) -> None:
        self.path, self.size, self._strain_colours = Path(path), size, strain_colours
        self.format = check_movie(self.path.suffix.lower(), size, fps)
        self.frame_count = 0
        self._rate = Fraction(fps).limit_denominator(1001)
        self._palette: GifPalette | None = None
        self._open = True
        self._closing = ExitStack()
        with self._abandoned_on_failure():
            temporary = self._closing.enter_context(atomic_write(self.path))
            temporary.touch()  # FFmpeg would find a bad path only at the first packet
            options = dict(self.format.container_options)
            if self.format.has_palette:
                options["final_delay"] = str(self._tick_of(1))
            self._container = av.open(str(temporary.absolute()), "w", format=self.format.container, options=options)
            self._closing.callback(self._container.close)
            self._stream = self._add_stream()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: type[BaseException] | None, *details: object) -> None:
        if kind is None:
            self.close()
        else:
            self.abandon()

    def choose_palette(self, pictures: Iterable[NDArray[np.uint8]]) -> "GifPalette":
        """Fit a GIF's colours to these pictures, before any is added. Otherwise they are fitted to the first."""
        from antagon_gui.export.gif_palette import GifPalette  # the other formats do not wait for scipy

        self._palette = GifPalette(pictures, self._strain_colours)
        return self._palette

    def add(self, pixels: NDArray[np.uint8]) -> None:
        """Append one RGB picture of shape (height, width, 3)."""
        if not self._open:
            raise ValueError(f"The movie {self.path} is closed.")
        width, height = self.size
        with self._abandoned_on_failure():
            if pixels.shape != (height, width, 3):
                raise ValueError(f"The movie's pictures have shape {(height, width, 3)}, not {pixels.shape}.")
            frame = self._indexed_frame(pixels) if self.format.has_palette else self._video_frame(pixels)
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

    def _add_stream(self) -> av.VideoStream:
        stream = self._container.add_stream(self.format.codec, self._rate, dict(self.format.encoder_options))
        assert isinstance(stream, av.VideoStream)
        stream.width, stream.height = self.format.stored_size(self.size)
        encoder = stream.codec_context
        if self.format.has_palette:
            stream.pix_fmt, encoder.time_base = "pal8", _GIF_TICK
        else:
            stream.pix_fmt = "yuv420p"
            encoder.colorspace = encoder.color_primaries = encoder.color_trc = _BT709
            encoder.color_range = ColorRange.MPEG
        return stream

    def _video_frame(self, pixels: NDArray[np.uint8]) -> av.VideoFrame:
        extra_rows, extra_columns = self._stream.height - self.size[1], self._stream.width - self.size[0]
        padded = np.pad(pixels, ((0, extra_rows), (0, extra_columns), (0, 0)), mode="edge")
        frame = av.VideoFrame.from_ndarray(padded, format="rgb24").reformat(
            format="yuv420p", dst_colorspace=Colorspace.ITU709, dst_color_range=ColorRange.MPEG
        )
        frame.pts = self.frame_count
        return frame

    def _indexed_frame(self, pixels: NDArray[np.uint8]) -> av.VideoFrame:
        palette = self._palette or self.choose_palette([pixels])
        frame = av.VideoFrame.from_ndarray((palette.entries(pixels), palette.argb), format="pal8")  # type: ignore[arg-type]
        frame.pts, frame.time_base = self._tick_of(self.frame_count), _GIF_TICK
        return frame

    def _tick_of(self, frame_number: int) -> int:
        """Rounding each frame's time, and not its delay, keeps a GIF from drifting."""
        return round(frame_number / self._rate / _GIF_TICK)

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
