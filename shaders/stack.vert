// Places the surface of the solid in the space-time view. Positions are in diameters from the middle of the box.

attribute vec3 a_position;
attribute vec3 a_normal;

uniform mat3 u_axes;    // from the box's directions to the viewer's
uniform vec2 u_centre;  // of the box, in pixels
uniform vec2 u_size;    // of the viewport, in pixels
uniform float u_scale;  // pixels to a diameter
uniform vec3 u_box;

varying vec3 v_position;
varying vec3 v_normal;

void main() {
    vec3 seen = u_axes * a_position;
    v_position = a_position;
    v_normal = a_normal / max(length(a_normal), 1e-6);
    gl_Position = vec4(2.0 * (u_centre + seen.xy * u_scale) / u_size - 1.0, -seen.z / length(u_box), 1.0);
}
