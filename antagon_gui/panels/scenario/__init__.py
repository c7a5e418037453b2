"""The form that describes the run, and the list of changes made to its rule."""
