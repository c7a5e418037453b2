"""The GL programs, put together from the files in `shaders`."""

import numpy as np
from vispy import gloo

from antagon.locations import bundled

_IMPOSTORS = {
    "shell": (["sphere_impostor.vert"], "sphere_impostor.frag"),
    "cutaway": (["cut.glsl", "cutaway.vert"], "sphere_impostor.frag"),
    "sectors": (["sector.vert"], "sector.frag"),
}

PROGRAMS = {
    f"{kind}{name} {shape}s": (
        ["lighting.glsl", f"{shape}.glsl", "impostor.glsl", surface, *vertex],
        ["lighting.glsl", fragment],
    )
    for kind, surface in (("", "ball.glsl"), ("rough ", "rough.glsl"))
    for name, (vertex, fragment) in _IMPOSTORS.items()
    for shape in ("point", "square")
} | {
    "glass": (["whole_view.vert"], ["lighting.glsl", "glass.glsl", "glass.frag"]),
    "rough glass": (["wall.glsl", "rough_glass.vert"], ["lighting.glsl", "glass.glsl", "rough_glass.frag"]),
    "rough core": (["wall.glsl", "rough_core.vert"], ["lighting.glsl", "rough_core.frag"]),
    "core": (["whole_view.vert"], ["lighting.glsl", "tumor_core.frag"]),
    "cut core": (["whole_view.vert"], ["lighting.glsl", "cut.glsl", "cut_core.frag"]),
    "monolayer": (["whole_view.vert"], ["lighting.glsl", "monolayer.frag"]),
    "stack": (["stack.vert"], ["lighting.glsl", "stack.frag"]),
    "outline": (["outline.vert"], ["outline.frag"]),
    "downsample": (["whole_view.vert"], ["downsample.frag"]),
}
"""The files of each program's vertex and fragment shader."""

SQUARE = np.array([(-1, -1), (1, -1), (1, 1), (-1, -1), (1, 1), (-1, 1)], np.float32)
"""Two triangles."""


def shader_source(files: list[str]) -> str:
    """GLSL 1.20 is all that macOS offers."""
    return "\n".join(["#version 120", *(bundled("shaders", name).read_text(encoding="utf-8") for name in files)])


def load_program(name: str) -> gloo.Program:
    vertex_files, fragment_files = PROGRAMS[name]
    program = gloo.Program(shader_source(vertex_files), shader_source(fragment_files))
    if "whole_view.vert" in vertex_files:
        program["a_corner"] = SQUARE
    return program
