"""The kernel's own inputs as the yardsticks take them: one flat record for each life.

The yardsticks know one component of each kind, which is named after it.
"""

import numpy as np

from mcrisk.components.wind.power_curve import segments_of
from mcrisk.kernel.dispatch import Run
from mcrisk.kernel.kinds import BUS_ROLES, SLOT_ROLES

_KINDS = ("wind", "solar", "battery", "grid", "electrolyser", "fuel_cell", "diesel")
_RATIOS = ("stored_per_taken", "taken_per_stored", "delivered_per_removed", "removed_per_delivered")
_RENAMED = {
    **{f"battery_{name}": name for name in _RATIOS},
    **{f"wind_{name}": name for name in ("speed_factor", "cut_out_ms")},
    "wind_power_factor": "wind_factor",
    "full_wind_power_factor": "full_wind_factor",
    "battery_kwh": "battery_out_kwh",
    "diesel_dumped_kwh": "dumped_kwh",
}


def _field(kind, slot):
    name = f"full_{kind}_{slot[5:]}" if slot.startswith("full_") else f"{kind}_{slot}"
    return _RENAMED.get(name, name)


_FIELDS = [
    *BUS_ROLES,
    *(_field(kind, slot) for kind in _KINDS for slot in SLOT_ROLES[kind]),
    *(f"{kind}_share_up" for kind in _KINDS),
    "breakdowns",
]
SLOT = {name: number for number, name in enumerate(dict.fromkeys(_FIELDS))}


class Lives:
    """As the first hour finds them. `plants` and `table` are views of the same numbers."""

    def __init__(self, group):
        self.run, self.table = Run(group), np.zeros((group.plant.lives, len(SLOT)))
        self.plants = self.table.view([(name, np.float64) for name in SLOT])[:, 0]
        self._copy(lambda _name: True)
        for name, part in self.run.parts.items():
            if name in _KINDS:
                self.plants[f"{name}_share_up"] = self.plants[f"{name}_units_up"] / part.units
        self.plants["diesel_least_kw"] = (
            self.plants["diesel_unit_kw"] * self.plants["diesel_min_load"]
        )
        curve = self.run.parts["wind"].data
        self.power_curve = segments_of(curve.speed_ms, curve.power_kw)

    def clocks(self):
        """Each points at its component's `units_slot` and `share_slot`."""
        given = self.run.clocks
        kept = ("fails_hour", "repaired_hour", "mtbf_hours", "mttr_hours", "stream", "units")
        slots = [("units_slot", np.uint32), ("share_slot", np.uint32)]
        clocks = np.zeros(given.shape, [(name, given.dtype[name]) for name in kept] + slots)
        for name in kept:
            clocks[name] = given[name]
        for kind in self.run.parts.keys() & _KINDS:
            is_its = given["first_slot"] == self.run.fleet.columns[kind].first
            clocks["units_slot"][is_its] = SLOT[f"{kind}_units_up"]
            clocks["share_slot"][is_its] = SLOT[f"{kind}_share_up"]
        return clocks

    def age(self, year):
        self.run.fleet.age(year, {name: wear.age_years for name, wear in self.run.wear.items()})
        self._copy(
            lambda name: name.startswith("full_") or "_base_" in name or name == "load_factor"
        )

    def _copy(self, is_wanted):
        fleet = self.run.fleet
        columns = {name: fleet.bus[name] for name in BUS_ROLES}
        for kind in fleet.columns.keys() & _KINDS:
            columns |= {_field(kind, slot): fleet.columns[kind][slot] for slot in SLOT_ROLES[kind]}
        for name in filter(is_wanted, columns):
            self.plants[name] = columns[name]
