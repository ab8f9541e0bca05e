"""Random numbers keyed by seed, factor, unit and life, so that no life depends on another."""

import hashlib
import json

import numpy as np

from mcrisk.arrays import Floats, Ints
from mcrisk.splitmix import as_share, grown, state_of

_NUMBERS_IN_STEP = 4  # of Philox's counter


def uniforms(seed: int, factor: str, lives: int, unit: int = 0, first: int = 0) -> Floats:
    """Numbers strictly between 0 and 1, for lives from `first`. Life i gets the stream's i-th."""
    steps, skipped = divmod(first, _NUMBERS_IN_STEP)
    stream = np.random.Philox(key=stream_key(seed, factor, unit), counter=steps)
    return as_share(stream.random_raw(skipped + lives)[skipped:])


def stream_key(seed: int, factor: str, unit: int = 0) -> int:
    digest = hashlib.sha256(json.dumps([int(seed), factor, unit]).encode()).digest()
    return int.from_bytes(digest[:16], "little")


def integers_from(numbers: Floats, below: Ints) -> Ints:
    """Grow each number into a row of independent integers, the k-th less than `below[k]`."""
    return (grown(state_of(numbers), len(below)) % below.astype(np.uint64)).astype(np.int64)
