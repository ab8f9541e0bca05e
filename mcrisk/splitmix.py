"""SplitMix64 (Steele, Lea and Flood, 2014): one number of a life grows into many.

Unlike a numpy generator for each life, it works on all lives at once, and in compiled code too.
"""

from typing import TypeVar

import numpy as np

from mcrisk.arrays import Bits, Floats

STEP = np.uint64(0x9E3779B97F4A7C15)
_KEPT_BITS = 52

B = TypeVar("B", Bits, np.uint64)


def mixed(bits: B) -> B:
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return bits ^ (bits >> np.uint64(31))


def as_share(bits: Bits) -> Floats:
    """Random bits as numbers strictly between 0 and 1."""
    return ((bits >> np.uint64(64 - _KEPT_BITS)) + 0.5) / 2.0**_KEPT_BITS


def state_of(numbers: Floats) -> Bits:
    return mixed(np.ascontiguousarray(numbers).view(np.uint64))


def grown(state: Bits, count: int) -> Bits:
    """The first `count` outputs of each state, along a new last axis."""
    return mixed(state[..., None] + np.arange(1, count + 1, dtype=np.uint64) * STEP)
