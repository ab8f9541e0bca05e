"""Array types and helpers that all floors share."""

from collections.abc import Mapping, Sequence
from typing import Any, TypeAlias, TypeVar

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float64]
Ints: TypeAlias = NDArray[np.int64]
Bools: TypeAlias = NDArray[np.bool_]
Bits: TypeAlias = NDArray[np.uint64]
Counts: TypeAlias = NDArray[np.uint16]
A = TypeVar("A", Floats, Counts)

# A difference this small, beside the amounts that it comes from, is rounding noise.
NOISE_SHARE = 1e-9

# One option's numbers by path, one for each life. NaN stands for a key that is not set.
Values: TypeAlias = Mapping[str, Floats]


def power(base: Floats, exponent: Floats | float) -> Floats:
    """With the same bits for one life as for many. numpy's takes short cuts for a lone exponent."""
    return np.exp(np.log(base) * exponent)


def runs_of(holds: Bools) -> Ints:
    """A row for each unbroken run of true values: its start, and its end as in a slice."""
    return np.flatnonzero(np.diff(holds, prepend=False, append=False)).reshape(-1, 2)


def all_zero(shape: tuple[int, ...], like: A) -> A:
    """Read-only zeros that take no memory. In most plants, most quantities are nothing else."""
    return np.ndarray(shape, like.dtype, bytes(like.itemsize), strides=(0,) * len(shape))


def first_if_repeated(array: A) -> A:
    """The first row alone where all rows are one in memory, as in `all_zero`; else all."""
    return array if array.strides[0] else array[:1]


def is_constant(array: NDArray[Any]) -> bool:
    """Whether all rows are equal."""
    array = first_if_repeated(array)
    return (
        len(array) == 1
        or all(
            ((rows == array[0]) | ((rows != rows) & (array[0] != array[0]))).all()  # NaN equals NaN
            for rows in (array[-1:], array)  # the last row alone mostly settles it
        )
    )


def compact(array: NDArray[Any]) -> NDArray[Any]:
    """A copy; of the first row alone where all rows are equal. `joined` undoes it."""
    return np.array(array[:1] if is_constant(array) else array)


def joined(parts: Sequence[NDArray[Any]], lengths: Sequence[int]) -> NDArray[Any]:
    """Arrays from `compact`, at their full lengths and laid end to end."""
    return np.concatenate(
        [
            part if len(part) == length else part.repeat(length, axis=0)
            for part, length in zip(parts, lengths, strict=True)
        ]
    )


def over_life(yearly: Floats) -> Floats:
    """The sum of each row."""
    sums = first_if_repeated(yearly).sum(axis=1)
    return np.asarray(sums if len(sums) == len(yearly) else sums.repeat(len(yearly)))


def from_year_0(yearly: Floats) -> Floats:
    """Lives × years 0…T, as costs are, with nothing in year 0."""
    return np.column_stack([np.zeros(len(yearly)), yearly])
