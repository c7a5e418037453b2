"""Pictures and movies of runs and frames. Only `ui` needs Qt.

`settings` says what is wanted, `plan` checks that against the cells and the format without GL, and `write` draws it.
"""
