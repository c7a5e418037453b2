"""Presets and scenario files, for programs."""

import os
from typing import Any

from antagon.errors import InputError
from antagon.io.scenario import presets as bundled
from antagon.io.scenario.file import read_options
from antagon.locations import user_path
from antagon.model.scenario import Scenario


def presets() -> dict[str, str]:
    """The names that `load_scenario` knows, each with its title."""
    return {name: preset.title for name, preset in bundled.presets().items()}


def load_scenario(name_or_path: str | os.PathLike[str], **changes: Any) -> Scenario:
    """One of `presets()`, or a scenario file, with any options changed as by `Scenario.replace`.

    A preset comes before a file of the same name, which "./name" or a `Path` reaches.
    """
    if not isinstance(name_or_path, str | os.PathLike):
        raise InputError(f"Give a preset's name or a scenario file's path, not {name_or_path!r:.60}.")
    path = user_path(name_or_path)
    is_name = isinstance(name_or_path, str) and name_or_path == path.stem
    if is_name and (path.name in presets() or not os.path.exists(path)):  # noqa: PTH110  # Path.exists raises on a long name
        return bundled.preset_named(path.name).scenario.replace(**changes)
    options = read_options(path)
    try:
        scenario = Scenario(**options)
    except InputError as error:
        raise InputError(f"{path} does not describe a single run: {error}", *error.options) from None
    scenario = scenario.replace(**changes)
    if scenario.start == "image" and scenario.image is not None and "size" not in options | changes:
        from antagon.io.images.start import fitting_size

        return scenario.replace(size=fitting_size(scenario.image, max(scenario.size)))  # as the commands do
    return scenario
