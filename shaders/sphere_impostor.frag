// Shades a flat impostor as a sphere that is part of a tumor's surface, or of a cut face.
//
// The normal comes from the fragment's offset in the disc. Ambient occlusion is analytic: a spot sees less of the sky
// the deeper it lies and the more it faces inward. As cells shrink to a few samples this relief fades to its mean,
// which cannot shimmer.

uniform float u_detail;  // 1 for full relief, 0 for none

varying vec3 v_disc;
varying vec3 v_colour;
varying vec4 v_place;  // the normal of the surface or the face, and the depth below it
varying vec3 v_light;  // all the light there, the daylight, and how much the colour is paled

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

    vec3 colour = mix(v_colour, vec3(1.0), v_light.z);
    float gloss = 0.24 * v_light.y * mix(0.03, openness * openness * highlight(normal), u_detail);
    gl_FragColor = vec4(lit(colour, v_light.x * mix(MEAN_RELIEF, relief, u_detail), gloss), 1.0);
}
