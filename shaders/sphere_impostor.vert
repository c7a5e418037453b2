// Places the cells of a tumor's shell, leaving out those that others cover.

uniform float u_horizon;  // cells further than this behind the centre are covered
uniform float u_sight;    // how far a ray gets into the solid part of the tumor

varying vec4 v_place;     // the outward direction, and the depth below the surface
varying vec3 v_light;

bool is_covered(vec3 position) {
    float solid = max(u_radius - ROUGHNESS, 0.0);
    float surface_height2 = solid * solid - dot(position.xy, position.xy);
    return position.z < -u_horizon || (surface_height2 > 0.0 && position.z < sqrt(surface_height2) - u_sight);
}

void main() {
    vec3 position = u_axes * a_cell.xyz;
    v_place = surface_over(position);
    v_light = vec3(exposure() * ball_light(v_place.xyz), 0.0);
    place_impostor(position, u_width, !is_covered(position) && !faces_away(v_place));
}
