"""The editor of a community: its strains, its matrices, and a diagram of them."""
