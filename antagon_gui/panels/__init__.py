"""The parts of the window that show a `Session` and pass the user's wishes on to it, one subject to a folder."""
