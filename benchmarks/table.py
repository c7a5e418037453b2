"""Judges a row's samples against its target, and writes the Markdown table."""

import statistics

HEADER = "| Work | Measured | Baseline | Ratio | Target | Met | Peak memory |\n" + "|---" * 7 + "|"


def judged(row, samples, peak_bytes):
    measured = statistics.median(samples["measured"])
    baseline = statistics.median(samples["baseline"]) if samples["baseline"] else None
    ratio = None if baseline is None else measured / baseline
    figure = measured if ratio is None else ratio
    limits = [(row.at_least, figure), (figure, row.at_most), (peak_bytes, row.most_bytes)]
    checks = [low <= high for low, high in limits if None not in (low, high)]
    return {
        "work": row.work,
        "unit": row.unit,
        "measured": measured,
        "baseline": baseline,
        "ratio": ratio,
        "target": _target(row),
        "met": all(checks) if checks else None,
        "peak_bytes": peak_bytes,
        "samples": samples,
    }


def line(row, result):
    if "measured" not in result:
        return f"| {row.work} | {result['outcome']} | | | {_target(row)} | | |"
    compared = result["ratio"] is not None
    cells = (
        row.work,
        f"{_number(result['measured'])} {row.unit}",
        f"{row.baseline}: {_number(result['baseline'])}" if compared else "",
        f"{result['ratio']:.3g}" if compared else "",
        result["target"],
        {True: "yes", False: "no", None: ""}[result["met"]],
        f"{result['peak_bytes'] / 1e6:,.0f} MB",
    )
    return f"| {' | '.join(cells)} |"


def comparison_header(commit):
    return f"| Work | {commit[:7]} | This checkout | Times faster |\n" + "|---" * 4 + "|"


def compared(row, our_turns, their_turns):
    ours, theirs = _over_turns(our_turns), _over_turns(their_turns)
    faster = None
    if "measured" in ours and "measured" in theirs:
        ratio = ours["measured"] / theirs["measured"]
        faster = ratio if row.unit.endswith("/s") else 1 / ratio
    return {"work": row.work, "unit": row.unit, **ours, "against": theirs, "times_faster": faster}


def comparison_line(row, result):
    sides = [
        f"{_number(side['measured'])} {row.unit}" if "measured" in side else side["outcome"]
        for side in (result["against"], result)
    ]
    faster = f"{result['times_faster']:.3g}" if result["times_faster"] else ""
    return f"| {' | '.join([row.work, *sides, faster])} |"


def _over_turns(turns):
    if "measured" not in turns[-1]:
        return turns[-1]
    samples = [turn["samples"]["measured"] for turn in turns]
    return {"measured": statistics.median(turn["measured"] for turn in turns), "samples": samples}


def _target(row):
    unit = "" if row.baseline else f" {row.unit}"
    parts = [f"{sign} {limit:g}{unit}" for sign, limit in (("≥", row.at_least), ("≤", row.at_most)) if limit]
    return ", ".join(parts + ([f"≤ {row.most_bytes / 1e9:g} GB"] if row.most_bytes else []))


def _number(value):
    for scale, power in (1e9, "⁹"), (1e6, "⁶"), (1e3, "³"):
        if value >= scale:
            return f"{value / scale:.3g} × 10{power}"
    return f"{value:.3g}"
