"""A tumor as spheres: `shell`, `sectors` or `cutaway` chooses the cells, `tints` colours them, `painters` draw them."""
