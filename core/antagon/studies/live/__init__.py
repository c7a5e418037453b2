"""Estimates that improve for as long as a budget of processor time lasts, for a window to show as they come.

These modules are light to import. The engines are imported inside the work.
"""
