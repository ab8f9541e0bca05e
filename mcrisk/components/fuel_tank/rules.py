"""Diesel tanks, hour by hour. Generators draw on them in their own rules."""

from collections.abc import Sequence

import numpy as np

from mcrisk.compiling import inlined
from mcrisk.components.component import ComponentValues, PlantValues
from mcrisk.components.deliveries import DELIVERIES, arrivals, delivery_terms, is_ordered_or_due
from mcrisk.components.hourly import (
    BEYOND_NEED,
    NEVER,
    TANK,
    Bus,
    Hour,
    Peak,
    Setup,
    Step,
    Stock,
    Total,
)
from mcrisk.components.manifold import Slots, at_start, has_changed, reconnect, store_slots
from mcrisk.simd import Lanes, where


class Shared(Bus):
    fuel_deliveries: Total
    diesel_delivered_l: Total
    diesel_shortfall_l: Total
    diesel_tank_needed_l: Peak
    diesel_stored_l: Stock
    diesel_wanted_l: Lanes  # since the last delivery
    has_tank: Lanes  # 1 or 0
    tank_capacity_l: Lanes
    tank_reorder_fill: Lanes
    tank_lead_hours: Lanes
    tank_due_hour: Lanes


def setup(tank: ComponentValues) -> Setup:
    return Setup(store_slots(tank))


def setup_shared(plant: PlantValues, tanks: Sequence[ComponentValues]) -> Setup | None:
    if not tanks:
        return None
    reorder_fill, lead_hours, features, for_all = delivery_terms(plant.values, "fuel_delivery")
    capacity_l, stored_l = at_start(tanks)
    slots = {
        "has_tank": np.any([tank.is_built for tank in tanks], axis=0).astype(np.float64),
        "tank_capacity_l": capacity_l,
        "diesel_stored_l": stored_l,
        "tank_reorder_fill": reorder_fill,
        "tank_lead_hours": lead_hours,
        "tank_due_hour": np.full_like(capacity_l, NEVER),
    }
    return Setup(slots, features, for_all | TANK | BEYOND_NEED)


@inlined
def start_hour(first: Slots, hour: Hour, step: Step, unused: Lanes) -> Lanes:
    if not step.features & TANK:
        return unused
    bus: Shared = hour.bus
    if has_changed(first, step):
        bus.diesel_stored_l, bus.tank_capacity_l = reconnect(first, step, bus.diesel_stored_l)
        bus.tank_due_hour = where(bus.tank_capacity_l > 0.0, bus.tank_due_hour, NEVER)
    if step.features & DELIVERIES:
        stored_l, capacity_l = bus.diesel_stored_l, bus.tank_capacity_l
        is_low = stored_l < capacity_l * bus.tank_reorder_fill
        if is_ordered_or_due(hour, is_low, bus.tank_due_hour):
            arrives, due_hour = arrivals(hour, is_low, bus.tank_lead_hours, bus.tank_due_hour)
            bus.tank_due_hour = due_hour
            bus.fuel_deliveries += where(arrives, 1.0, 0.0)
            bus.diesel_delivered_l += where(arrives, capacity_l - stored_l, 0.0)
            bus.diesel_stored_l = where(arrives, capacity_l, stored_l)
            bus.diesel_wanted_l = where(arrives, 0.0, bus.diesel_wanted_l)
    return unused
