"""The random numbers, in Python integers."""

MASK = 2**64 - 1


def random_word(key, counter):
    state = (int(key[0]) + counter * 0x9E3779B97F4A7C15) & MASK
    state = ((state ^ state >> 30) * 0xBF58476D1CE4E5B9) & MASK
    state = ((state ^ state >> 27 ^ int(key[1])) * 0x94D049BB133111EB) & MASK
    return state ^ state >> 31


def subkey(key, index):
    return random_word(key, 2 * index), random_word(key, 2 * index + 1)


def romu_words(x, y):
    while True:
        yield x
        difference = (y - x) & MASK
        x, y = (y * 15241094284759029579) & MASK, (difference << 27 | difference >> 37) & MASK
