// A ball less all that lies beyond three planes, some of which may be the same. Places and directions are the viewer's.

uniform mat3 u_planes;  // a normal in each column, pointing into the cut
uniform vec3 u_offsets;

const float FAR = 1e9;

vec3 heights_over_planes(vec3 position) {
    return position * u_planes - u_offsets;
}

// How far light from this position travels through solid on its way to the viewer, with `peel` taken off the ball and
// off every face. The cut is convex, so the ray crosses it in one stretch.
float way_through_solid(vec3 position, float radius, float peel) {
    float solid = max(radius - peel, 0.0);
    float top = sqrt(max(solid * solid - dot(position.xy, position.xy), 0.0));
    float bottom = clamp(position.z, -top, top);

    vec3 slopes = vec3(u_planes[0].z, u_planes[1].z, u_planes[2].z);
    vec3 rising = step(0.0, slopes);
    vec3 crossings = (heights_over_planes(vec3(position.xy, 0.0)) + peel) / max(abs(slopes), 1e-6);
    vec3 entries = -crossings * rising - FAR * (1.0 - rising);
    vec3 exits = crossings * (1.0 - rising) + FAR * rising;
    float entry = max(max(entries.x, entries.y), max(entries.z, bottom));
    float exit = min(min(exits.x, exits.y), min(exits.z, top));
    return top - bottom - max(exit - entry, 0.0);
}
