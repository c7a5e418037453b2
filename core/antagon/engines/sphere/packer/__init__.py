"""Bennett's packing of equal spheres, a shell at a time. `docs/packing.md` gives the method."""
