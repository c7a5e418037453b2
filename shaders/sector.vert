// Places a solid cell of the see-through view, and lights it as a part of its sector.
//
// The sector's normal and openness come with the cell. A cap takes the ball's own normal and a paler colour, and the
// flanks under it are deeper, so the edge between them is sharp. Haze grows with the way that light has come through
// the tumor, which tells near sectors from far ones. The initial tumor is frosted: scattered cells deep in it or behind
// it fade, or thousands of them would overlap as a fog.

attribute vec4 a_form;  // the sector's normal, short for a lone cell, and how open the spot is

uniform vec2 u_initial;  // the initial tumor's radius, and the most that it fades a cell

varying vec4 v_sector;  // the normal, and the light that falls there
varying vec4 v_tone;    // how much of a cap it is, the haze, the frost, and 1 if its colour is its strain's own

const vec3 FILL_LIGHT = vec3(0.75, -0.45, 0.48);
const vec2 FROST_DEPTH = vec2(7.0, 0.12);  // so many diameters, and so many initial radii

// How far light from this position travels inside a ball round the origin.
float way_through(float radius, vec3 position) {
    float height = sqrt(max(radius * radius - dot(position.xy, position.xy), 0.0));
    return clamp(height - position.z, 0.0, 2.0 * height);
}

void main() {
    vec3 position = u_axes * a_cell.xyz;
    vec3 normal = u_axes * a_form.xyz;
    float solidity = length(normal);
    vec4 surface = surface_over(position);
    vec3 outward = surface.xyz;
    float depth = surface.w;

    // Seen from behind, the cells of a cap are the rim of a flank.
    float cap = (1.0 - smoothstep(1.2, 2.2, depth)) * smoothstep(-0.15, 0.0, outward.z);
    normal = mix(normal, outward, cap);
    float key = mix(0.6, max(0.12 + 0.88 * dot(normal, KEY_LIGHT), 0.0), max(solidity, cap));
    float fill = max(dot(normal, FILL_LIGHT), 0.0);
    float flank_light = a_form.w * (0.17 + 0.9 * key + 0.12 * fill);
    float cap_light = exposure() * (0.78 + 0.36 * key) * (1.0 - 0.16 * max(depth - 0.5, 0.0));
    v_sector = vec4(normal, mix(flank_light, cap_light, cap));

    float way = way_through(u_radius, position) / (2.0 * u_radius);
    float frost = 1.0 - exp(-way_through(u_initial.x, position) / dot(FROST_DEPTH, vec2(1.0, u_initial.x)));
    frost *= u_initial.y * (1.0 - smoothstep(0.7, 1.0, solidity));
    v_tone = vec4(cap, 0.45 * way * way, frost, step(0.0, a_cell.w));

    // Lone cells have no crevices to close, and swollen they would thicken into a fog.
    place_impostor(position, mix(u_scale, u_width, solidity), true);
}
