"""The symbols and words by which plots, panels and messages name the scenario's options."""

from collections.abc import Iterable
from typing import Any

from antagon.model.matrices import entry_of
from antagon.model.numerals import with_minus

SYMBOLS = {
    **{"sigma": "σ", "delta": "δ", "alpha": "α", "beta": "β"},
    **{"initial_radius": "R₀", "final_radius": "R", "deme_size": "N", "migration": "m"},
}
_MEANINGS = {"sigma": "antagonism", "delta": "advantage", "final_radius": "radius"}


def symbol(option: str) -> str:
    """Its name in words, if it has none."""
    if (entry := entry_of(option)) and option[-1].isdigit():
        return f"{entry[0]}[{entry[1]}][{entry[2]}]"
    return SYMBOLS.get(option, option.replace("_", " "))


def long_name(option: str) -> str:
    """Such as "antagonism σ"."""
    words = _MEANINGS.get(option, option.replace("_", " "))
    return f"{words} {SYMBOLS[option]}" if option in SYMBOLS and option not in ("alpha", "beta") else symbol(option)


def equations(values: Iterable[tuple[str, Any]], digits: int = 6) -> str:
    """Such as "σ = −0.2, N = ∞", from options and their values."""
    texts = ((name, f"{value:.{digits}g}" if isinstance(value, float) else str(value)) for name, value in values)
    return ", ".join(f"{symbol(name)} = {'∞' if text == 'inf' else with_minus(text)}" for name, text in texts)
