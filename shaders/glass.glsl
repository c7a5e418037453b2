// A wall of glass is clearest face on and densest at its outline, and a near one mirrors the key light.

uniform vec3 u_colour;
uniform vec3 u_shadow;
uniform vec2 u_opacity;  // face on, and what is added at the outline

// Premultiplied by its opacity. The normal is that of the side which the viewer sees, and `near` is 1 or 0.
vec4 glass_wall(vec3 normal, float near) {
    float grazing = 1.0 - normal.z;
    float opacity = u_opacity.x + u_opacity.y * grazing * grazing * grazing;
    // The far wall covers only the background, so it can be denser without dulling the sectors.
    opacity *= mix(1.0, 0.6, near);
    opacity += (1.0 - near) * 2.0 * min(u_opacity.x, 0.05);
    float daylight = 0.5 + 0.5 * dot(normal, KEY_LIGHT);
    vec4 glass = vec4(mix(u_shadow, u_colour, daylight), 1.0) * opacity;

    float sheen = near * highlight(normal);
    sheen *= 0.3 * u_opacity.y * sheen;
    return mix(glass, vec4(0.85, 0.92, 1.0, 1.0), sheen);
}
