"""Windows that ask or tell something. None of them runs an event loop of its own."""
