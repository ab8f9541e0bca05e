"""Diesel tanks, and their deliveries."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from mcrisk.arrays import Floats
from mcrisk.components.base import CostLine, Kind, Quantity, Total
from mcrisk.components.component import PlantValues
from mcrisk.components.equipment import Delivery, Equipment
from mcrisk.components.gas_store import cost_of_trips, running_out
from mcrisk.keys import key, money
from mcrisk.ledger import Ledger
from mcrisk.metrics import Metric

if TYPE_CHECKING:
    from mcrisk.finance.costs import Costs
    from mcrisk.study.option import Option


class FuelTankKeys(Equipment):
    """Holds the diesel of all generators, which is paid for as it is burned.

    Without a tank, diesel never runs out. Several tanks are equally full.
    """

    size_key = "capacity_l"
    rating_keys = ("capacity_l",)
    capex_key = "capex_per_l"

    capacity_l: float = key(0.0, "l", "Usable capacity", ge=0)
    initial_fill: float = key(1.0, "share", "Content at the start", ge=0, le=1)
    capex_per_l: float = money(0.0, "{currency}/l", "Investment", ge=0)


class FuelDelivery(Delivery):
    """Fills the diesel tanks. Without this table there are no deliveries."""


class FuelTank(Kind):
    name, role, table = "fuel_tank", "store", FuelTankKeys
    label, one = "diesel tank", "a diesel tank"
    is_a_limit = True
    tables = {"fuel_delivery": FuelDelivery}
    quantities = {"kwh": Quantity("Always 0: its fuel counts as the generators'", "kWh")}
    shared_quantities = {
        "fuel_deliveries": "Number of deliveries of diesel",
        "diesel_delivered_l": "Diesel delivered, without the initial fill",
        "diesel_shortfall_l": "Diesel that generators wanted and the tanks lacked",
        "diesel_tank_needed_l": "The most diesel that was wanted since a delivery",
        "diesel_stored_l": "Diesel in the tanks at the end of the year",
    }
    cost_lines = {
        "fuel_deliveries": CostLine(
            "Diesel trips",
            cost_of_trips("fuel_delivery", "fuel_deliveries"),
            is_fuel=True,
            colour="#b0a48f",
            weight=lambda tank, ledger: tank.span.by_year(ledger.years) * tank.rating[:, None],
        )
    }
    risks = {"any_diesel_shortfall": running_out("diesel", "diesel_shortfall_l")}
    metrics = {
        "diesel_shortfall_l": Metric(
            "Diesel shortfall", "l", "low", "What generators would have burned, but the tank lacked"
        ),
        "diesel_tank_needed_l": Metric(
            "Tank needed",
            "l",
            "low",
            "The smallest tank that, starting full and filled at the same times, never runs dry",
        ),
        "fuel_deliveries": Metric("Diesel deliveries", "number", "low", "Without the initial fill"),
    }

    def needs_access(self, option: Option) -> bool:
        return option.has("fuel_delivery.enabled") and bool(option.of_kind(self.name))

    def problems(self, option: Option) -> Iterator[str]:
        has_delivery = option.has("fuel_delivery.enabled") and option.of_kind("diesel")
        is_written = option.plant.fuel_tank.model_fields_set or any(
            kind == self.name for _, kind in option.schema.named
        )
        if has_delivery and not is_written:
            yield (
                "fuel_delivery: has no tank to fill. Give fuel_tank.capacity_l, or remove the "
                "delivery, and diesel never runs out."
            )

    def mismatches(self, option: Option) -> Iterator[str]:
        if option.of_kind(self.name) and not option.of_kind("diesel"):
            yield f"Option '{option.label}' has a diesel tank, and no generator to use it."
        elif option.of_kind(self.name) and not self.needs_access(option):
            yield f"Nothing refills the diesel tank of option '{option.label}'."

    def measure(
        self, _: PlantValues, ledger: Ledger, _costs: Costs, _total: Total
    ) -> dict[str, Floats]:
        return {"diesel_tank_needed_l": np.max(ledger.yearly["diesel_tank_needed_l"], axis=1)}
