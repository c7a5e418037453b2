"""The visible runs and their background workers, with no widgets.

The GUI thread imports neither numba nor scipy: a module that needs them is imported inside a worker's job.
"""
