// Places flat quadrilaterals that are given in pixels: the walls, edges and labels of the space-time view's box.

attribute vec3 a_point;   // in pixels, and the depth from -1 to 1
attribute vec2 a_corner;  // of the quadrilateral, from -1 to 1

uniform vec2 u_size;  // of the viewport

varying vec2 v_place;

void main() {
    v_place = 0.5 + 0.5 * a_corner;
    gl_Position = vec4(2.0 * a_point.xy / u_size - 1.0, a_point.z, 1.0);
}
