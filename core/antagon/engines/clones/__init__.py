"""Simulating one yellow clone among blue, at a cost proportional to its size: the part that all geometries share."""
