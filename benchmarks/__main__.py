"""Measures antagon beside plain baselines, each row in a process of its own. Run it on a quiet machine."""

import argparse
import json
import os
import subprocess
import sys
from dataclasses import asdict
from pathlib import Path

from benchmarks import machine, table
from benchmarks.rows import ROWS

CHECKOUT = Path(__file__).resolve().parents[1]
MACHINE = "machine"


def main():
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("rows", nargs="*", metavar="ROW", help=f"all by default: {', '.join(ROWS)}")
    parser.add_argument("--json", type=Path, metavar="FILE", help="also write the results, with every repeat")
    parser.add_argument("--here", help=argparse.SUPPRESS)
    options = parser.parse_args()
    if options.here:
        print(json.dumps(_measure_here(options.here)))
        return
    for name in [name for name in options.rows if name not in ROWS]:
        parser.error(f"there is no row {name!r}. Choose from {', '.join(ROWS)}.")
    if options.json and (options.json.is_dir() or not os.access(options.json.parent, os.W_OK)):
        parser.error(f"{options.json} cannot be written. Name a file in a folder that you can write to.")

    sys.stdout.reconfigure(encoding="utf-8", line_buffering=True)
    report = {"machine": _measure_apart(MACHINE, {}), "rows": {}}
    print(*(f"- {name}: {value}" for name, value in report["machine"].items()), "", table.HEADER, sep="\n")
    for name in options.rows or ROWS:
        report["rows"][name] = _measure_apart(name, ROWS[name].environment)
        print(table.line(ROWS[name], report["rows"][name]))
        if options.json:
            options.json.write_text(json.dumps(report, indent=1) + "\n", encoding="utf-8")
    if any(result.get("outcome") == "failed" for result in report["rows"].values()):
        sys.exit(1)


def _measure_apart(name, environment):
    """Everything heavy happens in a child, since on Linux a process inherits its parent's peak memory."""
    path = os.pathsep.join(filter(None, [str(CHECKOUT / "core"), os.environ.get("PYTHONPATH")]))
    child = subprocess.run(
        [sys.executable, "-m", "benchmarks", "--here", name],
        cwd=CHECKOUT,
        env=os.environ | environment | {"PYTHONPATH": path},
        stdout=subprocess.PIPE,
        check=False,
    )
    return {"outcome": "failed"} if child.returncode else json.loads(child.stdout.splitlines()[-1])


def _measure_here(name):
    if name == MACHINE:
        return machine.describe()
    row = ROWS[name]
    if row.cpu_feature and not machine.has_feature(row.cpu_feature):
        return {"outcome": f"skipped: the CPU lacks {row.cpu_feature}"}
    samples = asdict(row.measure())
    return table.judged(row, samples, machine.peak_bytes())


if __name__ == "__main__":
    main()
