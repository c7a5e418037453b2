"""Counter-based random numbers: each is a pure function of a 128-bit key and a 64-bit counter.

Nothing is consumed, so results cannot depend on threads, chunk sizes, pauses or the order of work. The function is
SplitMix64's finaliser over a Weyl sequence, with the second half of the key entering between its two multiplications:
different keys then give different permutations, not shifted windows of one sequence.
"""

import hashlib
from typing import Any

import numpy as np

from antagon.engines.runtime.compiler import kernel, step

Key = tuple[np.uint64, np.uint64]

WEYL_STEP = np.uint64(0x9E3779B97F4A7C15)
_FIRST_MULTIPLIER = np.uint64(0xBF58476D1CE4E5B9)
_SECOND_MULTIPLIER = np.uint64(0x94D049BB133111EB)
_ROMU_MULTIPLIER = np.uint64(15241094284759029579)


def stream_key(seed: int, *path: int | str) -> Key:
    """The key of one stream. The path starts with a purpose ("start", "colour"), then any point, replicate, branch."""
    digest = hashlib.blake2b("/".join(map(str, (seed, *path))).encode(), digest_size=16).digest()
    return np.uint64(int.from_bytes(digest[:8], "little")), np.uint64(int.from_bytes(digest[8:], "little"))


@step
def scramble(state: Any, tweak: Any) -> Any:
    """64 random bits from a point of the Weyl sequence. Takes single words or vectors of them."""
    state = (state ^ (state >> np.uint64(30))) * _FIRST_MULTIPLIER
    state = (state ^ (state >> np.uint64(27)) ^ tweak) * _SECOND_MULTIPLIER
    return state ^ (state >> np.uint64(31))


@step
def random_word(key: Key, counter: Any) -> Any:
    """The 64 random bits at `counter`."""
    return scramble(key[0] + np.uint64(counter) * WEYL_STEP, key[1])


@step
def romu_step(word: Any, other: Any) -> tuple[Any, Any]:
    """The next state of Overton's RomuDuoJr, whose output is the first word. A third of the cost of `scramble`.

    It stretches two random words into the few dozen that one word of the lattice can need.
    """
    difference = other - word
    return other * _ROMU_MULTIPLIER, (difference << np.uint64(27)) | (difference >> np.uint64(37))


@step
def random_below(key: Key, counter: Any, threshold: Any) -> Any:
    """True with probability threshold / 2^32."""
    return random_word(key, counter) >> np.uint64(32) < np.uint64(threshold)


@step
def subkey(key: Key, index: Any) -> Key:
    """The key of a stream's `index`th substream: a generation, say, or a replicate."""
    counter = np.uint64(index) * np.uint64(2)
    return random_word(key, counter), random_word(key, counter + np.uint64(1))


@kernel
def random_choice(key: Key, count: int) -> int:
    """A whole number from 0 to count − 1."""
    return int(np.int64(random_word(key, 0) % np.uint64(count)))
