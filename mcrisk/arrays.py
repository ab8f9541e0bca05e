"""Array types and helpers that all floors share."""

from collections.abc import Mapping
from typing import TypeAlias, TypeVar

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float64]
Ints: TypeAlias = NDArray[np.int64]
Bools: TypeAlias = NDArray[np.bool_]
Bits: TypeAlias = NDArray[np.uint64]
Counts: TypeAlias = NDArray[np.uint16]
A = TypeVar("A", Floats, Counts)

# One option's numbers by path, one for each life. NaN stands for a key that is not set.
Values: TypeAlias = Mapping[str, Floats]


def runs_of(holds: Bools) -> Ints:
    """A row for each unbroken run of true values: its start, and its end as in a slice."""
    return np.flatnonzero(np.diff(holds, prepend=False, append=False)).reshape(-1, 2)


def all_zero(shape: tuple[int, ...], like: A) -> A:
    """Read-only zeros that take no memory. In most plants, most quantities are nothing else."""
    return np.broadcast_to(np.zeros((), like.dtype), shape)


def first_if_repeated(array: A) -> A:
    """The first row alone where all rows are one in memory, as in `all_zero`; else all."""
    return array if array.strides[0] else array[:1]
