"""Work that takes many steps or many runs."""
