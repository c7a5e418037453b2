"""The scenarios that come with antagon. Each is an ordinary scenario file that opens with a title and a description."""

from dataclasses import dataclass
from functools import cache

from antagon.io.scenario.file import read_options
from antagon.locations import bundled
from antagon.model import checks
from antagon.model.scenario import Scenario

DEFAULT_PRESET = "tumor"


@dataclass(frozen=True)
class Preset:
    name: str
    title: str
    description: str
    scenario: Scenario


@cache
def presets() -> dict[str, Preset]:
    """All presets by name, in the order of the numbers that their files' names begin with."""
    found = {}
    for path in sorted(
        bundled("resources", "presets").glob("*.toml"), key=lambda path: int(path.stem.partition("-")[0])
    ):
        lines = path.read_text(encoding="utf-8").splitlines()
        title, *description = (line.removeprefix("# ") for line in lines if line.startswith("#"))
        name = path.stem.partition("-")[2]
        found[name] = Preset(name, title, " ".join(description), Scenario(**read_options(path)))
    return found


def preset_named(name: str) -> Preset:
    return presets()[checks.choice("preset", name, list(presets()))]
