// A rough tumor's core: a mesh just under its outer cells, which hides the gaps between them.

void main() {
    place_wall();
}
