// The near or the far wall of a ball of glass, found for each fragment with no geometry.
//
// It is clearest face on and densest at its outline, and the near wall mirrors the key light. It is tested against the
// cells' depths and writes none. The colour is premultiplied by its opacity.

uniform vec3 u_colour;
uniform vec3 u_shadow;
uniform vec2 u_centre;   // in pixels
uniform float u_scale;   // pixels to a diameter
uniform float u_radius;  // of the tumor, which sets the range of depths
uniform vec3 u_ball;     // the radius of its outline, that of its depths, and 1 for the near wall or -1 for the far
uniform vec2 u_opacity;  // face on, and what is added at the outline

void main() {
    vec2 place = (gl_FragCoord.xy - u_centre) / u_scale;
    float coverage = clamp((u_ball.x - length(place)) * u_scale + 0.5, 0.0, 1.0);
    if (coverage == 0.0) discard;
    vec3 normal = sphere_normal(place / max(u_ball.x, 0.001));
    float height = u_ball.z * sqrt(max(u_ball.y * u_ball.y - dot(place, place), 0.0));
    gl_FragDepth = clamp(0.5 - 0.5 * height / (u_radius + 2.0), 0.0, 0.9999);

    float grazing = 1.0 - normal.z;
    float opacity = u_opacity.x + u_opacity.y * grazing * grazing * grazing;
    // The far wall covers only the background, so it can be denser without dulling the sectors.
    float near = step(0.0, u_ball.z);
    opacity *= mix(1.0, 0.6, near);
    opacity += (1.0 - near) * 2.0 * min(u_opacity.x, 0.05);
    float daylight = 0.5 + 0.5 * dot(normal, KEY_LIGHT);
    vec4 glass = vec4(mix(u_shadow, u_colour, daylight), 1.0) * opacity;

    float sheen = near * highlight(normal);
    sheen *= 0.3 * u_opacity.y * sheen;
    gl_FragColor = mix(glass, vec4(0.85, 0.92, 1.0, 1.0), sheen) * coverage;
}
