"""Pictures and movies of runs and frames, with neither Qt nor the command line.

`settings.Settings` says what is wanted, `plan.plan_export` checks that against the cells and the file's format without
GL, and `export.export` draws and writes it.
"""
