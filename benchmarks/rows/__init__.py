"""The rows of the table. To add one, put `@row` on a function in one of these modules.

Import what is heavy inside that function, so that it counts toward no other row's memory.
"""

from importlib import import_module

from benchmarks.measuring import ROWS as ROWS

for _module in (
    "flat",
    "paper",
    "demes",
    "tumor",
    "rough",
    "ancestry",
    "drawing",
    "survival",
    "startup",
):  # in the table's order
    import_module(f"{__name__}.{_module}")
