"""Times the survival engines on two threads: the table in docs/survival.md.

Compiling and packing are left out. The first point on the sphere includes listing each cell's children.
"""

import time

from antagon import Scenario
from antagon.io.packing_cache import load_packing
from antagon.studies.survival import survival

POINTS = [
    ({"sigma": 0.675, "delta": 0.045}, 10_000_000),
    ({"sigma": 0, "delta": 0}, 32_000),
    ({"initial_radius": 40, "final_radius": 200, "sigma": 0.2, "delta": 0.045}, 32_000),
    ({"initial_radius": 20, "final_radius": 200, "sigma": 0, "delta": 0}, 32_000),
]


def main() -> None:
    load_packing(200)
    for warm_up in (Scenario(generations=1), Scenario(initial_radius=5, generations=1)):
        survival(warm_up, runs=1, max_generations=1)
    for options, runs in POINTS:
        wall, processor = time.perf_counter(), time.process_time()
        result = survival(Scenario(seed=1, **options), runs=runs, threads=2)
        wall, processor = time.perf_counter() - wall, time.process_time() - processor
        print(f"{options}, {runs:,} runs: P = {result.probability:.3g} in {wall:.1f} s ({processor:.1f} s of CPU)")


if __name__ == "__main__":
    main()
