"""Hydrogen stores and their deliveries. The stores share a manifold, and so are equally full."""

from collections.abc import Mapping, Sequence

import numpy as np

from mcrisk.arrays import Floats
from mcrisk.compiling import inlined, kept_apart
from mcrisk.components.component import ComponentValues, PlantValues
from mcrisk.components.deliveries import DELIVERIES, arrivals, delivery_terms, is_ordered_or_due
from mcrisk.components.gas_store import capacity_kg as size_kg
from mcrisk.components.gas_store import initial_kg, share_of_capacity
from mcrisk.components.hourly import (
    BEYOND_NEED,
    HOLD_BACK,
    NEVER,
    RARE,
    SPARED_STORAGE,
    Bus,
    Hour,
    Setup,
    Step,
    Stock,
    Total,
    floats_of,
    if_any,
    kind_features,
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
from mcrisk.simd import Lanes, broadcast, maximum, minimum, where
from mcrisk.timebase import HOURS_PER_DAY

_, _LEAKAGE, _STOPS = kind_features(3)
_DEMAND = RARE
PLAIN_FEATURES = DELIVERIES


class Shared(Bus):
    h2_produced_kg: Total
    h2_burned_kg: Total
    h2_leaked_kg: Total
    h2_sold_kg: Total
    h2_delivered_kg: Total
    deliveries: Total
    h2_shortfall_kg: Total
    h2_shortfall_unserved_kg: Total
    h2_demand_unmet_kg: Total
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
    h2_held_kg: Lanes  # the sum of the next two, up to the capacity
    h2_always_held_kg: Lanes
    h2_lull_kg: Lanes  # by the last forecast
    h2_refill_share: Lanes
    fill_ratio: Lanes
    h2_demand_factor: Lanes
    h2_reserve_fill: Lanes
    h2_reorder_fill: Lanes


def setup(store: ComponentValues) -> Setup:
    return Setup(
        {
            **store_slots(store),
            "leak_per_hour": _leak_per_hour(store),
            "hold_back": store["hold_back"],
        }
    )


def setup_shared(plant: PlantValues, stores: Sequence[ComponentValues]) -> Setup | None:
    values, (demand_kg, demand_factor) = plant.values, _demand(plant)
    if not (stores or demand_factor.any()):
        return None
    capacity_kg, stored_kg = at_start(stores) if stores else np.zeros((2, plant.lives))
    reorder_fill, lead_hours, features, for_all = delivery_terms(values, "hydrogen_delivery")
    held_kg, leak_per_hour = np.zeros((2, plant.lives))
    for store in stores:
        held_kg += size_kg(store) * store["hold_back"] * store.span.holds(plant.span.first)
        leak_per_hour += _leak_of_all(store, plant.span.first)
    slots = {
        "h2_reorder_fill": reorder_fill,
        "h2_reserve_fill": values["sales.reserve_fill"],
        "h2_capacity_kg": capacity_kg,
        "h2_stored_kg": stored_kg,
        "h2_held_kg": held_kg,
        "h2_always_held_kg": held_kg,
        "h2_refill_share": values["dispatch.store_refill"],
        "fill_ratio": values["dispatch.fill_ratio"],
        "h2_reorder_kg": capacity_kg * reorder_fill,
        "h2_reserve_kg": capacity_kg * values["sales.reserve_fill"],
        "h2_lead_hours": lead_hours,
        "h2_leak_per_hour": leak_per_hour,
        "h2_demand_factor": demand_factor,
        "delivery_due_hour": np.full_like(capacity_kg, NEVER),
    }
    features |= (
        if_any([store["leakage_per_day"] for store in stores], _LEAKAGE)
        | if_any([store.can_stop for store in stores], _STOPS)
        | if_any(demand_factor, _DEMAND)
    )
    holding = [store["hold_back"] + values["dispatch.forecast_margin"] for store in stores]
    for_all |= if_any(holding, HOLD_BACK | BEYOND_NEED)
    for_all |= if_any(values["dispatch.fill_ratio"], SPARED_STORAGE | BEYOND_NEED)
    return Setup(slots, features, for_all, [demand_kg])


def _demand(plant: PlantValues) -> tuple[Floats, Floats]:
    """The hours of its cycle, and what each life multiplies them by."""
    scale = np.nan_to_num(plant.values["hydrogen_demand.scale"])
    if series := plant.option.table_series.get("hydrogen_demand"):
        return series.make().ravel(), scale
    kg_per_day = np.nan_to_num(plant.values["hydrogen_demand.kg_per_day"])
    return np.array([1 / HOURS_PER_DAY]), scale * kg_per_day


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
    is_drawn_on = is_drawn_on | (_demand(plant)[1] > 0)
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
    if step.features & DELIVERIES:
        _deliver(bus, hour)
    if step.features & _LEAKAGE:
        leaked_kg = bus.h2_stored_kg * bus.h2_leak_per_hour
        bus.h2_stored_kg -= leaked_kg
        bus.h2_leaked_kg += leaked_kg
        bus.h2_gap_kg += leaked_kg
        bus.h2_peak_gap_kg = maximum(bus.h2_peak_gap_kg, bus.h2_gap_kg)
    if step.features & _DEMAND:
        cycle_kg = floats_of(hour.arrays, step.group_array)
        wanted_kg = bus.h2_demand_factor * cycle_kg[np.uint64(hour.now) % np.uint64(len(cycle_kg))]
        given_kg = minimum(wanted_kg, maximum(bus.h2_stored_kg - bus.h2_held_kg, 0.0))
        bus.h2_stored_kg -= given_kg
        bus.h2_sold_kg += given_kg
        bus.h2_demand_unmet_kg += wanted_kg - given_kg
        bus.h2_gap_kg += wanted_kg
        bus.h2_peak_gap_kg = maximum(bus.h2_peak_gap_kg, bus.h2_gap_kg)
    if step.features & SPARED_STORAGE:
        fill = bus.h2_stored_kg / maximum(bus.h2_capacity_kg, TINY_KG)
        bus.spared_fill = bus.fill_ratio * fill
    return unused


@inlined
def set_held(bus: Shared) -> None:
    bus.h2_held_kg = minimum(bus.h2_always_held_kg + bus.h2_lull_kg, bus.h2_capacity_kg)


@kept_apart
def _reconnect(first: Slots, bus: Shared, step: Step) -> None:
    bus.h2_stored_kg, capacity_kg = reconnect(first, step, bus.h2_stored_kg)
    bus.h2_capacity_kg, bus.h2_leak_per_hour = capacity_kg, broadcast(0.0)
    bus.h2_always_held_kg = broadcast(0.0)
    bus.h2_reorder_kg = capacity_kg * bus.h2_reorder_fill
    bus.h2_reserve_kg = capacity_kg * bus.h2_reserve_fill
    bus.delivery_due_hour = where(capacity_kg > 0.0, bus.delivery_due_hour, NEVER)
    for number in range(step.size):
        store: Slots = member(first, number)
        share = store.capacity_kg * store.connected / maximum(capacity_kg, TINY_KG)
        bus.h2_always_held_kg += store.capacity_kg * store.hold_back * store.connected
        bus.h2_leak_per_hour += store.leak_per_hour * share
    set_held(bus)


@inlined
def _deliver(bus: Shared, hour: Hour) -> None:
    is_low = bus.h2_stored_kg < bus.h2_reorder_kg
    if is_ordered_or_due(hour, is_low, bus.delivery_due_hour):
        arrives, due_hour = arrivals(hour, is_low, bus.h2_lead_hours, bus.delivery_due_hour)
        bus.delivery_due_hour = due_hour
        bus.deliveries += where(arrives, 1.0, 0.0)
        bus.h2_delivered_kg += where(arrives, bus.h2_capacity_kg - bus.h2_stored_kg, 0.0)
        bus.h2_stored_kg = where(arrives, bus.h2_capacity_kg, bus.h2_stored_kg)
