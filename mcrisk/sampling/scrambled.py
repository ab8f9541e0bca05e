"""Scrambled Sobol points, in independent replicates (Owen, 1995).

scipy scrambles all dimensions from one stream, so that one more would change the rest. Here each
factor has its own key, as its random numbers have.
"""

from collections.abc import Mapping

import numpy as np
from scipy.stats import qmc

from mcrisk.arrays import Floats
from mcrisk.sampling.streams import stream_key
from mcrisk.splitmix import as_share, grown, mixed
from mcrisk.study.tables.run import REPLICATES

_DIGITS = 20  # enough to tell apart the points of ten million lives
_ONE = np.uint64(1)


def scrambled(
    seed: int, dimensions: Mapping[str, int], lives: int, first: int
) -> dict[str, Floats]:
    """By factor, numbers strictly between 0 and 1 for lives from `first`."""
    point, replicate = np.divmod(np.arange(first, first + lives), REPLICATES)
    if not (dimensions and lives):
        return {name: np.empty(0) for name in dimensions}
    sequence = qmc.Sobol(max(dimensions.values()) + 1, scramble=False)
    if point[0]:
        sequence.fast_forward(int(point[0]))
    # scipy warns of any count but a power of two, and threads share the filters of warnings.
    points = sequence.random(1 << int(point[-1] - point[0]).bit_length())
    digits = (points.T[list(dimensions.values())] * 2**_DIGITS).astype(np.uint64)
    digits = digits[:, point - point[0]]
    seeds = np.array([stream_key(seed, name, unit=2) % 2**64 for name in dimensions], np.uint64)
    keys, flips = grown(seeds, REPLICATES)[:, replicate], np.zeros_like(digits)
    # Each digit is flipped or not by the digits before it. The leading 1 tells their number.
    path = digits | _ONE << np.uint64(_DIGITS)
    for place in np.arange(_DIGITS, dtype=np.uint64):
        flips |= (mixed(keys ^ (path >> (place + _ONE))) & _ONE) << place
    bits = (digits ^ flips) << np.uint64(64 - _DIGITS) | mixed(keys ^ path) >> np.uint64(_DIGITS)
    return dict(zip(dimensions, as_share(bits), strict=True))
