"""Measures antagon beside plain baselines or another commit, each row in its own process. Use a quiet machine."""

import argparse
import json
import os
import sys
from dataclasses import asdict
from pathlib import Path

from benchmarks import machine, measuring, table
from benchmarks.checkouts import CHECKOUT, checkout_of, commit_named, measure_apart, require_own_packages
from benchmarks.rows import ROWS

MACHINE, HEADLINE = "machine", "headline"
TURNS = 3


def main():
    options = _options()
    if options.here:
        measuring.with_baselines = not options.no_baselines
        print(json.dumps(_measure_here(options.here)))
        return

    sys.stdout.reconfigure(encoding="utf-8", line_buffering=True)
    target = {} if options.native or "NUMBA_CPU_NAME" in os.environ else measure_apart(HEADLINE, {})
    report = {"machine": measure_apart(MACHINE, target), "rows": {}}
    if target:
        report["machine"]["vectors"] = "AVX2, in place of the host's AVX-512, which --native gives"
    print(*(f"- {name}: {value}" for name, value in report["machine"].items()), "", sep="\n")
    names = options.rows or ROWS
    if options.against:
        report["against"] = options.against
        results = _beside_commit(names, target, options.against, options.turns or TURNS)
    else:
        results = _beside_baselines(names, target)
    for name, result in results:
        report["rows"][name] = result
        if options.json:
            options.json.write_text(json.dumps(report, indent=1) + "\n", encoding="utf-8")
    if any(result.get("outcome") == "failed" for result in report["rows"].values()):
        sys.exit(1)


def _options():
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("rows", nargs="*", metavar="ROW", help=f"all by default: {', '.join(ROWS)}")
    parser.add_argument("--against", metavar="COMMIT", help="compare this checkout with a commit, in turns")
    parser.add_argument("--turns", type=int, metavar="N", help=f"of each side, with --against; {TURNS} by default")
    parser.add_argument("--native", action="store_true", help="compile for the host's AVX-512, and not for AVX2")
    parser.add_argument("--json", type=Path, metavar="FILE", help="also write the results, with every repeat")
    parser.add_argument("--here", help=argparse.SUPPRESS)
    parser.add_argument("--no-baselines", action="store_true", help=argparse.SUPPRESS)
    options = parser.parse_intermixed_args()
    for name in [name for name in options.rows if name not in ROWS]:
        parser.error(f"there is no row {name!r}. Choose from {', '.join(ROWS)}.")
    if options.json and (options.json.is_dir() or not os.access(options.json.parent, os.W_OK)):
        parser.error(f"{options.json} cannot be written. Name a file in a folder that you can write to.")
    if options.turns is not None and (options.turns < 1 or options.against is None):
        parser.error("--turns must be 1 or more, and goes with --against.")
    if options.against is not None:
        options.against = commit_named(options.against) or parser.error(
            f"git finds no commit {options.against!r} in {CHECKOUT}. Name one that `git log` shows there."
        )
    return options


def _beside_baselines(names, target):
    print(table.HEADER)
    for name in names:
        result = measure_apart(name, target | ROWS[name].environment)
        print(table.line(ROWS[name], result))
        yield name, result


def _beside_commit(names, target, commit, turns):
    print(table.comparison_header(commit))
    with checkout_of(commit) as other:
        for name in names:
            row, sides = ROWS[name], {other: [], CHECKOUT: []}
            for _ in range(turns):
                for checkout, results in sides.items():
                    if all("measured" in result for result in results):
                        results.append(
                            measure_apart(name, target | row.environment, "--no-baselines", checkout=checkout)
                        )
            result = table.compared(row, sides[CHECKOUT], sides[other])
            print(table.comparison_line(row, result))
            yield name, result


def _measure_here(name):
    require_own_packages(Path.cwd())
    if name == HEADLINE:
        return machine.compiled_for("haswell") if machine.has_feature("avx512f") else {}
    if name == MACHINE:
        return machine.describe()
    row = ROWS[name]
    if row.cpu_feature and not machine.has_feature(row.cpu_feature):
        return {"outcome": f"skipped: the CPU lacks {row.cpu_feature}"}
    samples = asdict(row.measure())
    return table.judged(row, samples, machine.peak_bytes())


if __name__ == "__main__":
    main()
