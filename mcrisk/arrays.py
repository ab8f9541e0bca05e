"""Array types that all floors share."""

from collections.abc import Mapping
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float64]
Ints: TypeAlias = NDArray[np.int64]
Bools: TypeAlias = NDArray[np.bool_]

# One option's numbers by path, one for each life. NaN stands for a key that is not set.
Values: TypeAlias = Mapping[str, Floats]
