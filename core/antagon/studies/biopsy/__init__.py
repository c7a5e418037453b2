"""Virtual biopsies: where cells are taken, the passengers on their tree, and the files that hold them."""
