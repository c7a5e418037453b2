"""index.html: every figure with its claims and its table, in one file that needs no other."""

import base64
import io
from collections.abc import Sequence
from html import escape
from pathlib import Path
from string import Template

from PIL import Image

from antagon.io.outputs import written_whole
from antagon.locations import bundled
from antagon.version import __version__
from antagon_cli.paper.figures import Chapter
from antagon_cli.paper.findings import Claim

_PICTURE_WIDTH = 1600

Entry = tuple[Chapter, str, list[Claim]]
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
    with written_whole(folder / "index.html") as temporary:
        temporary.write_text(page, encoding="utf-8")


def _contents(title: str, entries: Sequence[Entry]) -> str:
    links = "".join(f'<li><a href="#{chapter.name}">{escape(chapter.title)}</a></li>' for chapter, *_ in entries)
    return f"<div><strong>{title}</strong><ul>{links}</ul></div>"


def _section(folder: Path, chapter: Chapter, caption: str, claims: list[Claim]) -> str:
    rows = (
        "".join(
            f"<td>{escape(str(cell))}</td>"
            for cell in (claim.statement, claim.quantity, claim.published, claim.measured)
        )
        for claim in claims
    )
    table = base64.b64encode((folder / f"{chapter.name}.csv").read_bytes()).decode()
    return f"""<section id="{chapter.name}">
<h3>{escape(chapter.title)} <small>{escape(chapter.source)}</small></h3>
<figure><img alt="{escape(chapter.title)}" src="{_embedded(folder / f"{chapter.name}.png")}">
<figcaption>{escape(caption)}
<a download="{chapter.name}.csv" href="data:text/csv;base64,{table}">Its table</a>.</figcaption></figure>
<table><thead><tr><th>The paper says</th><th>We measure</th><th>Paper</th><th>This run</th></tr></thead>
<tbody>{"".join(f"<tr>{row}</tr>" for row in rows)}</tbody></table>
</section>"""


def _embedded(path: Path) -> str:
    with Image.open(path) as picture:
        picture.thumbnail((_PICTURE_WIDTH, 4 * _PICTURE_WIDTH), Image.Resampling.LANCZOS)
        picture.convert("RGB").save(encoded := io.BytesIO(), "PNG", compress_level=3)
    return "data:image/png;base64," + base64.b64encode(encoded.getvalue()).decode()
