"""Time-lapses with known answers."""

import numpy as np
import scipy.ndimage
import tifffile

DISCS = ((34, 34, 22, 1), (100, 34, 12, 1), (160, 36, 17, 1), (60, 125, 36, 1), (145, 125, 27, 1), (60, 125, 20, -1))
"""x, y, radius, and +1 for yellow inside."""


def moving_discs(speed, diffusion, frames, *, discs=DISCS, rng=None, drift=0.0, side=192):
    """Where yellow is, for discs that obey dr/dt = ±v − D/r. `speed` may be a function of the time."""
    x, y, radii, signs = np.array(discs, float).T
    rows, columns = np.indices((side, side))
    if rng:
        x, y, radii = (each + rng.uniform(-1, 1, len(x)) for each in (x, y, radii))
    for time in range(frames):
        yellow = np.zeros((side, side), bool)
        for across, down, radius, sign in zip(x, y, radii, signs, strict=True):
            yellow[np.hypot(columns - across, rows - down) < radius] = sign > 0
        yield yellow
        for _ in range(50):
            rate = signs * (speed(time) if callable(speed) else speed) - diffusion / np.maximum(radii, 0.1)
            radii = np.maximum(radii + rate / 50, 0) * (radii > 0)
        if drift:
            radii += drift * rng.normal(size=len(x)) / np.sqrt(np.maximum(radii, 1)) * (radii > 0)


def photograph(yellow, rng, channels=2):
    """Blurred and noisy, with the light halved from one side to the other."""
    share = scipy.ndimage.gaussian_filter(yellow.astype(float), 1)
    signal = np.array([share, 0.7 * (1 - share)] if channels == 2 else [0.3 + 0.7 * share])
    lit = 300 + 1000 * signal * np.linspace(0.5, 1, share.shape[1])
    return rng.normal(lit, 50).clip(0).astype(np.uint16)


def write_stack(path, frames, **metadata):
    tifffile.imwrite(path, np.array(list(frames)), imagej=True, metadata={"axes": "TCYX", **metadata})
    return path
