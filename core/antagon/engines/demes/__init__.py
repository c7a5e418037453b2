"""The stepping-stone model's kernels: the whole lattice, and one clone."""
