"""The `antagon run` command that gives the cells on screen."""

import json
import re
import shlex
import sys

from antagon.errors import InputError
from antagon.model.checks import flag
from antagon.model.scenario import cut_short_at, with_changes
from antagon_gui.session.view import RunView


def batch_command(view: RunView, platform: str = sys.platform) -> str:
    """Quoted for a POSIX shell, or for PowerShell on Windows. Raises `InputError` if no command can say it."""
    scenario, generation = view.scenario, view.frame.generation
    changes = [change for change in view.changes if change.generation < generation]
    if any(stroke.generation <= generation for stroke in view.strokes):
        raise InputError("A command cannot hold painted cells. File > Save run keeps them, with all else.")
    scenario = cut_short_at(with_changes(scenario.replace(change=()), changes), generation)
    quote = _quoted_for_powershell if platform == "win32" else shlex.quote
    options = (f"{flag(name)} {quote(_written(value))}" for name, value in scenario.options().items())
    return " ".join(["antagon run", *options])


def _written(value: object) -> str:
    return json.dumps(value, ensure_ascii=False, separators=(",", ":")) if isinstance(value, list) else str(value)


def _quoted_for_powershell(word: str) -> str:
    if re.fullmatch(r"-?[A-Za-z0-9][A-Za-z0-9.-]*", word):
        return word
    return "'" + re.sub("['\u2018-\u201b]", r"\g<0>\g<0>", word) + "'"  # it takes curly quotes for straight ones
