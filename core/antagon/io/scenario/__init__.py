"""Scenario files, and the presets among them."""
