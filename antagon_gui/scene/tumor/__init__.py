"""A tumor as spheres: `shell`, `sectors` or `cutaway` chooses the cells, and `painters` draw them."""
