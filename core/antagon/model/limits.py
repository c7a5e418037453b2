"""The smallest and largest things that antagon accepts."""

MAX_STRAINS = 8
MIN_MUTATION_RATE = 1e-12  # the engines resolve a smaller one to less than a part in a million
MIN_SIDE = 4
MAX_SIDE = 32_768
MIN_RADIUS = 2
MAX_RADIUS = 500
MAX_ROUGH_RADIUS = 250
MAX_DEME_SIZE = 1_000_000_000
MAX_MIGRATION = 2 / 3  # beyond it, the finest patterns would change sign in every generation
MAX_GENERATIONS = 1_000_000_000
MAX_SEED = 2**63 - 1  # the largest integer that TOML promises to hold
MAX_THREADS = 1024
