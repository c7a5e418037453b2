"""Cells drawn with VisPy, for the window, pictures and movies alike. Nothing here imports Qt.

`drawable.prepare` turns a frame into arrays, on any thread: its `look.Look` says whether `shell`, `sectors` or
`cutaway` chooses a tumor's cells, and `tints` colours them. `space_time` stacks a monolayer's past, and `picking`
finds the cell under a pixel. `renderer.Renderer` draws a drawable as a `camera.Camera` sees it, for
`canvas.CellCanvas` or `pictures.Photographer`.
"""
