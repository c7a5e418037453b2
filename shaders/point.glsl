// An impostor that is a point: its one vertex is its centre.
//
// A constant attribute would let points share the squares' program, but macOS draws nothing if one gets location 0.

vec2 impostor_corner() {
    return vec2(0.0);
}
