// The surface of a rough tumor, which is measured beforehand and comes with each cell. See ball.glsl.

attribute vec4 a_surface;
attribute float a_exposure;

vec4 surface_over(vec3 position) {
    return vec4(u_axes * a_surface.xyz, a_surface.w);
}

float exposure() {
    return a_exposure;
}

// Cells that stand proud are seen from further behind.
bool faces_away(vec4 place) {
    return place.z < -0.6 + 0.2 * min(place.w, 2.0);
}
