"""Microscope images: reading one plane, and starting a lattice from it."""
