"""Frozen, validated values: the rule, the geometries, scenarios and frames. Never imports numba."""
