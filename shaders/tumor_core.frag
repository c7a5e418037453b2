// Stands in for the unlit inside of a tumor: a dark disc through its centre, seen only down the deepest crevices.
// It keeps the background and the far side from showing through the shell.

uniform vec2 u_centre;   // in pixels
uniform float u_radius;  // in pixels

void main() {
    if (distance(gl_FragCoord.xy, u_centre) >= u_radius) discard;
    gl_FragColor = CORE_COLOUR;
}
