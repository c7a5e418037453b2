"""What every kernel stands on: the compiler, threads, SIMD, random numbers and memory maps."""
