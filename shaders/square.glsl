// An impostor that is a square of two triangles.

attribute vec2 a_corner;  // from -1 to 1

vec2 impostor_corner() {
    return a_corner;
}
