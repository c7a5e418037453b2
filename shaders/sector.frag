// Shades a flat impostor as a sphere that is part of a sector. The side that faces into the sector is the darker.
// As cells shrink to a few samples this relief fades to its mean, and the sector's own light is left.

uniform float u_detail;  // 1 for full relief, 0 for none
uniform vec4 u_background;  // premultiplied, as are the frost and the result
uniform vec4 u_frost;    // the colour of the initial tumor where it holds no sector

varying vec3 v_disc;
varying vec3 v_colour;
varying vec4 v_sector;
varying vec4 v_tone;

const float FLANK_DEPTH = 0.42;  // how far a flank's colour is deepened by its own hue
const float CAP_PALLOR = 0.22;
const float MEAN_RELIEF = 0.9;

void main() {
    vec2 offset = (gl_FragCoord.xy - v_disc.xy) * v_disc.z;
    if (dot(offset, offset) > 1.0) discard;
    vec3 normal = sphere_normal(offset);

    float relief = (0.85 + 0.2 * dot(normal, v_sector.xyz)) * (0.36 + 0.9 * max(dot(normal, KEY_LIGHT), 0.0));
    float light = v_sector.w * mix(MEAN_RELIEF, relief, u_detail);
    float gloss = 0.22 * v_sector.w * v_sector.w * mix(0.03, highlight(normal), u_detail);
    vec3 flank = v_colour * mix(vec3(1.0), v_colour / brightest(v_colour), FLANK_DEPTH);
    // A colour that stands for an age or a clone must keep its shade.
    vec3 colour = mix(v_colour, mix(flank, mix(v_colour, vec3(1.0), CAP_PALLOR), v_tone.x), v_tone.w);
    vec4 hazy = mix(vec4(min(lit(colour, light, gloss), 1.0), 1.0), u_background, v_tone.y);
    gl_FragColor = mix(hazy, u_frost, v_tone.z);
}
