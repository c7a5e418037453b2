"""CPU time and peak memory of whole commands, at a usual size and at ten times the cells."""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

MAIN = Path(__file__).parents[1] / "main.py"
PICTURE = """
import antagon, PIL.Image
PIL.Image.fromarray(255 * antagon.open_run("flat").frame().cells).save("plate.png", compress_level=1)
"""
SIZES = {"usual": (2048, 60), "tenfold": (6476, 129)}


def commands(side, radius):
    return {
        "run, flat, 2,000 generations": f"run --size {side} --generations 2000 --sigma 0.675 --seed 1 --out flat",
        "run, tumor, already packed": f"run --final-radius {radius} --sigma 0.675 --seed 1 --out tumor",
        "export, all of the tumor": "export tumor --cells all --out tumor.vtp",
        "render, wedge": "render tumor --view wedge --out tumor.png",
        "analyze, an image": "analyze plate.png --out plate",
    }


def cost(command, folder):
    process = subprocess.Popen([sys.executable, MAIN, *command.split(), "--quiet"], cwd=folder)
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"antagon {command} failed")
    return f"{usage.ru_utime + usage.ru_stime:.1f} s, {usage.ru_maxrss / 1000:,.0f} MB"


if __name__ == "__main__":
    rows = {}
    for side, radius in SIZES.values():
        with tempfile.TemporaryDirectory() as folder:
            cost(f"pack --radius {radius}", folder)
            for name, command in commands(side, radius).items():
                if command.startswith("analyze"):
                    subprocess.run([sys.executable, "-c", PICTURE], cwd=folder, check=True)
                rows.setdefault(name, []).append(cost(command, folder))
    for name, costs in rows.items():
        print(f"| {name} | {' | '.join(costs)} |")
