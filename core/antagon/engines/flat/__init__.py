"""The monolayer's kernels: the whole lattice, and one clone."""
