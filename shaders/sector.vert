// Places a yellow cell of the see-through view, and lights it as a part of its sector.
//
// The sector's normal and openness come with the cell. A cap takes the ball's own normal and a paler colour, and the
// flanks under it are amber, so the edge between them is sharp. Haze grows with the way that light has come through
// the tumor, which tells near sectors from far ones.

attribute vec4 a_form;  // the sector's normal, short for a lone cell, and how open the spot is

varying vec4 v_sector;  // the normal, and the light that falls there
varying vec2 v_tone;    // how much of a cap it is, and the haze

const vec3 FILL_LIGHT = vec3(0.75, -0.45, 0.48);

void main() {
    vec3 position = u_axes * a_cell.xyz;
    vec3 normal = u_axes * a_form.xyz;
    float solidity = length(normal);
    float from_centre = max(length(position), 0.001);
    vec3 outward = position / from_centre;
    float depth = u_radius - from_centre;

    // Seen from behind, the cells of a cap are the rim of a flank.
    float cap = (1.0 - smoothstep(1.2, 2.2, depth)) * smoothstep(-0.15, 0.0, outward.z);
    normal = mix(normal, outward, cap);
    float key = mix(0.6, max(0.12 + 0.88 * dot(normal, KEY_LIGHT), 0.0), max(solidity, cap));
    float fill = max(dot(normal, FILL_LIGHT), 0.0);
    float flank_light = a_form.w * (0.15 + 0.85 * key + 0.12 * fill);
    float cap_light = (0.5 + 0.62 * key) * (1.0 - 0.16 * max(depth - 0.5, 0.0));
    v_sector = vec4(normal, mix(flank_light, cap_light, cap));

    float surface_height = sqrt(max(u_radius * u_radius - dot(position.xy, position.xy), 0.0));
    float way = clamp((surface_height - position.z) / (2.0 * u_radius), 0.0, 1.0);
    v_tone = vec2(cap, 0.45 * way * way);

    // Lone cells have no crevices to close, and swollen they would thicken into a fog.
    place_impostor(position, mix(u_scale, u_width, solidity), true);
}
