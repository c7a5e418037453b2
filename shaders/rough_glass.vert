attribute vec3 a_normal;

varying vec3 v_normal;

void main() {
    v_normal = u_axes * a_normal;
    place_wall();
}
