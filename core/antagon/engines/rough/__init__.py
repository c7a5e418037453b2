"""The rough tumor's kernels: its growth, its start, and one clone."""
