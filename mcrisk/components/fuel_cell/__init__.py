"""Fuel cells."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from mcrisk.components.base import Quantity, StackKind, running_hours
from mcrisk.components.equipment import Stack
from mcrisk.keys import key
from mcrisk.metrics import Metric

if TYPE_CHECKING:
    from mcrisk.study.option import Option


class FuelCellKeys(Stack):
    """Meets a deficit with hydrogen from the stores."""

    power_kw: float = key(0.0, "kW", "Rating at the bus", ge=0)
    efficiency: float = key(
        0.5, "share", "From the lower heating value, 33.33 kWh/kg, to the bus", gt=0, le=1
    )


class FuelCell(StackKind):
    name, role, table = "fuel_cell", "supplier", FuelCellKeys
    label, one = "fuel cell", "a fuel cell"
    in_every_study = is_machine = True
    carrier = "hydrogen"
    alternatives = ((("{}.efficiency",), ("{}.efficiency_curve", "{}.curve_scale")),)
    quantities = {
        "kwh": Quantity("Energy from fuel cells", "kWh", "fuel_cell_kwh"),
        "to_battery_kwh": Quantity(
            "The part of that which charged batteries",
            "kWh",
            "fuel_cell_to_battery_kwh",
            label="To batteries",
        ),
        **running_hours("fuel_cell", "a fuel cell"),
    }
    metrics = {"fuel_cell_kwh": Metric("Fuel-cell energy", "kWh", "low", "Delivered to the bus")}

    def mismatches(self, option: Option) -> Iterator[str]:
        for cell in () if option.of_kind("hydrogen_store") else option.of_kind(self.name):
            yield (
                f"Option '{option.label}' has no hydrogen store, so its {cell.label} can never run."
            )
