"""Where the load's energy came from, and which components had next to no part in it."""

from collections.abc import Callable, Iterable, Mapping
from typing import TypeAlias

import numpy as np

from mcrisk.arrays import Floats
from mcrisk.components.base import DUMPED, EXPORTED, TAKEN, TO_CONVERTERS, TO_STORAGE, Total
from mcrisk.components.component import Component, PlantValues

# Gives a component's quantity, summed over each life.
Counted: TypeAlias = Callable[[Component, str], Floats]
# Amounts by origin: the path of a component's table, or a key of `Kind.brought_in`.
Mix: TypeAlias = dict[str, Floats]

_ROUNDING_SHARE = 1e-9


def by_route(plant: PlantValues, total: Total, counted: Counted) -> Mix:
    """In kWh: what reached the load through storage or from a store, and what was thrown away."""
    suppliers = plant.of_role("supplier")
    stored = [*plant.of_role("storage"), *(part for part in suppliers if part.kind.carrier)]
    return {
        **{part.prefix: _to_load_kwh(part, counted) for part in stored},
        "curtailed": total("curtailed_kwh"),
        "dumped": _sum(suppliers, DUMPED, counted),
    }


def by_source(plant: PlantValues, total: Total, counted: Counted) -> Mix:
    """In kWh, adding up to the load. A store gives out the mix that it took in over the life."""
    suppliers, storage = plant.of_role("supplier"), plant.of_role("storage")
    made = {part.prefix: counted(part, "kwh") for part in plant.of_role("source")}
    surplus_stored_kwh = _sum(storage, TAKEN, counted) - _sum(suppliers, TO_STORAGE, counted)
    converted_kwh = _sum(plant.of_role("converter"), "kwh", counted)
    surplus_converted_kwh = converted_kwh - _sum(suppliers, TO_CONVERTERS, counted)
    direct_kwh = (
        sum(made.values())
        - total("curtailed_kwh")
        - (surplus_stored_kwh + surplus_converted_kwh)
        - _sum(suppliers, EXPORTED, counted)
    )
    direct_kwh = np.where(direct_kwh > _ROUNDING_SHARE * total("load_kwh"), direct_kwh, 0.0)

    converted = _mixed(
        _split(surplus_converted_kwh, made),
        {part.prefix: counted(part, TO_CONVERTERS) for part in suppliers if not part.kind.carrier},
    )
    carriers: dict[str | None, Mix] = {}
    for store in plant.of_role("store"):
        brought = store.kind.brought_in(store, total)
        from_converters = _split(brought.pop("made", np.zeros(1)), converted)
        carriers[store.kind.carrier] = _mixed(
            carriers.get(store.kind.carrier, {}), from_converters, brought
        )

    def supplied(part: Component, kwh: Floats) -> Mix:
        if part.kind.carrier:
            return _split(kwh, carriers.get(part.kind.carrier, {}))
        return {part.prefix: kwh}

    charged = _mixed(
        _split(surplus_stored_kwh, made),
        *(supplied(part, counted(part, TO_STORAGE)) for part in suppliers),
    )
    contents = (
        _mixed(_split(counted(part, TAKEN), charged), part.kind.brought_in(part, total))
        for part in storage
    )
    return _mixed(
        _split(direct_kwh, made),
        *(_split(counted(part, "kwh"), mix) for part, mix in zip(storage, contents, strict=True)),
        *(supplied(part, _to_load_kwh(part, counted)) for part in suppliers),
        {"unserved": total("unserved_kwh")},
    )


def shares_of_load(energy_kwh: Mapping[str, Floats], total: Total) -> dict[str, Floats]:
    """In each life that has a load."""
    load_kwh = total("load_kwh")
    return {name: _ratio(kwh, load_kwh)[load_kwh > 0] for name, kwh in energy_kwh.items()}


def shares_of_demand(parts: Iterable[Component], total: Total, counted: Counted) -> Mix:
    """By name, the energy that each component but the stores usefully handles.

    It is a share of the load, with what converters take for those that can feed or are one.
    """
    parts = [part for part in parts if part.kind.role != "store"]
    converters = (part for part in parts if part.kind.role == "converter")
    demand_kwh = total("load_kwh") + _sum(converters, "kwh", counted)
    made = {part.name: counted(part, "kwh") for part in parts if part.kind.role == "source"}
    used = _split(sum(made.values()) - total("curtailed_kwh"), made)
    shares = {}
    for part in parts:
        feeds_converters = TO_CONVERTERS in part.kind.quantities and not part.kind.is_machine
        only_for_load = part.kind.supplies and not feeds_converters
        useful_kwh = used.get(
            part.name, counted(part, "kwh") - counted(part, DUMPED) + counted(part, EXPORTED)
        )
        shares[part.name] = _ratio(useful_kwh, total("load_kwh") if only_for_load else demand_kwh)
    return shares


def _to_load_kwh(part: Component, counted: Counted) -> Floats:
    elsewhere_kwh = sum(counted(part, name) for name in (TO_STORAGE, TO_CONVERTERS, DUMPED))
    return counted(part, "kwh") - elsewhere_kwh


def _sum(parts: Iterable[Component], quantity: str, counted: Counted) -> Floats:
    return sum((counted(part, quantity) for part in parts), np.zeros(1))


def _split(amount: Floats, parts: Mapping[str, Floats]) -> Mix:
    """An amount in proportion to the parts."""
    whole = sum(parts.values(), np.zeros(1))
    return {name: np.maximum(amount, 0) * _ratio(part, whole) for name, part in parts.items()}


def _mixed(*streams: Mapping[str, Floats]) -> Mix:
    mixed: Mix = {}
    for stream in streams:
        mixed |= {name: mixed.get(name, 0.0) + amount for name, amount in stream.items()}
    return mixed


def _ratio(part: Floats, whole: Floats) -> Floats:
    return part / np.where(whole > 0, whole, np.inf)
