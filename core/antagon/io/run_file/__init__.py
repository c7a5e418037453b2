"""Run files. docs/reference/run-files.md gives the layout, which every later release must be able to open."""
