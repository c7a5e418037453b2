// Shades a flat impostor as a sphere that is part of a sector. The side that faces into the sector is the darker.
// As cells shrink to a few samples this relief fades to its mean, and the sector's own light is left.

uniform float u_detail;  // 1 for full relief, 0 for none
uniform vec3 u_background;

varying vec4 v_disc;
varying vec4 v_sector;
varying vec2 v_tone;

const vec3 FLANK_TINT = vec3(1.0, 0.89, 0.6);
const vec3 CAP_PALLOR = vec3(0.0, 0.08, 0.13);
const float MEAN_RELIEF = 0.9;

void main() {
    vec2 offset = (gl_FragCoord.xy - v_disc.xy) * v_disc.z;
    if (dot(offset, offset) > 1.0) discard;
    vec3 normal = sphere_normal(offset);

    float relief = (0.85 + 0.2 * dot(normal, v_sector.xyz)) * (0.36 + 0.9 * max(dot(normal, KEY_LIGHT), 0.0));
    float light = v_sector.w * mix(MEAN_RELIEF, relief, u_detail);
    float gloss = 0.22 * v_sector.w * v_sector.w * mix(0.03, highlight(normal), u_detail);
    vec3 colour = strain_colour(v_disc.w);
    colour = mix(colour * FLANK_TINT, colour + CAP_PALLOR, v_tone.x);
    gl_FragColor = vec4(mix(lit(colour, light, gloss), u_background, v_tone.y), 1.0);
}
