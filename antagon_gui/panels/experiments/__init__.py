"""Guided experiments: their files, and the strip that leads through one."""
