// The near or the far wall of a rough tumor's glass.

varying vec3 v_normal;

void main() {
    vec3 normal = normalize(v_normal + vec3(0.0, 0.0, 1e-6));
    gl_FragColor = glass_wall(vec3(normal.xy, abs(normal.z)), gl_FrontFacing ? 1.0 : 0.0);
}
