"""matplotlib figures of results. They never touch pyplot, so they need no display and leave no global state."""
