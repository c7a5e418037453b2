"""The movie formats, and what each allows."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from antagon.errors import AntagonError, InputError


@dataclass(frozen=True)
class MovieFormat:
    name: str
    container: str
    codec: str
    encoder_options: Mapping[str, str] = field(default_factory=dict)
    container_options: Mapping[str, str] = field(default_factory=dict)
    needs_even_sides: bool = False
    has_palette: bool = False
    fastest: float = 1000
    """In frames a second."""

    def stored_size(self, size: tuple[int, int]) -> tuple[int, int]:
        width, height = size
        return (width + width % 2, height + height % 2) if self.needs_even_sides else size


FORMATS = {
    ".mp4": MovieFormat(
        "H.264 MP4",
        "mp4",
        "libx264",
        {"crf": "18", "preset": "veryfast"},
        {"movflags": "+faststart"},
        needs_even_sides=True,
    ),
    ".webm": MovieFormat(
        "VP9 WebM",
        "webm",
        "libvpx-vp9",
        {"crf": "24", "b": "0", "deadline": "realtime", "cpu-used": "6", "row-mt": "1", "lag-in-frames": "0"},
    ),
    # Browsers stretch a delay under 2 hundredths of a second to 10.
    ".gif": MovieFormat("GIF", "gif", "gif", has_palette=True, fastest=50),
}


def check_movie(suffix: str, size: tuple[int, int], fps: float) -> MovieFormat:
    """The format with this suffix, if such a movie can be made in it here."""
    import av  # pictures do not wait for FFmpeg

    if suffix not in FORMATS:
        raise InputError(f"The name of a movie must end in {' or '.join(FORMATS)}, not {suffix!r}.")
    chosen = FORMATS[suffix]
    if min(size) < 1:
        raise InputError(f"A movie must be at least 1 pixel each way, not {size[0]} x {size[1]}.")
    if not 0.01 <= fps <= chosen.fastest:
        raise InputError(f"A {suffix} movie must have from 0.01 to {chosen.fastest} frames a second, not {fps:g}.")
    if chosen.codec not in av.codecs_available:
        raise AntagonError(
            f"This PyAV cannot encode {chosen.name}. Get its wheel: pip install --prefer-binary --force-reinstall av"
        )
    return chosen
