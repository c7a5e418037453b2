// Stands in for the unlit inside of a cut tumor, behind all its cells and seen only down the deepest crevices.

uniform vec2 u_centre;  // in pixels
uniform float u_scale;  // pixels to a diameter
uniform float u_radius;
uniform float u_depth;  // under the surface and the faces

void main() {
    vec3 behind = vec3((gl_FragCoord.xy - u_centre) / u_scale, -u_radius);
    if (way_through_solid(behind, u_radius, u_depth) < 0.01) discard;
    gl_FragDepth = 0.9999;
    gl_FragColor = CORE_COLOUR;
}
