"""The smooth tumor's kernels: its packing, the rule over it, and one clone."""
