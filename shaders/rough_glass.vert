// A rough tumor's surface as a mesh with normals, for the see-through view to shade as glass.

attribute vec3 a_normal;

varying vec3 v_normal;

void main() {
    v_normal = u_axes * a_normal;
    place_wall();
}
