"""Round numbers along an axis."""

import math

from antagon.model.numerals import with_minus
from antagon_gui.widgets.chart.marks import Axis

_SUPERSCRIPT = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def ticks(axis: Axis, room: int) -> list[tuple[float, str]]:
    """Values and their labels, of which about `room` are not empty. An axis without a label has none."""
    if not axis.label:
        return []
    if axis.named:
        return list(axis.named)
    if axis.log:
        labelled, plain = log_ticks(math.log10(axis.low) - 1e-9, math.log10(axis.high) + 1e-9, room)
        return [(10**tick, log_label(tick)) for tick in labelled] + [(10**tick, "") for tick in plain]
    step = round_up((axis.high - axis.low) / max(room, 3))
    multiples = range(math.ceil(axis.low / step - 1e-9), math.floor(axis.high / step + 1e-9) + 1)
    return [(multiple * step, signed(multiple * step)) for multiple in multiples]


def round_up(value: float) -> float:
    """The next of 1, 2, 5, 10, 20 and so on."""
    decade = math.floor(math.log10(value))
    return next(step for digit in (1, 2, 5, 10) if (step := float(f"{digit}e{decade}")) >= value * (1 - 1e-9))


def signed(value: float) -> str:
    """With a true minus sign."""
    return with_minus(f"{value + 0.0:.6g}")


def three_digits(value: float) -> str:
    """0.0494 as it is, and 6.10×10⁻⁸ with a power."""
    digits, _, exponent = f"{value:#.3g}".partition("e")
    return f"{digits}×10{str(int(exponent)).translate(_SUPERSCRIPT)}" if exponent else digits


def log_ticks(low: float, high: float, room: int) -> tuple[list[float], list[float]]:
    """Labelled and unlabelled ticks between two exponents, as exponents, with about `room` labels at most."""
    decades = range(math.floor(low), math.ceil(high) + 1)

    def at(digits: range | tuple[int, ...]) -> list[float]:
        return [tick for decade in decades for digit in digits if low <= (tick := decade + math.log10(digit)) <= high]

    if high - low < 2.5 and len(at((1, 2, 5))) <= room:
        return at((1, 2, 5)), at((3, 4, 6, 7, 8, 9))
    every = math.ceil(len(at((1,))) / max(room, 2)) or 1
    labelled = [tick for tick in at((1,)) if tick % every == 0]
    return labelled, [tick for tick in at(range(1, 10) if every == 1 else (1,)) if tick not in labelled]


def log_label(exponent: float) -> str:
    """0.01, 1 and 500 as they are, and 10⁻⁴ or 2×10⁵ as powers."""
    if -3.01 < exponent < 3.01:
        return f"{10**exponent:.4g}"
    decade = math.floor(exponent + 1e-9)
    digit = round(10 ** (exponent - decade))
    return (f"{digit}×" if digit > 1 else "") + "10" + str(decade).translate(_SUPERSCRIPT)
