"""Files: scenarios, runs, tables and the packing cache."""
