"""Cells drawn with VisPy, for the window, pictures and movies alike. Nothing here imports Qt.

`drawable.prepare` turns a frame into arrays, on any thread: its `look.Look` says whether `shell`, `sectors` or
`cutaway` chooses a tumor's cells. `renderer.Renderer` draws those as a `camera.Camera` sees them, for
`canvas.CellCanvas` or `pictures.Photographer`.
"""
