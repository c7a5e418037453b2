"""Scenario files: TOML whose top-level keys are the scenario's options."""

import tomllib
from pathlib import Path
from typing import Any

import tomli_w

from antagon.errors import InputError
from antagon.model.scenario import Scenario, refuse_unknown


def read_options(path: Path) -> dict[str, Any]:
    """The options that a file sets. Their names are checked here, and their values by `Scenario`."""
    try:
        options = tomllib.loads(path.read_text(encoding="utf-8-sig"))
        refuse_unknown(options)
    except OSError as error:
        raise InputError(f"Cannot read the scenario file {path}: {error.strerror}. Check its path.") from None
    except (tomllib.TOMLDecodeError, UnicodeDecodeError) as error:
        raise InputError(f'{path} is not a TOML scenario ({error}). Write lines such as start = "disc".') from None
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    return options


def scenario_text(scenario: Scenario) -> str:
    return tomli_w.dumps(scenario.options())
