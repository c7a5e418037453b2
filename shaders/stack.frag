// Lights the solid of the space-time view. The box cuts it flat, and the top face, which is the present, is the
// palest. Light fades with depth and toward the floor, which tells near shapes from far ones.

uniform mat3 u_axes;
uniform vec3 u_box;
uniform vec3 u_colour;
uniform float u_present;   // the height of the top face
uniform sampler2D u_ages;  // the scale of birth
uniform float u_aged;      // 1 to colour by it

varying vec3 v_position;
varying vec3 v_normal;

const vec3 FILL_LIGHT = vec3(0.75, -0.45, 0.48);

void main() {
    float margin = 2e-5 * length(u_box);
    vec3 wall = sign(v_position) * step(0.5 * u_box - margin, abs(v_position));
    float top = step(u_present - margin, v_position.z);
    vec3 normal = top > 0.0 ? vec3(0.0, 0.0, 1.0) : (dot(wall, wall) > 0.0 ? wall : v_normal);
    normal = u_axes * normal / max(length(normal), 1e-6);

    float late = clamp((v_position.z + 0.5 * u_box.z) / max(u_present + 0.5 * u_box.z, margin), 0.0, 1.0);
    float near = 0.5 + (u_axes * v_position).z / length(u_box);
    float light = 0.13 + 0.85 * max(dot(normal, KEY_LIGHT), 0.0) + 0.16 * max(dot(normal, FILL_LIGHT), 0.0);
    light *= (0.55 + 0.65 * near) * mix(0.7 + 0.3 * late, 1.1, u_aged);
    vec3 colour = mix(u_colour, texture2D(u_ages, vec2(late, 0.5)).rgb, u_aged);
    colour = mix(colour, vec3(1.0), 0.14 * top);
    gl_FragColor = vec4(min(lit(colour, mix(light, 1.0, 0.8 * top), 0.1 * highlight(normal)), 1.0), 1.0);
}
