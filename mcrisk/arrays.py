"""Array types and helpers that all floors share."""

from collections.abc import Mapping
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float64]
Ints: TypeAlias = NDArray[np.int64]
Bools: TypeAlias = NDArray[np.bool_]
Bits: TypeAlias = NDArray[np.uint64]
Counts: TypeAlias = NDArray[np.uint16]

# One option's numbers by path, one for each life. NaN stands for a key that is not set.
Values: TypeAlias = Mapping[str, Floats]


def runs_of(holds: Bools) -> Ints:
    """A row for each unbroken run of true values: its start, and its end as in a slice."""
    return np.flatnonzero(np.diff(holds, prepend=False, append=False)).reshape(-1, 2)
