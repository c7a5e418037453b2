import av
import numpy as np
import pytest

each_format = pytest.mark.parametrize("suffix", [".mp4", ".webm", ".gif"])


def decoded(path):
    """Every frame as RGB, in a type that can be subtracted."""
    with av.open(str(path)) as movie:
        return np.array([frame.to_ndarray(format="rgb24") for frame in movie.decode(video=0)], np.int16)
