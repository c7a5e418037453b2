"""A tumor's packing on disk: the shared cache, and its export."""
