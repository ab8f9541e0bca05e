"""Random numbers keyed by seed, factor, unit and life, so that no life depends on another."""

import hashlib
import json

import numpy as np

from mcrisk.arrays import Floats, Ints

_KEPT_BITS = 52


def uniforms(seed: int, factor: str, lives: int, unit: int = 0) -> Floats:
    """One number strictly between 0 and 1 for each life. Life i gets the stream's i-th."""
    raw = np.random.Philox(key=stream_key(seed, factor, unit)).random_raw(lives)
    return np.asarray(((raw >> np.uint64(64 - _KEPT_BITS)) + 0.5) / 2**_KEPT_BITS)


def stream_key(seed: int, factor: str, unit: int = 0) -> int:
    digest = hashlib.sha256(json.dumps([int(seed), factor, unit]).encode()).digest()
    return int.from_bytes(digest[:16], "little")


def integers_from(numbers: Floats, below: Ints) -> Ints:
    """Grow each number into a row of independent integers, the k-th less than `below[k]`.

    This is SplitMix64 (Steele, Lea and Flood, 2014), seeded by the number's bits. Unlike a numpy
    generator for each life, it works on all lives at once.
    """
    steps = np.arange(1, len(below) + 1, dtype=np.uint64) * np.uint64(0x9E3779B97F4A7C15)
    state = _mixed(np.ascontiguousarray(numbers).view(np.uint64))
    return (_mixed(state[:, None] + steps) % below.astype(np.uint64)).astype(np.int64)


def _mixed(bits: np.typing.NDArray[np.uint64]) -> np.typing.NDArray[np.uint64]:
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return bits ^ (bits >> np.uint64(31))
