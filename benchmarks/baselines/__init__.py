"""The same work done the obvious way, on one thread and with nothing of antagon's."""
