// The surface of a smooth tumor. rough.glsl has the same functions for a rough one.

// The outward normal, and the depth below the surface.
vec4 surface_over(vec3 position) {
    float from_centre = max(length(position), 0.001);
    return vec4(position / from_centre, u_radius - from_centre);
}

// The light that a spot gets, as a part of what the ball would.
float exposure() {
    return 1.0;
}

bool faces_away(vec4 place) {
    return false;
}
