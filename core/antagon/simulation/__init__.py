"""One run: a `Simulation`, and behind it a population for each geometry."""
