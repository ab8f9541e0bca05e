"""The kinds of component. Each has a folder with its keys, rules, quantities, costs and checks."""

from importlib import import_module

from mcrisk.components.base import Kind

# A new kind needs its line here, as its folder and its class. Their order is that of dispatch.
_REGISTERED = (
    "wind.Wind",
    "solar.Solar",
    "source.Source",
    "battery.Battery",
    "grid.Grid",
    "electrolyser.Electrolyser",
    "hydrogen_store.HydrogenStore",
    "oxygen_store.OxygenStore",
    "fuel_cell.FuelCell",
    "diesel.Diesel",
    "fuel_tank.FuelTank",
)


def _kind_at(place: str) -> Kind:
    folder, name = place.split(".")
    kind: Kind = getattr(import_module(f"{__name__}.{folder}"), name)()
    return kind


KINDS = {kind.name: kind for kind in map(_kind_at, _REGISTERED)}
DEFAULT_ORDER = [name for name, kind in KINDS.items() if kind.supplies]
