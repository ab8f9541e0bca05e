"""When a component is replaced, how old it is meanwhile, and how much of the last one is left."""

from collections.abc import Mapping

import numpy as np

from mcrisk.arrays import Floats
from mcrisk.components.component import ComponentValues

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
        self._by_age = np.nan_to_num(1 / self._life_years)
        self.wears_out = bool(self._has_life.any())
        self._part, self._wear = part, [part["initial_wear"]]
        self.age_years = part.initial_age_years

    def add_year(self, counted: Mapping[str, Floats]) -> None:
        """`counted` holds the component's quantities of that year."""
        in_service, before = self._part.span.holds(len(self._wear)), self._wear[-1]
        after, self.age_years = before, self.age_years + in_service
        if self.wears_out:
            hours = counted.get("unit_hours", 0.0) / np.maximum(self._part.units, 1)
            by_use = np.fmax(
                hours / self._life_hours, counted.get("cycles", 0.0) / self._life_cycles
            )
            after = before + np.fmax(self._by_age, by_use) * in_service
            self.age_years[np.floor(after + _SLACK) > np.floor(before + _SLACK)] = 0.0
        self._wear.append(after)

    @property
    def worn(self) -> Floats:
        """The share of its life that the unit in use has used up."""
        return np.maximum(self._wear[-1] - np.floor(self._wear[-1] + _SLACK), 0.0)

    def replacements(self) -> tuple[Floats, Floats]:
        """Replacements as lives × years, and the unworn share of the last unit."""
        wear, is_built = np.column_stack(self._wear), self._part.is_built
        # A unit that wears out just as its service ends is not replaced.
        replaced, last = np.floor(wear + _SLACK), np.maximum(self._part.span.last, 1)
        replaced[:, 0] = 0.0
        before_last = replaced[np.arange(len(wear)), last.astype(np.int64) - 1]
        in_all = np.maximum(np.ceil(wear[:, -1] - _SLACK) - 1, before_last)
        replaced = np.minimum(replaced, in_all[:, None])
        unworn = in_all + 1 - wear[:, -1]
        has_salvage = self._has_life & (unworn > _SLACK) & is_built
        unworn = np.where(has_salvage, np.minimum(unworn, 1), 0.0)
        return np.diff(replaced, axis=1) * is_built[:, None], unworn
