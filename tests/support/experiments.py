"""Simulated experiments, by an integrator that shares nothing with the fits."""

import numpy as np
from scipy.integrate import solve_ivp
from scipy.special import expit, logit


def cultures(sigma, delta, starts, times):
    def slope(_, f):
        return f * (1 - f) * (delta / 2 + sigma * (2 * f - 1))

    return solve_ivp(slope, (times[0], times[-1]), starts, t_eval=times, rtol=1e-9, atol=1e-12).y


def radii(speed, diffusion, starts, times):
    def slope(_, r):
        return speed - diffusion / r

    def vanishes(_, r):
        return r[0] - 1e-3 * start

    vanishes.terminal = True
    found = np.zeros((len(starts), len(times)))
    for row, start in zip(found, starts, strict=True):
        path = solve_ivp(slope, (times[0], times[-1]), [start], t_eval=times, events=vanishes, rtol=1e-9).y[0]
        row[: len(path)] = path
    return found


def noisy_shares(shares, noise, rng):
    return expit(logit(shares) + rng.normal(0, noise, shares.shape))


def noisy_areas(radii, noise, rng):
    return np.pi * np.where(radii > 0, np.maximum(radii + rng.normal(0, noise, radii.shape), 0), 0) ** 2


def write_experiment(path, times, values, quantity):
    lines = [",".join(["Time (h)", *(f"{quantity} {number + 1}" for number in range(len(values)))])]
    lines += [",".join(f"{value:.8g}" for value in (time, *row)) for time, row in zip(times, values.T, strict=True)]
    path.write_text("\n".join(lines), encoding="utf-8")
    return path
