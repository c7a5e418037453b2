"""Makes standard output and error fit for our messages. It changes the whole process, so only the command does it."""

import codecs
import sys
import unicodedata
import warnings
from typing import Any

from antagon.errors import AntagonWarning

_SPELLINGS = {
    **dict.fromkeys("−–—", "-"),
    **{"±": "+/-", "×": "x", "·": "*", "√": "sqrt", "∞": "inf", "≈": "~", "→": "->", "°": "deg", "µ": "u"},
    **{"≤": "<=", "≥": ">=", "≪": "<<", "≫": ">>", "≠": "!=", "’": "'", "“": '"', "”": '"', "²": "^2", "³": "^3"},
    **{"⁻": "^-", "′": "'"},
}


def prepare_streams() -> None:
    codecs.register_error("antagon-spelled", _spell_out)
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="antagon-spelled")
    usual_format = warnings.formatwarning

    def format_warning(message: Warning | str, category: type[Warning], *place: Any, **more: Any) -> str:
        if issubclass(category, AntagonWarning):
            return f"Warning: {message}\n"
        return usual_format(message, category, *place, **more)

    warnings.formatwarning = format_warning


def spelled(character: str) -> str:
    """In ASCII, for a stream that lacks it: a pipe on Windows is in cp1252, which has neither σ nor a minus sign."""
    if character in _SPELLINGS:
        return _SPELLINGS[character]
    if (name := unicodedata.name(character, "")).startswith("GREEK"):
        letter = name.split()[-1]
        return letter.title() if character.isupper() else letter.lower()
    simpler = unicodedata.normalize("NFKC", character)  # such as ... for an ellipsis
    return simpler if simpler.isascii() else character.encode("ascii", "backslashreplace").decode()


def _spell_out(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    return "".join(map(spelled, error.object[error.start : error.end])), error.end
