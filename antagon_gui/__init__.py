"""The window and its pictures."""
