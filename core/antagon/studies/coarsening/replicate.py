"""One run of an ensemble, measured as it grows."""

from collections.abc import Callable

import numpy as np

from antagon.analysis.angular_power import angular_power
from antagon.analysis.errors_of_means import Moments
from antagon.analysis.spectrum import Spectra, spectra
from antagon.engines.runtime.threads import KernelPool
from antagon.model.community import LABELS
from antagon.model.frame import Frame, RoughFrame, one_against_rest
from antagon.model.scenario import Scenario
from antagon.progress import Progress
from antagon.simulation.run_history import RunHistory
from antagon.studies.coarsening.tally import GROUPS, INTERFACE_DENSITY, Tally, measured_generations

_NOT_PHYSICAL = {"seed", "generations", "final_radius", "image", *LABELS}


def measure_replicate(
    scenario: Scenario,
    strain: int,
    replicate: int,
    pool: KernelPool,
    progress: Progress,
    reached: Callable[[float], None],
) -> Tally:
    """The spectra are those of `strain`.

    `reached` is told the share of the run that is done, and `progress` of any packing.
    """
    history = RunHistory.started(scenario, pool.size, progress, stream_path(scenario, replicate))
    by_rings, series, zones = [], [], []
    for generation in measured_generations(scenario.generations).tolist():
        while history.generation < generation:
            history.grow_toward(generation, pool, progress)
            reached(history.generation / scenario.generations)
        rings, n_s, zone = _comparable_spectra(one_against_rest(history.frame(), strain), pool.size)
        by_rings.append(rings)
        # The history's own measurements would cover every generation in between.
        yellow, density, *others = history.population.measurements(generation, pool)[-1]
        series.append((yellow, density, n_s, *others))
        zones.append(zone)
    reached(1.0)

    power, by_quantity = np.concatenate([rings.power for rings in by_rings]), np.array(series).T
    in_group = np.eye(GROUPS)[replicate % GROUPS]
    return Tally(
        k=np.concatenate([rings.k for rings in by_rings]),
        modes=np.concatenate([rings.modes for rings in by_rings]),
        ends=np.cumsum([len(rings.k) for rings in by_rings]),
        power=Moments.of(power),
        series=Moments.of(by_quantity),
        zone=Moments.of(np.array(zones)),
        group_runs=in_group,
        group_power=np.outer(in_group, power),
        group_density=np.outer(in_group, by_quantity[INTERFACE_DENSITY]),
    )


def _comparable_spectra(frame: Frame, threads: int) -> Spectra:
    """Rough tumors differ in their mean height, and all runs must share their wave numbers: the nominal radius's."""
    if not isinstance(frame, RoughFrame):
        return spectra(frame, threads)
    rings = angular_power(frame.positions[frame.frontier] - frame.centre, frame.cells[frame.frontier], frame.radius)
    return Spectra(rings, float(np.average(rings.k**2 * rings.power, weights=rings.modes)), np.empty((0, 0)))


def stream_path(scenario: Scenario, replicate: int) -> tuple[int | str, ...]:
    """Depends on all that defines the population, and not on how long it is watched."""
    options = scenario.options()
    if "fractions" in options:  # the same shares, given another way, differ by rounding
        options["fractions"] = [round(share, 12) for share in scenario.fractions]
    physical = [f"{name}={value}" for name, value in sorted(options.items()) if name not in _NOT_PHYSICAL]
    return ("coarsening", *physical, replicate)
