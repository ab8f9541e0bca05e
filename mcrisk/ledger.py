"""The ledger: what physically happened in each year of each life. It knows no prices."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields
from typing import Any

import numpy as np

from mcrisk.arrays import A, Counts, Floats, Ints, all_zero, first_if_repeated

QUANTITIES = {
    "load_kwh": "Energy demanded",
    "wind_kwh": "Wind energy at the bus, after losses",
    "solar_kwh": "Solar energy at the bus",
    "curtailed_kwh": "Wind and solar energy that nothing could take",
    "battery_in_kwh": "Energy that the battery took from the bus",
    "battery_out_kwh": "Energy that the battery gave to the bus",
    "grid_kwh": "Energy from the grid",
    "grid_to_electrolyser_kwh": "The part of that which fed the electrolyser",
    "grid_peak_kw_months": "The sum of each month's highest hour from the grid",
    "electrolyser_kwh": "Energy that the electrolyser took from the bus",
    "electrolyser_hours": "Hours in which an electrolyser ran",
    "electrolyser_unit_hours": "Running hours of its machines, summed",
    "fuel_cell_kwh": "Energy from the fuel cell",
    "fuel_cell_to_battery_kwh": "The part of that which charged the battery",
    "fuel_cell_hours": "Hours in which a fuel cell ran",
    "fuel_cell_unit_hours": "Running hours of its machines, summed",
    "diesel_kwh": "Energy from the generator",
    "diesel_to_battery_kwh": "The part of that which charged the battery",
    "dumped_kwh": "The part of it that nothing could take",
    "diesel_hours": "Hours in which a generator ran",
    "diesel_unit_hours": "Running hours of its machines, summed",
    "diesel_l": "Diesel burned",
    "diesel_worst_month_l": "Diesel burned in the year's worst month",
    "diesel_co2_t": "CO2 from the generator, which is taxed",
    "co2_t": "CO2 from the generator and the grid",
    "unserved_kwh": "Energy demanded and not served",
    "lost_load_hours": "Hours with lost load",
    "outages": "Unbroken runs of such hours that began",
    "longest_outage_hours": "The longest, with any hours of it that lay in earlier years",
    "breakdowns": "Breakdowns of all machines",
    "h2_produced_kg": "Hydrogen made",
    "h2_burned_kg": "Hydrogen used by the fuel cell",
    "h2_leaked_kg": "Hydrogen that leaked from the store",
    "h2_sold_kg": "Hydrogen sold",
    "h2_delivered_kg": "Hydrogen delivered, without the initial fill",
    "deliveries": "Number of deliveries",
    "h2_shortfall_kg": "Hydrogen that the fuel cell wanted and the store lacked",
    "h2_shortfall_unserved_kg": "The part of that which would have served lost load",
    "h2_stored_kg": "Hydrogen in the store at the end of the year",
    "o2_demand_kg": "Oxygen that the fish needed",
    "o2_shortfall_kg": "The part of that which they lacked",
    "o2_stored_kg": "Oxygen in the store at the end of the year",
}


@dataclass(frozen=True)
class Ledger:
    """Physical results of one option. Every array has one row for each life.

    Attributes:
        yearly: each of `QUANTITIES`, as lives × years.
        replacements: for each component that wears out, units replaced, as lives × years.
        remaining_life: for those components, the unworn share of the last unit.
        h2_initial_kg, o2_initial_kg: the stores' initial fills.
        h2_store_needed_kg: the smallest store that never runs dry; NaN with deliveries, but 0
            without a fuel cell.
        o2_peak_gap_kg: how far below full an oxygen store without limit would have fallen.
        lost_hours: hours with lost load, as lives × months from January × hours of the day.
    """

    yearly: Mapping[str, Floats]
    replacements: Mapping[str, Floats]
    remaining_life: Mapping[str, Floats]
    h2_initial_kg: Floats
    h2_store_needed_kg: Floats
    o2_initial_kg: Floats
    o2_peak_gap_kg: Floats
    lost_hours: Counts

    @property
    def lives(self) -> int:
        return len(self.h2_initial_kg)

    @property
    def years(self) -> int:
        return int(self.yearly["load_kwh"].shape[1])

    def total(self, quantity: str) -> Floats:
        """A quantity summed over each life."""
        return np.broadcast_to(first_if_repeated(self.yearly[quantity]).sum(1), self.lives).copy()

    @staticmethod
    def gather(parts: Sequence["Ledger"], rows: Ints) -> "Ledger":
        """The ledger made of `rows` of `parts` laid end to end. A row may be used many times."""

        def pick(arrays: Sequence[A]) -> A:
            if not any(first_if_repeated(array).any() for array in arrays):
                return all_zero((len(rows), *arrays[0].shape[1:]), like=arrays[0])
            return np.ascontiguousarray((np.concatenate(arrays) if arrays[1:] else arrays[0])[rows])

        def pick_each(tables: Sequence[Mapping[str, Floats]]) -> dict[str, Floats]:
            return {name: pick([table[name] for table in tables]) for name in tables[0]}

        gathered: dict[str, Any] = {}
        for name in (own.name for own in fields(Ledger)):
            each = [getattr(part, name) for part in parts]
            gathered[name] = pick_each(each) if isinstance(each[0], Mapping) else pick(each)
        return Ledger(**gathered)
