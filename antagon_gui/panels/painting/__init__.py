"""The brush and the disc tool, and their cursor."""
