// Paints one premultiplied colour through a stencil, such as a label.

uniform vec4 u_colour;
uniform sampler2D u_stencil;

varying vec2 v_place;

void main() {
    gl_FragColor = u_colour * texture2D(u_stencil, v_place).r;
}
