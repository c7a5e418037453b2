"""The coarsening study: one ensemble, or a sweep of them."""

from antagon.engines.threads import Team
from antagon.model import checks
from antagon.model.scenario import Scenario, seeded
from antagon.progress import Progress, silent
from antagon.studies.coarsening.replicate import measure_replicate
from antagon.studies.coarsening.result import Coarsening, summarise

MAX_RUNS = 10**9


def coarsening(scenario: Scenario, *, runs: int, threads: int | None = None, progress: Progress = silent) -> Coarsening:
    """Means over `runs` independent runs of S(k, t), its half-width, N_S and ρ, with errors and fitted exponents."""
    runs, scenario = checks.whole("runs", runs, 1, MAX_RUNS), seeded(scenario)
    with Team(threads) as team:
        tallies = (
            measure_replicate(scenario, run, team, progress, lambda share: progress("Coarsening", run + share, runs))
            for run in range(runs)
        )
        return summarise(scenario, sum(tallies, next(tallies)))
