"""Where the load's energy came from, and which components had next to no part in it."""

from collections.abc import Callable, Mapping
from typing import TypeAlias

import numpy as np

from mcrisk.arrays import Floats, Values

# Gives a quantity of the ledger, summed over each life.
Total: TypeAlias = Callable[[str], Floats]
NEXT_TO_NOTHING = 0.001  # of the demand
_ROUNDING_SHARE = 1e-9


def by_deliverer(total: Total) -> dict[str, Floats]:
    """In kWh: what met the load directly, with solar under `wind`, and what was lost."""
    stored_kwh = _renewable_to_battery_kwh(total) + _renewable_to_electrolyser_kwh(total)
    direct_kwh = total("wind_kwh") + total("solar_kwh") - total("curtailed_kwh") - stored_kwh
    return {
        "wind": np.where(direct_kwh > _ROUNDING_SHARE * total("load_kwh"), direct_kwh, 0.0),
        "battery": total("battery_out_kwh"),
        "grid": total("grid_kwh") - total("grid_to_electrolyser_kwh"),
        "fuel_cell": total("fuel_cell_kwh") - total("fuel_cell_to_battery_kwh"),
        "diesel": total("diesel_kwh") - total("diesel_to_battery_kwh") - total("dumped_kwh"),
        "unserved": total("unserved_kwh"),
        "curtailed": total("curtailed_kwh"),
        "dumped": total("dumped_kwh"),
    }


def by_source(total: Total, values: Values) -> dict[str, Floats]:
    """In kWh, adding up to the load. A store gives out the mix that it took in over the life."""
    met_kwh = by_deliverer(total)
    renewable = {"wind": total("wind_kwh"), "solar": total("solar_kwh")}
    electrolyser = _mix(
        _split(_renewable_to_electrolyser_kwh(total), renewable),
        {"grid": total("grid_to_electrolyser_kwh")},
    )
    hydrogen = _mix(
        _split(total("h2_produced_kg") - total("h2_sold_kg"), electrolyser),
        {"delivered_hydrogen": total("h2_delivered_kg")},
        {
            "initial_fill": values["hydrogen_store.capacity_kg"]
            * values["hydrogen_store.initial_fill"]
        },
    )
    initial_soc = np.nan_to_num(values["battery.initial_soc"] - values["battery.min_soc"])
    initial_kwh = initial_soc * values["battery.capacity_kwh"] / values["battery.charge_efficiency"]
    battery = _mix(
        _split(_renewable_to_battery_kwh(total), renewable),
        _split(total("fuel_cell_to_battery_kwh"), hydrogen),
        {"diesel": total("diesel_to_battery_kwh"), "initial_fill": initial_kwh},
    )
    return _mix(
        _split(met_kwh["wind"], renewable),
        _split(met_kwh["fuel_cell"], hydrogen),
        _split(met_kwh["battery"], battery),
        {name: met_kwh[name] for name in ("grid", "diesel", "unserved")},
    )


def shares_of_load(energy_kwh: Mapping[str, Floats], total: Total) -> dict[str, Floats]:
    """In each life that has a load."""
    load_kwh = total("load_kwh")
    return {name: kwh[load_kwh > 0] / load_kwh[load_kwh > 0] for name, kwh in energy_kwh.items()}


def shares_of_demand(total: Total) -> dict[str, Floats]:
    """The energy that each component usefully handles, over that of the load and the electrolyser.

    A store, and what draws on it, is measured against the load alone.
    """
    load_kwh = total("load_kwh")
    demand_kwh = load_kwh + total("electrolyser_kwh")
    renewable = {"wind": total("wind_kwh"), "solar": total("solar_kwh")}
    used_kwh = renewable["wind"] + renewable["solar"] - total("curtailed_kwh")
    of_demand = _split(used_kwh, renewable) | {
        name: total(f"{name}_kwh") for name in ("grid", "electrolyser")
    }
    of_load = {
        "battery": total("battery_out_kwh"),
        "hydrogen_store": total("fuel_cell_kwh"),
        "fuel_cell": total("fuel_cell_kwh"),
        "diesel": total("diesel_kwh") - total("dumped_kwh"),
    }
    return {
        name: _ratio(kwh, whole_kwh)
        for parts, whole_kwh in ((of_demand, demand_kwh), (of_load, load_kwh))
        for name, kwh in parts.items()
    }


def _renewable_to_battery_kwh(total: Total) -> Floats:
    from_fuel_kwh = total("fuel_cell_to_battery_kwh") + total("diesel_to_battery_kwh")
    return total("battery_in_kwh") - from_fuel_kwh


def _renewable_to_electrolyser_kwh(total: Total) -> Floats:
    return total("electrolyser_kwh") - total("grid_to_electrolyser_kwh")


def _split(amount: Floats, parts: Mapping[str, Floats]) -> dict[str, Floats]:
    """An amount in proportion to the parts."""
    whole = np.sum(list(parts.values()), axis=0)
    return {name: np.maximum(amount, 0) * _ratio(part, whole) for name, part in parts.items()}


def _mix(*streams: Mapping[str, Floats]) -> dict[str, Floats]:
    mixed: dict[str, Floats] = {}
    for stream in streams:
        mixed |= {name: mixed.get(name, 0.0) + amount for name, amount in stream.items()}
    return mixed


def _ratio(part: Floats, whole: Floats) -> Floats:
    return part / np.where(whole > 0, whole, np.inf)
