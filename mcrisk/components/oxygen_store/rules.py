"""The oxygen that electrolysers make beside hydrogen, the fish that use it, and its stores."""

from collections.abc import Mapping, Sequence

import numpy as np

from mcrisk.arrays import Floats
from mcrisk.compiling import inlined
from mcrisk.components.component import ComponentValues, PlantValues
from mcrisk.components.gas_store import initial_kg
from mcrisk.components.hourly import (
    Hour,
    Setup,
    Step,
    Stock,
    Total,
    floats_of,
    if_any,
    kind_features,
)
from mcrisk.components.hydrogen_store.rules import Shared as Hydrogen
from mcrisk.components.manifold import Slots, at_start, has_changed, reconnect, store_slots
from mcrisk.components.oxygen_store.growth import warmth_factor
from mcrisk.gases import O2_KG_PER_H2_KG
from mcrisk.simd import Lanes, any_negative, broadcast, maximum, minimum

_COUNTED, _FISH, _STOPS = kind_features(3)


class Shared(Hydrogen):
    o2_demand_kg: Total
    o2_shortfall_kg: Total
    o2_stored_kg: Stock
    o2_gap_kg: Stock
    o2_peak_gap_kg: Stock
    o2_capacity_kg: Lanes
    o2_demand_factor: Lanes


def setup(store: ComponentValues) -> Setup:
    return Setup(store_slots(store))


def setup_shared(plant: PlantValues, stores: Sequence[ComponentValues]) -> Setup | None:
    values, has_fish = plant.values, plant.values["fish.count"].any()
    if not (stores or has_fish):
        return None
    warmth = warmth_factor(values["fish.temperature_c"])
    slots = {"o2_demand_factor": values["fish.count"] * warmth * values["fish.oxygen_scale"]}
    if stores:
        slots["o2_capacity_kg"], slots["o2_stored_kg"] = at_start(stores)
    features = _COUNTED | if_any([store.can_stop for store in stores], _STOPS)
    if not has_fish:
        return Setup(slots, features)
    demand_kg = plant.plant.fish.oxygen_kg(float(values["fish.start_g"][0]), plant.plant.years)
    return Setup(slots, features | _FISH, arrays=[demand_kg.ravel()])


def whole_life(plant: PlantValues, last: Mapping[str, Floats]) -> dict[str, Floats]:
    return {
        "o2_initial_kg": initial_kg(plant, "oxygen_store"),
        "o2_peak_gap_kg": last["o2_peak_gap_kg"],
    }


@inlined
def end_hour(first: Slots, hour: Hour, step: Step, unused: Lanes) -> Lanes:
    """The fish take this hour's oxygen first, and then the store's. What it cannot hold leaves."""
    if not step.features & _COUNTED:
        return unused
    bus: Shared = hour.bus
    if step.features & _STOPS and has_changed(first, step):
        bus.o2_stored_kg, bus.o2_capacity_kg = reconnect(first, step, bus.o2_stored_kg)
    wanted_kg = broadcast(0.0)
    if step.features & _FISH:
        for_one_fish_kg = floats_of(hour.arrays, step.group_array)[np.uint32(hour.now)]
        wanted_kg = bus.o2_demand_factor * for_one_fish_kg
    gained_kg, bus.h2_made_kg = bus.h2_made_kg * O2_KG_PER_H2_KG - wanted_kg, broadcast(0.0)
    level_kg = bus.o2_stored_kg + gained_kg
    bus.o2_demand_kg += wanted_kg
    if any_negative(level_kg):
        bus.o2_shortfall_kg += maximum(broadcast(0.0) - level_kg, 0.0)
    bus.o2_stored_kg = minimum(maximum(level_kg, 0.0), bus.o2_capacity_kg)
    bus.o2_gap_kg = maximum(bus.o2_gap_kg - gained_kg, 0.0)
    bus.o2_peak_gap_kg = maximum(bus.o2_peak_gap_kg, bus.o2_gap_kg)
    return unused
