"""Hydrogen stores and their deliveries. The stores share a manifold, and so are equally full."""

from collections.abc import Mapping, Sequence

import numpy as np

from mcrisk.arrays import Floats
from mcrisk.components.base import ComponentValues, PlantValues
from mcrisk.components.gas_store import initial_kg, share_of_capacity
from mcrisk.components.hourly import (
    NEVER,
    Bus,
    Hour,
    Setup,
    Step,
    Stock,
    Total,
    if_any,
    kind_features,
    record_wind_ms,
)
from mcrisk.components.manifold import (
    TINY_KG,
    Slots,
    at_start,
    has_changed,
    member,
    reconnect,
    store_slots,
)
from mcrisk.gases import H2_LOWER_HEATING_KWH_PER_KG
from mcrisk.simd import (
    Lanes,
    any_lane,
    broadcast,
    compiled,
    inlined,
    keep_apart,
    maximum,
    minimum,
    where,
)
from mcrisk.timebase import HOURS_PER_DAY

_DELIVERIES, _LATE, _LEAKAGE, _STOPS = kind_features(4)
PLAIN_FEATURES = _DELIVERIES


class Shared(Bus):
    h2_produced_kg: Total
    h2_burned_kg: Total
    h2_leaked_kg: Total
    h2_sold_kg: Total
    h2_delivered_kg: Total
    deliveries: Total
    h2_shortfall_kg: Total
    h2_shortfall_unserved_kg: Total
    h2_stored_kg: Stock
    h2_gap_kg: Stock  # how far below full a store without limit would be
    h2_peak_gap_kg: Stock
    h2_made_kg: Lanes  # in this hour; counted only for the oxygen that comes with it
    delivery_due_hour: Lanes
    h2_capacity_kg: Lanes
    h2_reserve_kg: Lanes  # what is made beyond this is sold
    h2_reorder_kg: Lanes
    h2_lead_hours: Lanes
    h2_leak_per_hour: Lanes
    h2_reserve_fill: Lanes
    h2_reorder_fill: Lanes


def setup(store: ComponentValues) -> Setup:
    return Setup({**store_slots(store), "leak_per_hour": _leak_per_hour(store)})


def setup_shared(plant: PlantValues, stores: Sequence[ComponentValues]) -> Setup | None:
    if not stores:
        return None
    values, (capacity_kg, stored_kg) = plant.values, at_start(stores)
    reorder_fill = values["hydrogen_delivery.reorder_fill"] * values["hydrogen_delivery.enabled"]
    reorder_fill = np.nan_to_num(reorder_fill)
    slots = {
        "h2_reorder_fill": reorder_fill,
        "h2_reserve_fill": values["sales.reserve_fill"],
        "h2_capacity_kg": capacity_kg,
        "h2_stored_kg": stored_kg,
        "h2_reorder_kg": capacity_kg * reorder_fill,
        "h2_reserve_kg": capacity_kg * values["sales.reserve_fill"],
        "h2_lead_hours": np.nan_to_num(values["hydrogen_delivery.lead_hours"]),
        "h2_leak_per_hour": np.sum(
            [_leak_of_all(store, plant.span.first) for store in stores], axis=0
        ),
        "delivery_due_hour": np.full_like(capacity_kg, NEVER),
    }
    can_be_late = (slots["h2_lead_hours"] > 0) | ~np.isnan(values["access.max_wind_ms"])
    features = (
        if_any(reorder_fill > 0, _DELIVERIES | if_any(can_be_late, _LATE))
        | if_any([store["leakage_per_day"] for store in stores], _LEAKAGE)
        | if_any([store.can_stop for store in stores], _STOPS)
    )
    return Setup(slots, features)


def derived(store: ComponentValues, totals: Mapping[str, Floats]) -> dict[str, Floats]:
    burned_kg, leaked_kg = totals["h2_burned_kg"], totals["h2_leaked_kg"]
    if len(stores := store.of_kind()) > 1:
        year = totals["year"]
        leak_per_hour = np.sum([_leak_of_all(other, year) for other in stores], axis=0)
        leak_share = _leak_of_all(store, year) / np.where(leak_per_hour > 0, leak_per_hour, np.inf)
        burned_kg, leaked_kg = burned_kg * share_of_capacity(store, year), leaked_kg * leak_share
    return {"kwh": burned_kg * H2_LOWER_HEATING_KWH_PER_KG, "leaked_kg": leaked_kg}


