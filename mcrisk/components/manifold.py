"""Tanks, hour by hour: those in service share their content, and the others keep theirs."""

from collections.abc import Sequence

import numpy as np

from mcrisk.arrays import Bools, Floats
from mcrisk.compiling import inlined, kept_apart
from mcrisk.components.component import ComponentValues
from mcrisk.components.gas_store import capacity_kg
from mcrisk.components.hourly import SlotValues, Step, Unit, members
from mcrisk.simd import Lanes, any_nonzero, broadcast, maximum, where

TINY_KG = 1e-300  # in place of zero, to divide by


class Slots(Unit):
    capacity_kg: Lanes
    connected: Lanes  # 1 or 0
    kept_kg: Lanes  # while it is not
    leak_per_hour: Lanes
    hold_back: Lanes


member = members(Slots)


def store_slots(store: ComponentValues) -> SlotValues:
    connected = _is_connected(store)
    return {
        "capacity_kg": capacity_kg(store),
        "connected": connected.astype(np.float64),
        "kept_kg": capacity_kg(store) * store["initial_fill"] * ~connected,
    }


def at_start(stores: Sequence[ComponentValues]) -> tuple[Floats, Floats]:
    """The capacity and the content of those that are in service, in kg."""
    sizes_kg = np.array([capacity_kg(store) * _is_connected(store) for store in stores])
    return sizes_kg.sum(axis=0), (sizes_kg * [store["initial_fill"] for store in stores]).sum(
        axis=0
    )


def _is_connected(store: ComponentValues) -> Bools:
    return store.span.holds(store.whole.span.first)


@inlined
def has_changed(first: Slots, step: Step) -> bool:
    for number in range(step.size):
        store: Slots = member(first, number)
        if any_nonzero(store.units_up - store.connected):
            return True
    return False


@kept_apart
def reconnect(first: Slots, step: Step, stored_kg: Lanes) -> tuple[Lanes, Lanes]:
    """Returns the content and the capacity of those that are now in service."""
    before_kg = capacity_kg = gained_kg = broadcast(0.0)
    for number in range(step.size):
        before_kg += member(first, number).capacity_kg * member(first, number).connected
    for number in range(step.size):
        store: Slots = member(first, number)
        share = store.capacity_kg / maximum(before_kg, TINY_KG)
        kept_kg = where(store.connected > 0.0, stored_kg * share, store.kept_kg)
        gained_kg += kept_kg * (store.units_up - store.connected)
        store.kept_kg, store.connected = kept_kg, store.units_up
        capacity_kg += store.capacity_kg * store.units_up
    return where(capacity_kg > 0.0, maximum(stored_kg + gained_kg, 0.0), 0.0), capacity_kg
