"""The widgets of the window, one to a file. They show a `Session` and pass on what the user asks of it."""
