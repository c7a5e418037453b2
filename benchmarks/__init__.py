"""All timing. `python -m benchmarks` measures the table of docs/results/performance.md."""
