// Places one flat impostor for each cell of a tumor: a point, or a square where a point would be too large.
//
// The whole impostor lies at the depth of the cell's centre. That is exact here: a ray meets two spheres that do not
// overlap in the order of its chords' midpoints, and under an orthographic projection those lie at the centres'
// depths. So no fragment writes its depth, and hidden ones are rejected before they are shaded.

attribute vec4 a_cell;  // x, y, z and a colour with seven bits to a channel, positive only in the strain colouring

uniform mat3 u_axes;      // from the tumor's directions to the viewer's
uniform vec2 u_centre;    // of the tumor, in pixels
uniform vec2 u_size;      // of the viewport, in pixels
uniform float u_scale;    // pixels to a diameter
uniform float u_width;    // of an impostor, in pixels
uniform float u_radius;

varying vec3 v_disc;      // its centre in pixels, and the inverse of its radius
varying vec3 v_colour;

const float ROUGHNESS = 0.6;  // the tumor is solid below this depth

vec3 tint_colour(float tint) {
    return mod(floor((abs(tint) - 1.0) / vec3(1.0, 128.0, 16384.0)), 128.0) / 127.0;
}

// A cell that is not shown is moved out of the clip volume. In software GL that costs a tenth of drawing it.
void place_impostor(vec3 position, float width, bool shown) {
    vec2 pixel = u_centre + position.xy * u_scale;
    v_disc = vec3(pixel, 2.0 / width);
    v_colour = tint_colour(a_cell.w);
    vec2 corner = pixel + impostor_corner() * (0.5 * width + 1.0);
    gl_Position = vec4(2.0 * corner / u_size - 1.0, shown ? -position.z / (u_radius + 2.0) : 2.0, 1.0);
    gl_PointSize = width + 0.125;  // drivers round the centre a little
}
