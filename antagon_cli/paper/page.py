"""index.html: every figure with its claims and its table, in one file that needs no other."""

import base64
import io
from collections.abc import Sequence
from html import escape
from pathlib import Path
from string import Template

from PIL import Image

from antagon.analysis.measured import with_error
from antagon.io.outputs import atomic_write
from antagon.locations import bundled
from antagon.version import __version__
from antagon_cli.paper.figures import Figure
from antagon_cli.paper.findings import Claim

_PICTURE_WIDTH = 1600

Entry = tuple[Figure, str, list[Claim]]
"""A figure, its caption and its claims."""


def write_page(folder: Path, done: Sequence[Entry], quality: str, seed: int) -> None:
    parts = {
        "The paper’s figures": [entry for entry in done if entry[0].source],
        "Beyond the paper": [entry for entry in done if not entry[0].source],
    }
    template = Template(bundled("resources", "report.html").read_text(encoding="utf-8"))
    page = template.substitute(
        version=escape(__version__),
        quality=escape(quality),
        seed=seed,
        warning=""
        if quality == "paper"
        else "These simulations are smaller and shorter than the paper's. Quote those of <code>--quality paper</code>.",
        contents="\n".join(_contents(title, entries) for title, entries in parts.items() if entries),
        sections="\n".join(
            "\n".join([f"<h2>{title}</h2>", *(_section(folder, *entry) for entry in entries)])
            for title, entries in parts.items()
            if entries
        ),
    )
    with atomic_write(folder / "index.html") as temporary:
        temporary.write_text(page, encoding="utf-8")


def _contents(title: str, entries: Sequence[Entry]) -> str:
    links = "".join(f'<li><a href="#{figure.name}">{escape(figure.title)}</a></li>' for figure, *_ in entries)
    return f"<div><strong>{title}</strong><ul>{links}</ul></div>"


def _section(folder: Path, figure: Figure, caption: str, claims: list[Claim]) -> str:
    rows = (
        "".join(
            f"<td>{escape(str(cell))}</td>"
            for cell in (claim.statement, claim.quantity, claim.published, _measurement(claim))
        )
        for claim in claims
    )
    table = base64.b64encode((folder / f"{figure.name}.csv").read_bytes()).decode()
    return f"""<section id="{figure.name}">
<h3>{escape(figure.title)} <small>{escape(figure.source)}</small></h3>
<figure><img alt="{escape(figure.title)}" src="{_embedded(folder / f"{figure.name}.png")}">
<figcaption>{escape(caption)}
<a download="{figure.name}.csv" href="data:text/csv;base64,{table}">Its table</a>.</figcaption></figure>
<table><thead><tr><th>The paper says</th><th>We measure</th><th>Paper</th><th>This run</th></tr></thead>
<tbody>{"".join(f"<tr>{row}</tr>" for row in rows)}</tbody></table>
</section>"""


def _measurement(claim: Claim) -> str:
    return with_error(claim.measured.value, claim.measured.error, undefined="not resolved at this size")


def _embedded(path: Path) -> str:
    with Image.open(path) as picture:
        picture.thumbnail((_PICTURE_WIDTH, 4 * _PICTURE_WIDTH), Image.Resampling.LANCZOS)
        picture.convert("RGB").save(encoded := io.BytesIO(), "PNG", compress_level=3)
    return "data:image/png;base64," + base64.b64encode(encoded.getvalue()).decode()
