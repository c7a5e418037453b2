// Draws a triangular lattice from a texture of offset rows, with no geometry.
//
// From close by, each fragment finds its nearest cell and shades it as a sphere with a smooth edge. From afar, cells
// would beat against the pixels, so it filters a field that is interpolated between their true positions, taken from
// the level of a pyramid whose texels are about a pixel in size. Between the two it blends.
// Places are in columns and rows from the first cell of the texture. The colour is premultiplied by its coverage.

uniform sampler2D u_texels;
uniform float u_coloured;   // 1 if they are colours, 0 if they are the mutant's share
uniform vec3 u_resident;
uniform vec3 u_mutant;
uniform vec2 u_texel_count;
uniform float u_block;      // cells to a texel, each way
uniform vec2 u_corner;      // the place of the viewport's lower left corner
uniform vec2 u_step;        // the size of a pixel
uniform vec2 u_first_cell;  // of the lattice
uniform vec2 u_last_cell;
uniform float u_detail;     // 0 for the field, 1 for cells

const float ROW_SPACING = 0.8660254;
const float FIELD_LIGHT = 0.82;
const float GAP_LIGHT = 0.07;

float row_shift(float row) {
    return 0.5 * mod(row, 2.0);
}

vec3 texel(float column, float row) {
    return texture2D(u_texels, (vec2(column, row) + 0.5) / u_texel_count).rgb;
}

// Shares are mixed in sRGB, where equal steps look about equal.
vec3 colour_of(vec3 value) {
    return mix(mix(u_resident, u_mutant, value.r), value, u_coloured);
}

vec3 value_at(vec2 place) {
    float row = floor(place.y);
    vec3 below = texel(place.x - row_shift(row), row);
    vec3 above = texel(place.x - row_shift(row + 1.0), row + 1.0);
    return mix(below, above, place.y - row);
}

// Blocks hold even and odd rows alike, so they lie on a square grid, shifted by the mean of the two.
vec3 block_value_at(vec2 place) {
    vec2 block = (place - vec2(0.25, 0.0) + 0.5) / u_block - 0.5;
    return texel(block.x, block.y);
}

// How much of the pixel lies on the lattice, with its outline drawn `reach` beyond the outermost centres.
float coverage(vec2 place, float reach) {
    vec2 inside = min(place - u_first_cell, u_last_cell + vec2(0.5, 0.0) - place) + reach * vec2(0.5, 1.0);
    vec2 covered = clamp(inside / u_step + 0.5, 0.0, 1.0);
    return covered.x * covered.y;
}

vec4 field(vec2 place) {
    vec2 a = vec2(0.36, 0.36) * u_step;
    vec2 b = vec2(a.x, -a.y);
    vec3 sum;
    if (u_block > 1.0) {
        sum = block_value_at(place + a) + block_value_at(place - a)
            + block_value_at(place + b) + block_value_at(place - b);
    } else {
        sum = value_at(place + a) + value_at(place - a) + value_at(place + b) + value_at(place - b);
    }
    return vec4(lit(colour_of(sum / 4.0), FIELD_LIGHT, 0.0), 1.0) * coverage(place, 0.5);
}

// The column and row of the nearest cell in one row, and the offset from its centre in diameters.
vec4 nearest_in_row(vec2 place, float row) {
    row = clamp(row, u_first_cell.y, u_last_cell.y);
    float along = place.x - row_shift(row);
    float column = clamp(floor(along + 0.5), u_first_cell.x, u_last_cell.x);
    return vec4(column, row, along - column, (place.y - row) * ROW_SPACING);
}

vec4 cells(vec2 place) {
    vec4 below = nearest_in_row(place, floor(place.y));
    vec4 above = nearest_in_row(place, floor(place.y) + 1.0);
    vec4 cell = dot(below.zw, below.zw) < dot(above.zw, above.zw) ? below : above;
    vec3 colour = colour_of(texel(cell.x, cell.y));

    vec3 normal = sphere_normal(2.0 * cell.zw);
    float light = (0.55 + 0.45 * normal.z) * (0.36 + 0.78 * max(dot(normal, KEY_LIGHT), 0.0));
    vec4 sphere = vec4(lit(colour, light, 0.2 * highlight(normal)), 1.0);
    // Small cells get lighter gaps, so that the monolayer does not darken as they appear.
    vec4 gap = vec4(lit(colour, min(GAP_LIGHT + 1.5 * u_step.x, 0.3), 0.0), 1.0) * coverage(place, 0.0);
    return mix(gap, sphere, clamp((0.5 - length(cell.zw)) / u_step.x, 0.0, 1.0));
}

void main() {
    vec2 place = u_corner + gl_FragCoord.xy * u_step;
    vec4 colour = vec4(0.0);
    if (u_detail < 1.0) colour += (1.0 - u_detail) * field(place);
    if (u_detail > 0.0) colour += u_detail * cells(place);
    gl_FragColor = colour;
}
