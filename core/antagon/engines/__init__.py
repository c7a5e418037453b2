"""numba kernels. They release the GIL, and know nothing of files."""
