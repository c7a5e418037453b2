"""The docked plots, one module each. `catalogue` lists them, and `plot_panel` is their base."""
