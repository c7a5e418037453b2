// The near or the far wall of a ball of glass, found for each fragment with no geometry.
//
// It is tested against the cells' depths and writes none.

uniform vec2 u_centre;   // in pixels
uniform float u_scale;   // pixels to a diameter
uniform float u_radius;  // of the tumor, which sets the range of depths
uniform vec3 u_ball;     // the radius of its outline, that of its depths, and 1 for the near wall or -1 for the far

void main() {
    vec2 place = (gl_FragCoord.xy - u_centre) / u_scale;
    float coverage = clamp((u_ball.x - length(place)) * u_scale + 0.5, 0.0, 1.0);
    if (coverage == 0.0) discard;
    vec3 normal = sphere_normal(place / max(u_ball.x, 0.001));
    float height = u_ball.z * sqrt(max(u_ball.y * u_ball.y - dot(place, place), 0.0));
    gl_FragDepth = clamp(0.5 - 0.5 * height / (u_radius + 2.0), 0.0, 0.9999);

    gl_FragColor = glass_wall(normal, step(0.0, u_ball.z)) * coverage;
}
