"""The simulations that the figures share. Sweeps keep their results under `data`, and take up where they stopped."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from antagon import Scenario, Simulation, coarsening_sweep, survival_sweep, theory
from antagon.engines.runtime.random import stream_key
from antagon.model.frame import Frame
from antagon.progress import Progress
from antagon.studies.coarsening import Coarsening
from antagon.studies.survival import Criterion, Survival
from antagon.studies.survival.result import Method
from antagon_cli.paper.quality import Quality
from antagon_gui.scene.camera import Camera, Size, camera_for
from antagon_gui.scene.look import Look
from antagon_gui.scene.offscreen import OffscreenRenderer
from antagon_gui.scene.visuals import prepare

SIGMA, DELTA = 0.675, 0.045
"""The paper's example of nucleation."""

COARSENING_SIGMAS = (0.0, 0.135, SIGMA, 1.35)
FLAT_SIGMAS = (0.0, 0.05, 0.1, 0.2, 0.3, 0.4, SIGMA)
FLAT_DELTAS = (0.018, 0.03, DELTA, 0.06, 0.08, 0.1)
SPHERE_RADII = (20.0, 30.0, 40.0)
SPHERE_SIGMAS = (0.0, 0.1, 0.2, 0.4, SIGMA)
SPHERE_DELTAS = (0.0, 0.02, DELTA, 0.07, 0.1)

_WHITE = (1.0, 1.0, 1.0)


@dataclass
class Simulations:
    quality: Quality
    seed: int
    data: Path
    threads: int | None
    scheduler: str | None
    progress: Progress

    def simulation(self, *purpose: object, **options: Any) -> Simulation:
        """Each purpose gets a seed of its own."""
        seed = int(stream_key(self.seed, "reproduce", *map(str, purpose))[0]) >> 1
        return Simulation(Scenario(seed=seed, **options), threads=self.threads, progress=self.progress)

    def advanced(self, simulation: Simulation, generation: int) -> Frame:
        simulation.advance(generation - simulation.generation, self.progress)
        return simulation.frame

    def picture(
        self, frame: Frame, size: Size, look: Look | None = None, camera: Camera | None = None
    ) -> NDArray[np.uint8]:
        with OffscreenRenderer(size, background=_WHITE) as offscreen:
            return offscreen.picture(prepare(frame, look or Look()), camera or camera_for(frame))

    def survival(
        self,
        name: str,
        grid: dict[str, Sequence[float]],
        runs: int,
        max_generations: int = Criterion.max_generations,
        start: str = "single",
        method: Method = "direct",
        **options: Any,
    ) -> list[Survival]:
        scenario = Scenario(seed=self.seed, start=start, **options)
        how = self.sweep_options(name)
        return survival_sweep(scenario, grid, runs=runs, method=method, max_generations=max_generations, **how)

    @cached_property
    def coarsening(self) -> dict[float, Coarsening]:
        quality = self.quality
        scenario = Scenario(size=quality.size, generations=quality.coarsening_generations, seed=self.seed)
        grid = {"sigma": COARSENING_SIGMAS}
        results = coarsening_sweep(scenario, grid, runs=quality.coarsening_runs, **self.sweep_options("coarsening"))
        return {result.scenario.sigma: result for result in results}

    @cached_property
    def flat_survival(self) -> dict[tuple[float, float], Survival]:
        """By (σ, δ). A point gets more runs where the published formula expects few survivors."""
        points = [(sigma, delta) for sigma in FLAT_SIGMAS for delta in FLAT_DELTAS]
        found = {}
        for done, (sigma, delta) in enumerate(points):
            self.progress("Flat survival points", done, len(points))
            wanted = self.quality.runs * 0.05 / theory.survival(sigma, delta)
            runs = min(max(1000 * math.ceil(wanted / 1000), self.quality.runs), self.quality.most_runs)
            [found[sigma, delta]] = self.survival(f"flat/{sigma}-{delta}", {}, runs, sigma=sigma, delta=delta)
        return found

    @cached_property
    def sphere_survival(self) -> dict[tuple[float, float, float], Survival]:
        return self.tumor_survival("sphere", self.quality.final_radius)

    def tumor_survival(self, name: str, final_radius: int) -> dict[tuple[float, float, float], Survival]:
        """By (R0, σ, δ)."""
        grid: dict[str, Sequence[float]] = {
            "initial_radius": SPHERE_RADII,
            "sigma": SPHERE_SIGMAS,
            "delta": SPHERE_DELTAS,
        }
        results = self.survival(name, grid, self.quality.runs, final_radius=final_radius)
        return {(one.scenario.initial_radius, one.scenario.sigma, one.scenario.delta): one for one in results}

    def sweep_options(self, name: str) -> dict[str, Any]:
        return {
            "out": self.data / name,
            "threads": self.threads,
            "scheduler": self.scheduler,
            "progress": self.progress,
        }
