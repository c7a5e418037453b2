"""A lattice of cells or demes: as a texture seen from above, or stacked in time."""
