// Shades a flat impostor as a sphere that is part of a larger ball.
//
// The normal comes from the fragment's offset in the disc. Ambient occlusion is analytic: a spot sees less of the sky
// the deeper it lies under the tumor's surface and the more it faces inward. The ball's own normal shades its limb and
// its night side. As cells shrink to a few samples this relief fades to its mean, which cannot shimmer.

uniform float u_detail;  // 1 for full relief, 0 for none

varying vec4 v_disc;
varying vec4 v_place;

const float MEAN_RELIEF = 0.58;

void main() {
    vec2 offset = (gl_FragCoord.xy - v_disc.xy) * v_disc.z;
    if (dot(offset, offset) > 1.0) discard;
    vec3 normal = sphere_normal(offset);
    vec3 outward = v_place.xyz;

    float facing_out = dot(normal, outward);
    float burial = v_place.w + 0.5 * (1.0 - facing_out);
    float openness = clamp(1.1 - 0.44 * burial, 0.0, 1.0);
    openness *= openness;
    float relief = openness * (0.3 + 0.95 * max(dot(normal, KEY_LIGHT), 0.0));

    float daylight = clamp(0.22 + 0.78 * dot(outward, KEY_LIGHT), 0.0, 1.0);
    float ball = 0.19 + 1.12 * daylight * (0.45 + 0.55 * daylight);

    float gloss = 0.24 * daylight * mix(0.03, openness * openness * highlight(normal), u_detail);
    gl_FragColor = vec4(lit(strain_colour(v_disc.w), ball * mix(MEAN_RELIEF, relief, u_detail), gloss), 1.0);
}
