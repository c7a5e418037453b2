void main() {
    place_wall();
}
