"""S(k, t) without and with antagonism."""

from pathlib import Path

from antagon.analysis.measured import Measured
from antagon.analysis.power_laws import TAIL
from antagon.plots.coarsening import draw_spectra
from antagon.plots.style import TWO_COLUMNS, letter_panels, saved_figure
from antagon_cli.paper.findings import Claim, Findings
from antagon_cli.paper.simulations import SIGMA, Simulations

_LAWS = {0.0: ("Diffuse borders give a k⁻² tail", "−2"), SIGMA: ("Sharp borders give Porod's k⁻³ tail", "−3")}
_JUDGED_AT = 1000


def draw(simulations: Simulations, stem: Path) -> Findings:
    results = {sigma: simulations.coarsening[sigma] for sigma in _LAWS}
    times = results[0.0].generations.tolist()
    shown = [10, 100, _JUDGED_AT, times[-1]]
    with saved_figure(stem, TWO_COLUMNS, 2.9) as figure:
        panels = figure.subplots(1, 2, sharey=True)
        for axes, result in zip(panels, results.values(), strict=True):
            draw_spectra(axes, result, shown)
        letter_panels(panels, [f"σ = {sigma:g}" for sigma in results])

    rows, claims = [], []
    for sigma, result in results.items():
        for time in shown:
            rings = result.spectra[times.index(time)]
            rows += [
                {"sigma": sigma, "generation": time, "k": k, "structure_factor": power, "error": error}
                for k, power, error in zip(rings.k, rings.power, rings.error, strict=True)
            ]
        tail, at = result.tail_exponent, times.index(_JUDGED_AT)
        quantity = f"The slope over {TAIL[0]} < k < {TAIL[1]} at t = {_JUDGED_AT}, σ = {sigma:g}"
        claims.append(Claim(_LAWS[sigma][0], quantity, _LAWS[sigma][1], Measured(tail.value[at], tail.error[at])))
    caption = (
        f"From a 50:50 start at δ = 0: the mean of {results[0.0].runs} runs of {simulations.quality.size}² cells, with "
        "bands of one standard error. Beyond k = 1 single cells set the slope."
    )
    return Findings(caption, rows, claims)
