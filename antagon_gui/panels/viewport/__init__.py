"""The cells on screen, with their legend, their numbers and the choice of view."""
