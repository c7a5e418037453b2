"""Support for all kernels: the compiler, threads, SIMD, random numbers and memory maps."""
