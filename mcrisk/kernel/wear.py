"""When a component is replaced, how old it is meanwhile, and how much of the last one is left."""

import numpy as np

from mcrisk.arrays import Floats
from mcrisk.components.base import ComponentValues

_SLACK = 1e-9


class Wear:
    """One component in each life. Its machines take turns, and so wear evenly.

    Attributes:
        age_years: of the unit that is in use, at the start of the coming year.
    """

    def __init__(self, part: ComponentValues) -> None:
        self._life_years, self._life_hours, self._life_cycles = (
            part.get(f"life_{measure}") for measure in ("years", "hours", "cycles")
        )
        self._has_life = ~np.isnan([self._life_years, self._life_hours, self._life_cycles]).all(0)
        self.wears_out = bool(self._has_life.any())
        self._wear = [part["initial_wear"]]
        self.age_years = part.initial_age_years

    def add_year(self, hours: Floats | float, cycles: Floats | float) -> None:
        """The running hours are those of one machine."""
        if not self.wears_out:
            self.age_years = self.age_years + 1
            return
        by_use = np.fmax(hours / self._life_hours, cycles / self._life_cycles)
        before = self._wear[-1]
        after = before + np.nan_to_num(np.fmax(1 / self._life_years, by_use))
        is_new = np.floor(after + _SLACK) > np.floor(before + _SLACK)
        self.age_years = np.where(is_new, 0.0, self.age_years + 1)
        self._wear.append(after)

    def replacements(self) -> tuple[Floats, Floats]:
        """Replacements as lives × years, and the unworn share of the last unit."""
        wear = np.column_stack(self._wear)
        replaced = np.floor(wear + _SLACK)
        replaced[:, 0] = 0.0
        # A unit that wears out just as the project ends is not replaced.
        replaced[:, -1] = np.maximum(np.ceil(wear[:, -1] - _SLACK) - 1, replaced[:, -2])
        unworn = replaced[:, -1] + 1 - wear[:, -1]
        has_salvage = self._has_life & (unworn > _SLACK)
        return np.diff(replaced, axis=1), np.where(has_salvage, np.minimum(unworn, 1), 0.0)
