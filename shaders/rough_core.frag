// Stands in for the unlit inside of a rough tumor, seen only down the deepest crevices.

void main() {
    gl_FragColor = CORE_COLOUR;
}
