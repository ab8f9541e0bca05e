"""Batteries."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from mcrisk.arrays import Floats
from mcrisk.components.base import AUTO, Kind, Quantity, Total, nothing_to_hold_back_for
from mcrisk.components.component import Component, ComponentValues
from mcrisk.components.equipment import Ageing, HoldingBack, InUnits
from mcrisk.keys import key, money
from mcrisk.series.weather_years import WindYears

if TYPE_CHECKING:
    from mcrisk.study.model import Study
    from mcrisk.study.option import Option


class BatteryKeys(InUnits, Ageing, HoldingBack):
    """Takes surplus first, and by default meets a deficit first."""

    size_key = "capacity_kwh"
    rating_keys = ("capacity_kwh",)
    capex_key = "capex_per_kwh"

    capacity_kwh: float = key(0.0, "kWh", "Nameplate capacity", ge=0)
    c_rate: float = key(1.0, "per h", "Limit at the bus, both ways, as a share of capacity", ge=0)
    min_soc: float = key(0.1, "share", "Lowest state of charge", ge=0, le=1)
    max_soc: float = key(1.0, "share", "Highest state of charge", ge=0, le=1)
    initial_soc: float | None = key(
        None, "share", "State of charge at the start", unset="`min_soc`", ge=0, le=1
    )
    charge_efficiency: float = key(0.95, "share", "Stored / taken", gt=0, le=1)
    discharge_efficiency: float = key(0.95, "share", "Delivered / removed", gt=0, le=1)
    capex_per_kwh: float = money(0.0, "{currency}/kWh", "Investment", ge=0)
    life_cycles: float | None = key(
        None, "cycles", "Energy removed until it is replaced, in nameplate capacities", gt=0
    )


class Battery(Kind):
    name, role, table = "battery", "storage", BatteryKeys
    label, one = "battery", "a battery"
    in_every_study = True
    orders = (
        ("{}.min_soc", "le", "{}.max_soc"),
        ("{}.min_soc", "le", "{}.initial_soc"),
        ("{}.initial_soc", "le", "{}.max_soc"),
        ("{}.min_soc", "le", "dispatch.set_point_soc"),
        ("dispatch.set_point_soc", "le", "{}.max_soc"),
    )
    quantities = {
        "kwh": Quantity("Energy that batteries gave to the bus", "kWh", "battery_out_kwh"),
        "in_kwh": Quantity(
            "Energy that batteries took from the bus", "kWh", "battery_in_kwh", label="Energy taken"
        ),
        "cycles": Quantity("Energy removed, in nameplate capacities", "cycles", label="Cycles"),
    }

    def defaults(self, battery: Component, option: Option, _: WindYears | None) -> dict[str, float]:
        # Left unset and not drawn, it follows each life's own min_soc.
        is_drawn = battery.keys.initial_soc is None and battery.path("initial_soc") in option.drawn
        return {"initial_soc": battery.keys.min_soc} if is_drawn else {}

    def round_trip(self, battery: ComponentValues) -> Floats:
        return battery["charge_efficiency"] * battery["discharge_efficiency"]

    def brought_in(self, battery: ComponentValues, _: Total) -> dict[str, Floats]:
        above_min_soc = np.nan_to_num(battery["initial_soc"] - battery["min_soc"])
        stored_kwh = above_min_soc * battery["capacity_kwh"]
        return {"initial_fill": stored_kwh * battery.is_built / battery["charge_efficiency"]}

    def notices(self, study: Study) -> Iterator[str]:
        for option, battery in study.of_kind(self.name):
            start, empty = battery.path("initial_soc"), battery.path("min_soc")
            is_drawn = not option.drawn.isdisjoint((start, empty))
            if option.has(start) and (is_drawn or option.base[start] > option.base[empty]):
                yield (
                    f"{start} is above min_soc, so the battery starts with free energy that "
                    "nothing made or paid for. That flatters a short life or a large battery. "
                    "Leave it out to start empty."
                )

    def mismatches(self, option: Option) -> Iterator[str]:
        machines = option.machines
        has_excess = any(option.uses(machine.path("min_load")) for machine in machines)
        dispatch, suppliers = option.plant.dispatch, option.of_role("supplier")
        is_charged = (
            (dispatch.strategy == "cycle_charging" and machines)
            or ((dispatch.refill or dispatch.strategy == AUTO) and suppliers)
            or any(grid.keys.charges_battery for grid in option.of_kind("grid"))
        )
        if option.of_kind(self.name) and not (option.of_role("source") or is_charged or has_excess):
            yield (
                f"Nothing can charge the battery of option '{option.label}': only surplus wind or "
                'sun does, a machine with dispatch.strategy = "cycle_charging", a hold_back with '
                "dispatch.refill, or a grid with charges_battery."
            )
        for battery in option.of_kind(self.name):
            if option.uses(battery.path("hold_back")) and not suppliers:
                yield nothing_to_hold_back_for(battery, option)
