"""Random numbers from explicit state (SplitMix64), the same on every machine."""

import numpy as np

from bhfsp.instances import Array
from bhfsp.jit.kernels import entry, inline


def new_rng(seed: int, stream: int = 0) -> Array:
    return np.random.SeedSequence([seed, stream]).generate_state(1, np.uint64)


@inline
def bits64(rng: Array) -> np.uint64:
    rng[0] += np.uint64(0x9E3779B97F4A7C15)
    bits = rng[0]
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return bits ^ (bits >> np.uint64(31))


@inline
def below(rng: Array, count: int) -> int:
    """A whole number from 0 to count − 1."""
    return (np.int64(bits64(rng) >> np.uint64(33)) * count) >> 31  # type: ignore[return-value]


@inline
def uniform(rng: Array) -> float:
    """A number strictly between 0 and 1."""
    return (np.int64(bits64(rng) >> np.uint64(12)) + 0.5) / 2.0**52


@entry("shuffling")
def shuffle(rng: Array, items: Array) -> None:
    for last in range(len(items) - 1, 0, -1):
        other = below(rng, last + 1)
        items[last], items[other] = items[other], items[last]
