"""The ledger: what physically happened in each year of each life. It knows no prices."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from mcrisk.arrays import A, Counts, Floats, Ints, all_zero, first_if_repeated, over_life

# Kinds of component add theirs.
PLANT_QUANTITIES = {
    "load_kwh": "Energy demanded",
    "curtailed_kwh": "Energy of wind, sun and other sources that nothing could take",
    "co2_t": "CO2 from generators and the grid",
    "unserved_kwh": "Energy demanded and not served",
    "lost_load_hours": "Hours with lost load",
    "blackout_hours": "Those of them in which none of the load was served",
    "outages": "Unbroken runs of hours with lost load that began",
    "longest_outage_hours": "The longest, with any hours of it that lay in earlier years",
    "breakdowns": "Breakdowns of all machines",
}


@dataclass(frozen=True)
class Ledger:
    """Physical results of one option. Every array has one row for each life.

    Attributes:
        yearly: each yearly quantity of the plant, as lives × years.
        replacements: for each component that wears out, units replaced, as lives × years.
        remaining_life: for those components, the unworn share of the last unit.
        h2_initial_kg, o2_initial_kg: the stores' initial fills.
        h2_store_needed_kg: the smallest store that never runs dry; NaN with deliveries, but 0
            without a fuel cell.
        o2_peak_gap_kg: how far below full an oxygen store without limit would have fallen.
        lost_hours: hours with lost load, as lives × months from January × hours of the day.
        components: by component and then quantity, as lives × years, what `yearly` does not tell.
    """

    yearly: Mapping[str, Floats]
    replacements: Mapping[str, Floats]
    remaining_life: Mapping[str, Floats]
    h2_initial_kg: Floats
    h2_store_needed_kg: Floats
    o2_initial_kg: Floats
    o2_peak_gap_kg: Floats
    lost_hours: Counts
    components: Mapping[str, Mapping[str, Floats]] = field(default_factory=dict)

    @property
    def lives(self) -> int:
        return len(self.h2_initial_kg)

    @property
    def years(self) -> int:
        return int(self.yearly["load_kwh"].shape[1])

    def total(self, quantity: str) -> Floats:
        """A quantity summed over each life."""
        return over_life(self.yearly[quantity])

    @staticmethod
    def gather(parts: Sequence["Ledger"], rows: Ints) -> "Ledger":
        """The ledger made of `rows` of `parts` laid end to end. A row may be used many times."""

        def pick(arrays: Sequence[A]) -> A:
            if not any(first_if_repeated(array).any() for array in arrays):
                return all_zero((len(rows), *arrays[0].shape[1:]), like=arrays[0])
            return (np.concatenate(arrays) if arrays[1:] else arrays[0]).take(rows, axis=0)

        def pick_each(each: Sequence[Any]) -> Any:
            if not isinstance(each[0], Mapping):
                return pick(each)
            return {name: pick_each([table[name] for table in each]) for name in each[0]}

        return Ledger(**pick_each([vars(part) for part in parts]))
