"""Makes the figures that a folder still lacks, and then the page."""

import json
import os
import shutil
import warnings
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from antagon.errors import AntagonError, AntagonWarning, InputError
from antagon.io.locks import locked_folder
from antagon.io.outputs import atomic_write, check_output_folder, remove_file
from antagon.io.tables.writer import write_rows, write_table
from antagon.locations import user_path
from antagon.model import checks
from antagon.model.scenario import Scenario, seeded
from antagon.progress import Progress, silent
from antagon_cli.paper.figures import FIGURES, Figure
from antagon_cli.paper.findings import Claim
from antagon_cli.paper.quality import QUALITIES

if TYPE_CHECKING:
    from antagon_cli.paper.simulations import Simulations

_RECORD = "reproduction.json"
_FORMAT_VERSION = 1
_DATA = "data"
_CLAIM_COLUMNS = ("figure", "claim", "quantity", "published", "measured", "error")
_OUTPUTS = [
    "index.html",
    "claims.csv",
    *(f"{figure.name}.{kind}" for figure in FIGURES for kind in ("png", "pdf", "csv")),
]


def reproduce(
    out: str | os.PathLike[str],
    figures: Sequence[str] = (),
    *,
    quality: str = "quick",
    seed: int | None = None,
    scheduler: str | None = None,
    overwrite: bool = False,
    threads: int | None = None,
    progress: Progress = silent,
) -> list[dict[str, Any]]:
    """Make these `figures`, by default all, in the folder `out`. Returns the rows of its claims.csv.

    `antagon reproduce --help` names the figures. `quality` is "quick" for small simulations or "paper" for the paper's.
    Without a `seed`, one is drawn and recorded. `scheduler` is the address of a Dask scheduler for the sweeps.

    A second call on the same folder keeps what is finished and makes the rest, unless `overwrite` is set. Call it from
    the main thread. `help(antagon)` explains `threads` and `progress`.
    """
    folder, wanted = user_path(out), _figures_named(figures)
    quality = checks.choice("quality", quality, list(QUALITIES))
    seed = Scenario(seed=seed).seed
    ours = (folder / _RECORD).is_file()
    check_output_folder(folder, _OUTPUTS, overwrite=overwrite or ours)

    from antagon.engines.runtime.threads import thread_count
    from antagon_cli.paper.simulations import Simulations
    from antagon_gui.export.hidden_context import hidden_context

    threads = thread_count(threads)
    with hidden_context(), locked_folder(folder):
        if ours and not overwrite:
            record = _continued_record(folder, quality, seed)
        else:
            record = _new_record(folder, quality, seed, replacing_ours=ours)
        simulations = Simulations(QUALITIES[quality], record["seed"], folder / _DATA, threads, scheduler, progress)
        try:
            for done, figure in enumerate(wanted):
                progress("Figures", done, len(wanted))
                if not _is_finished(figure, record, folder):
                    _make(figure, simulations, record, folder)
        except AntagonError:
            _publish(record, folder)  # a machine too small for the last figure still gets the others
            raise
        return _publish(record, folder)


def _make(figure: Figure, simulations: "Simulations", record: dict[str, Any], folder: Path) -> None:
    findings = figure.draw(simulations, folder / figure.name)
    columns = dict.fromkeys(column for row in findings.rows for column in row)
    write_rows(folder / f"{figure.name}.csv", (columns | row for row in findings.rows))
    record["figures"][figure.name] = {
        "caption": findings.caption,
        "claims": [
            (claim.statement, claim.quantity, claim.published, (claim.measured.value, claim.measured.error))
            for claim in findings.claims
        ],
    }
    _save(record, folder)


def _publish(record: dict[str, Any], folder: Path) -> list[dict[str, Any]]:
    from antagon_cli.paper.page import write_page

    finished = [(one, *_findings(record, one)) for one in FIGURES if _is_finished(one, record, folder)]
    write_page(folder, finished, record["quality"], record["seed"])
    rows = [
        (figure.name, claim.statement, claim.quantity, claim.published, claim.measured.value, claim.measured.error)
        for figure, _, claims in finished
        for claim in claims
    ]
    write_table(folder / "claims.csv", _CLAIM_COLUMNS, rows)
    return [dict(zip(_CLAIM_COLUMNS, row, strict=True)) for row in rows]


def _figures_named(names: Sequence[str]) -> list[Figure]:
    known = [figure.name for figure in FIGURES]
    asked = [name.lower() for name in ([names] if isinstance(names, str) else names)]
    for name in asked:
        if name not in known:
            raise InputError(f"There is no figure {name[:60]!r}. The figures are: {', '.join(known)}.")
    wanted = [figure for figure in FIGURES if figure.name in asked or not asked]
    return [figure for figure in wanted if not figure.needs_trees or _has_trees(figure, is_named=bool(asked))]


def _has_trees(figure: Figure, *, is_named: bool) -> bool:
    """Without the extra, all the other figures are still made."""
    from antagon.studies.ancestry import extra_module

    try:
        extra_module("tskit")
    except AntagonError as error:
        if is_named:
            raise
        warnings.warn(f"The figure {figure.name} is left out. {error}", AntagonWarning, stacklevel=4)
        return False
    return True


def _new_record(folder: Path, quality: str, seed: int | None, *, replacing_ours: bool) -> dict[str, Any]:
    if replacing_ours:
        shutil.rmtree(folder / _DATA, ignore_errors=True)
    seed = seeded(Scenario(seed=seed)).seed
    record = {"format_version": _FORMAT_VERSION, "quality": quality, "seed": seed, "figures": {}}
    for name in _OUTPUTS:
        remove_file(folder / name)
    _save(record, folder)
    return record


def _continued_record(folder: Path, quality: str, seed: int | None) -> dict[str, Any]:
    fix = "Choose another --out, or add --overwrite to start again."
    try:
        record: dict[str, Any] = json.loads((folder / _RECORD).read_text(encoding="utf-8"))
        if record["format_version"] > _FORMAT_VERSION:
            raise InputError(f"{folder} was written by a newer antagon. Upgrade to go on with it. {fix}")
        if record["quality"] != quality or seed not in (None, record["seed"]):
            raise InputError(f"{folder} holds --quality {record['quality']} with --seed {record['seed']}. {fix}")
        for figure in FIGURES:
            if figure.name in record["figures"]:
                _findings(record, figure)
    except InputError:
        raise
    except (ValueError, KeyError, TypeError):
        raise InputError(f"{folder / _RECORD} is damaged. {fix}") from None
    return record


def _save(record: dict[str, Any], folder: Path) -> None:
    with atomic_write(folder / _RECORD) as temporary:
        temporary.write_text(json.dumps(record, indent=1, ensure_ascii=False), encoding="utf-8")


def _is_finished(figure: Figure, record: dict[str, Any], folder: Path) -> bool:
    files = (folder / f"{figure.name}.{kind}" for kind in ("png", "pdf", "csv"))
    return figure.name in record["figures"] and all(file.is_file() for file in files)


def _findings(record: dict[str, Any], figure: Figure) -> tuple[str, list[Claim]]:
    from antagon.analysis.measured import Measured

    stored = record["figures"][figure.name]
    return stored["caption"], [
        Claim(said, what, theirs, Measured(*ours)) for said, what, theirs, ours in stored["claims"]
    ]
