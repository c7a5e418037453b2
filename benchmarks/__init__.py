"""All timing. `python -m benchmarks` measures the table of docs/performance.md."""
