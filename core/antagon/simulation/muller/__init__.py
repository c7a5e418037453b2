"""The shares for a Muller plot, from a replay: `founders` keeps up with a live run, and `clones` nests mutants."""
