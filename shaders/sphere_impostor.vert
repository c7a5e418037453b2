// Places one flat impostor for each cell of a tumor: a point, or a square where a point would be too large.
//
// The whole impostor lies at the depth of the cell's centre. That is exact here: a ray meets two spheres that do not
// overlap in the order of its chords' midpoints, and under an orthographic projection those lie at the centres'
// depths. So no fragment writes its depth, and hidden ones are rejected before they are shaded.
// Cells that others cover are moved out of the clip volume. In software GL that costs a tenth of drawing them.

attribute vec4 a_cell;    // x, y, z and how yellow
attribute vec2 a_corner;  // of the square, from -1 to 1; 0 for a point

uniform mat3 u_axes;      // from the tumor's directions to the viewer's
uniform vec2 u_centre;    // of the tumor, in pixels
uniform vec2 u_size;      // of the viewport, in pixels
uniform float u_scale;    // pixels to a diameter
uniform float u_width;    // of an impostor, in pixels
uniform float u_radius;
uniform float u_horizon;  // cells further than this behind the centre are covered
uniform float u_sight;    // how far a ray gets into the solid part of the tumor

varying vec4 v_disc;      // its centre in pixels, the inverse of its radius, and how yellow it is
varying vec4 v_place;     // the outward direction, and the depth below the surface

const float ROUGHNESS = 0.6;  // the tumor is solid below this depth

bool is_covered(vec3 position) {
    float solid = max(u_radius - ROUGHNESS, 0.0);
    float surface_height2 = solid * solid - dot(position.xy, position.xy);
    return position.z < -u_horizon || (surface_height2 > 0.0 && position.z < sqrt(surface_height2) - u_sight);
}

void main() {
    vec3 position = u_axes * a_cell.xyz;
    vec2 pixel = u_centre + position.xy * u_scale;
    float from_centre = max(length(position), 0.001);
    v_disc = vec4(pixel, 2.0 / u_width, a_cell.w);
    v_place = vec4(position / from_centre, u_radius - from_centre);

    vec2 corner = pixel + a_corner * (0.5 * u_width + 1.0);
    float depth = is_covered(position) ? 2.0 : -position.z / (u_radius + 2.0);
    gl_Position = vec4(2.0 * corner / u_size - 1.0, depth, 1.0);
    gl_PointSize = u_width + 0.125;  // drivers round the centre a little
}
