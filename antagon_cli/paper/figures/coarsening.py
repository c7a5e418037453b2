"""The two coarsening laws: of the domains' size, and of the density of their borders."""

from pathlib import Path

from antagon.analysis.measured import (
    Measured,
    correlated_difference,
    ratio,
    reciprocal,
)
from antagon.plots.coarsening import draw_half_widths, draw_n_s
from antagon.plots.style import TWO_COLUMNS, letter_panels, saved_figure
from antagon.studies.coarsening.result import Exponent
from antagon_cli.paper.findings import Claim, Findings
from antagon_cli.paper.simulations import SIGMA, Simulations

_COLUMNS = ("k_hwhm", "domain_size", "n_s", "interface_density")


def draw(simulations: Simulations, stem: Path) -> Findings:
    results = simulations.coarsening
    labels = [f"σ = {sigma:g}" for sigma in results]
    with saved_figure(stem, TWO_COLUMNS, 2.9) as figure:
        panels = figure.subplots(1, 2)
        draw_half_widths(panels[0], list(results.values()), labels)
        draw_n_s(panels[1], list(results.values()), labels)
        letter_panels(panels)

    rows = []
    for sigma, result in results.items():
        for at, time in enumerate(result.generations):
            rows.append(row := {"sigma": sigma, "generation": time})
            for name in _COLUMNS:
                row |= {name: getattr(result, name).value[at], f"{name}_error": getattr(result, name).error[at]}

    voter = results[0.0]
    times = voter.generations.tolist()
    density = voter.interface_density
    rise = [reciprocal(Measured(*rho)) for rho in zip(density.value, density.error, strict=True)]
    ten, hundred, thousand = (rise[times.index(time)] for time in (10, 100, 1000))
    later, earlier = correlated_difference(thousand, hundred), correlated_difference(hundred, ten)
    return Findings(
        f"From a 50:50 start at δ = 0: the mean and standard error of {voter.runs} runs of "
        f"{simulations.quality.size}² cells.",
        rows,
        [
            *(
                _law("Domains grow as √t at every σ", "ξ", sigma, result.growth_exponent, "0.5")
                for sigma, result in results.items()
            ),
            _law("With antagonism, borders thin out as 1/√t", "ρ", SIGMA, results[SIGMA].interface_exponent, "−0.5"),
            Claim(
                "Without it, they thin out as 1/ln t",
                "The rise of 1/ρ from t = 100 to 1000, over that from 10 to 100",
                "1",
                ratio(later, earlier),
            ),
        ],
    )


def _law(statement: str, name: str, sigma: float, exponent: Exponent, published: str) -> Claim:
    span = ", t = {:,} to {:,}".format(*exponent.fitted_range) if exponent.fitted_range else ""
    return Claim(
        statement, f"The exponent of {name} at σ = {sigma:g}{span}", published, Measured(exponent.value, exponent.error)
    )