def whole_life(plant: PlantValues, last: Mapping[str, Floats]) -> dict[str, Floats]:
    values = plant.values
    needed_kg = np.where(values["hydrogen_delivery.enabled"] == 1, np.nan, last["h2_peak_gap_kg"])
    # A store whose surplus is sold is refilled only so far.
    refilled = np.where(values["sales.hydrogen"] == 1, values["sales.reserve_fill"], 1.0)
    needed_kg /= np.where(refilled > 0, refilled, np.nan)
    is_drawn_on = np.any([cell.is_built for cell in plant.of_kind("fuel_cell")], axis=0)
    return {
        "h2_initial_kg": initial_kg(plant, "hydrogen_store"),
        "h2_store_needed_kg": np.where(is_drawn_on, needed_kg, 0.0),
    }


def _leak_per_hour(store: ComponentValues) -> Floats:
    """As a share of what it holds."""
    return np.asarray(-np.expm1(np.log1p(-store["leakage_per_day"]) / HOURS_PER_DAY))


def _leak_of_all(store: ComponentValues, year: Floats) -> Floats:
    """The same, as a share of what all stores hold."""
    return _leak_per_hour(store) * share_of_capacity(store, year)


@inlined
def start_hour(first: Slots, hour: Hour, step: Step, unused: Lanes) -> Lanes:
    bus: Shared = hour.bus
    if step.features & _STOPS and has_changed(first, step):
        _reconnect(first, bus, step)
    if step.features & _DELIVERIES:
        _deliver(bus, hour, step)
    if step.features & _LEAKAGE:
        leaked_kg = bus.h2_stored_kg * bus.h2_leak_per_hour
        bus.h2_stored_kg -= leaked_kg
        bus.h2_leaked_kg += leaked_kg
        bus.h2_gap_kg += leaked_kg
        bus.h2_peak_gap_kg = maximum(bus.h2_peak_gap_kg, bus.h2_gap_kg)
    return unused


@compiled
def _reconnect(first: Slots, bus: Shared, step: Step) -> None:
    keep_apart()
    bus.h2_stored_kg, capacity_kg = reconnect(first, step, bus.h2_stored_kg)
    bus.h2_capacity_kg, bus.h2_leak_per_hour = capacity_kg, broadcast(0.0)
    bus.h2_reorder_kg = capacity_kg * bus.h2_reorder_fill
    bus.h2_reserve_kg = capacity_kg * bus.h2_reserve_fill
    bus.delivery_due_hour = where(capacity_kg > 0.0, bus.delivery_due_hour, NEVER)
    for number in range(step.size):
        store: Slots = member(first, number)
        share = store.capacity_kg * store.connected / maximum(capacity_kg, TINY_KG)
        bus.h2_leak_per_hour += store.leak_per_hour * share


@inlined
def _deliver(bus: Shared, hour: Hour, step: Step) -> None:
    arrives, now = bus.h2_stored_kg < bus.h2_reorder_kg, hour.now
    if step.features & _LATE and any_lane(arrives | (bus.delivery_due_hour <= now)):
        ordered_hour = where(arrives, bus.h2_lead_hours + now, NEVER)
        due_hour = minimum(bus.delivery_due_hour, ordered_hour)
        reachable = bus.speed_scale * record_wind_ms(hour) <= bus.access_max_ms
        arrives = (due_hour <= now) & reachable
        bus.delivery_due_hour = where(arrives, NEVER, due_hour)
    if any_lane(arrives):
        bus.deliveries += where(arrives, 1.0, 0.0)
        bus.h2_delivered_kg += where(arrives, bus.h2_capacity_kg - bus.h2_stored_kg, 0.0)
        bus.h2_stored_kg = where(arrives, bus.h2_capacity_kg, bus.h2_stored_kg)
