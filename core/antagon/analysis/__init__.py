"""Measurements: arrays or frames in, results out."""
