"""Bennett's packing of equal spheres, a shell at a time. The manual's packing.md gives the method."""
