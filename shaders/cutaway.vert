// Places the cells of a cut tumor, and lights each as a part of the surface or of a face, whichever is nearer.
//
// A face is evenly lit by its own normal, and darkens toward the corners that it makes with the others. Faces are
// paler than the surface, which darkens at the edge of a bright one, so the two differ under any light. The initial
// tumor is paler still, so that sectors are seen to start from it, unless paleness would be read as an age or a clone.

uniform float u_sight;   // how far a ray gets into the solid part of the tumor
uniform vec2 u_initial;  // the initial tumor's radius, and how strongly it is marked, from 0 to 1

varying vec4 v_place;
varying vec3 v_light;

const float THIN_RIM = 8.0;  // so near to a face, no core may lie in front of the far side
const vec2 PALLOR = vec2(0.07, 0.14);  // the white in a face's colours, and what the initial tumor adds

// On an edge a cell belongs to both sides. It goes with the one that the viewer sees.
float distance_as_seen(float depth, vec3 normal) {
    return depth + 1.5 * (1.0 - smoothstep(-0.3, 0.3, normal.z));
}

// A wall hides more of the sky the nearer and the steeper it is.
float corner_openness(vec3 heights, vec3 normal) {
    vec3 steepness = clamp(1.0 - normal * u_planes, 0.0, 1.0);
    vec3 away = max(heights, 0.0);
    vec3 shade = 0.36 * exp(-away / (0.2 * u_radius)) + 0.22 * exp(-away / (0.5 + 0.015 * u_radius));
    vec3 open = 1.0 - steepness * shade;
    return open.x * open.y * open.z;
}

void main() {
    vec3 position = u_axes * a_cell.xyz;
    float from_centre = max(length(position), 0.001);
    vec4 surface = surface_over(position);
    vec3 outward = surface.xyz;
    float depth = surface.w;

    vec3 heights = heights_over_planes(position);
    float face_depth = -min(heights.x, min(heights.y, heights.z));
    vec3 blend = u_planes * max(1.0 - 2.0 * (heights + face_depth), 0.0);
    vec3 normal = blend / max(length(blend), 0.001);
    float on_face = smoothstep(-0.3, 0.3, distance_as_seen(depth, outward) - distance_as_seen(face_depth, normal));

    float daylight = daylight_on(normal);
    float initial = u_initial.y * (1.0 - step(u_initial.x, from_centre)) * step(0.0, a_cell.w);
    float face_light = (0.46 + 1.45 * daylight) * corner_openness(heights, normal) * (1.0 + 0.45 * initial);
    float pallor = dot(PALLOR, vec2(1.0, initial));
    float lip = 1.0 - 0.6 * smoothstep(0.15, 0.5, daylight) * exp(-face_depth / (1.2 + 0.008 * u_radius));
    v_place = mix(vec4(outward, depth), vec4(normal, face_depth), on_face);
    v_light = mix(vec3(lip * exposure() * ball_light(outward), 0.0), vec3(face_light, daylight, pallor), on_face);
    bool behind = face_depth > THIN_RIM && faces_away(surface);
    bool covered = behind || way_through_solid(position, u_radius, ROUGHNESS) > u_sight;
    place_impostor(position, u_width, !covered);
}
