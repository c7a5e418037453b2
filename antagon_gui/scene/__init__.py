"""Cells drawn with VisPy and no Qt, for the window, pictures and movies alike.

`visuals` has the table from a kind of frame to the function that makes it a `Drawable`, on any
thread. `renderer` draws that as a `camera` sees it, for the live `canvas` or `offscreen`.
"""
