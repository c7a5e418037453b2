// Places the triangles of a rough tumor's core or of its glass. They are set back, so that cells stand clear of them.

attribute vec3 a_position;

uniform mat3 u_axes;
uniform vec2 u_centre;   // of the tumor, in pixels
uniform vec2 u_size;     // of the viewport, in pixels
uniform float u_scale;   // pixels to a diameter
uniform float u_radius;  // sets the range of depths

const float SETBACK = 2.0;

void place_wall() {
    vec3 position = u_axes * a_position;
    float depth = min((SETBACK - position.z) / (u_radius + 2.0), 0.9998);
    gl_Position = vec4(2.0 * (u_centre + position.xy * u_scale) / u_size - 1.0, depth, 1.0);
}
