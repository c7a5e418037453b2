"""Searches among a tumor's cells: neighbours, borders and the faces of a cut."""
