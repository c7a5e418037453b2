"""What `test-wheel` asks of an installed antagon: `window`, or `cells MACHINE`. Uses only the public interface."""

import hashlib
import platform
import subprocess
import sys
import time
from pathlib import Path

import numpy as np

import antagon

SCENARIOS = {
    "flat": {"geometry": "flat", "size": 200, "generations": 100},
    "sphere": {"geometry": "sphere", "initial_radius": 6, "final_radius": 16},
    "rough": {"geometry": "rough", "initial_radius": 6, "final_radius": 16},
    "mutation": {"geometry": "flat", "size": 200, "generations": 100, "mutation": 0.001},  # the engine of communities
    "demes": {"geometry": "demes", "size": 64, "deme_size": 10, "generations": 50},
    "large demes": {"geometry": "demes", "size": 64, "deme_size": 1000, "generations": 50},  # drawn by rejection
}


def print_cells(machine):
    """A hash of each scenario's last cells and their positions."""
    if platform.machine() != machine:
        sys.exit(f"This is {platform.machine()}, not {machine}.")
    for name, options in SCENARIOS.items():
        scenario = antagon.Scenario(sigma=0.2, delta=0.01, seed=1, **options)
        simulation = antagon.Simulation(scenario, threads=2)
        while not simulation.finished:
            simulation.advance(1)
        frame = simulation.frame
        if not 0 < frame.yellow_fraction < 1:
            sys.exit(f"One strain has won in {name}, so equal cells would prove nothing.")
        digest = hashlib.sha256(frame.cells.tobytes() + frame.positions.tobytes()).hexdigest()
        print(f"{name}: generation {frame.generation}, {frame.cells.size} sites, {digest[:16]}", flush=True)


def strain_share():
    """The share of the screen that the rarer of yellow and blue covers."""
    from PIL import ImageGrab

    red, green, blue = np.asarray(ImageGrab.grab().convert("RGB"), dtype=int).transpose(2, 0, 1)
    return min(np.mean(np.minimum(red, green) > blue + 60), np.mean(blue > red + 60))


def watch_window():
    """The window must draw a tumor of both strains, and close when asked."""
    command = [Path(sys.executable).with_name("antagon"), "gui", "--final-radius", "16", "--seed", "1", "--play"]
    window = subprocess.Popen(command)
    try:
        deadline = time.monotonic() + 300
        while (share := strain_share()) < 0.01:  # yellow controls alone cover 0.25%
            if window.poll() is not None or time.monotonic() > deadline:
                sys.exit("The window drew no tumor.")
            time.sleep(1)
        window.terminate()
        if (status := window.wait(60)) != 128 + 15:
            sys.exit(f"Asked to close, the window ended with status {status}.")
    finally:
        window.kill()
    print(f"Each strain covers at least {share:.1%} of the screen.")


if __name__ == "__main__":
    {"cells": print_cells, "window": watch_window}[sys.argv[1]](*sys.argv[2:])
