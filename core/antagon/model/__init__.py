"""Frozen, validated values: the rule, strains, scenarios and frames. Never imports numba."""
