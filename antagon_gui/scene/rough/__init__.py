"""A rough tumor, drawn with a smooth one's spheres and shaders, but lit and closed by its measured surface."""
