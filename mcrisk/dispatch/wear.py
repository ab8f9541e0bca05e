"""When a component is replaced, and how much of the last one is left."""

import numpy as np

from mcrisk.arrays import Floats

_SLACK = 1e-9


def wear_out(life_years: Floats, life_hours: Floats, hours: Floats) -> tuple[Floats, Floats]:
    """Replacements as lives × years, and the unworn share of the last unit.

    Args:
        life_years, life_hours: for each life; NaN where not stated.
        hours: running hours, as lives × years.
    """
    yearly = np.fmax(1 / life_years[:, None], hours / life_hours[:, None])
    wear = np.nan_to_num(yearly).cumsum(axis=1)
    replaced = np.floor(wear + _SLACK)
    # A unit that wears out just as the project ends is not replaced.
    before_last_year = replaced[:, -2] if hours.shape[1] > 1 else 0.0
    replaced[:, -1] = np.maximum(np.ceil(wear[:, -1] - _SLACK) - 1, before_last_year)
    unworn = replaced[:, -1] + 1 - wear[:, -1]
    has_salvage = ~np.isnan(yearly[:, 0]) & (unworn > _SLACK)
    return np.diff(replaced, axis=1, prepend=0.0), np.where(has_salvage, np.minimum(unworn, 1), 0.0)
