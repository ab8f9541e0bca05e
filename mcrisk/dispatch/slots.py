"""Everything that the kernel holds for a life, by name. A new slot needs only its line here."""

import inspect
from typing import NamedTuple

from mcrisk.dispatch.lanes import Lanes


class Totals:
    """Sums that start from zero each year. Their names are those of the ledger."""

    wind_kwh: Lanes
    curtailed_kwh: Lanes
    battery_in_kwh: Lanes
    battery_out_kwh: Lanes
    electrolyser_kwh: Lanes
    electrolyser_hours: Lanes
    fuel_cell_kwh: Lanes
    fuel_cell_hours: Lanes
    diesel_kwh: Lanes
    diesel_hours: Lanes
    unserved_kwh: Lanes
    lost_load_hours: Lanes
    h2_delivered_kg: Lanes
    deliveries: Lanes
    h2_shortfall_kg: Lanes


class Stocks:
    """What carries over from hour to hour and from year to year."""

    battery_stored_kwh: Lanes  # above the lowest state of charge
    h2_stored_kg: Lanes
    h2_gap_kg: Lanes  # how far below full a store without limit would be
    h2_peak_gap_kg: Lanes


class Settings:
    """What the rules only read. Ratios stand both ways up, since division is slow."""

    speed_factor: Lanes  # from the record's speed to the hub's
    cut_out_ms: Lanes
    wind_factor: Lanes  # from the curve's power to the bus
    load_factor: Lanes
    battery_limit_kw: Lanes
    battery_usable_kwh: Lanes
    stored_per_taken: Lanes
    taken_per_stored: Lanes
    delivered_per_removed: Lanes
    removed_per_delivered: Lanes
    electrolyser_kw: Lanes
    electrolyser_start_kw: Lanes
    electrolyser_kwh_per_kg: Lanes
    electrolyser_kg_per_kwh: Lanes
    h2_capacity_kg: Lanes
    h2_reorder_kg: Lanes
    fuel_cell_kw: Lanes
    fuel_cell_kwh_per_kg: Lanes
    fuel_cell_kg_per_kwh: Lanes
    diesel_kw: Lanes


class Lives(Totals, Stocks, Settings):
    """One block of lives, a lane each, as the rules see it."""


class Built(NamedTuple):
    """Which rules any life of a batch needs. A rule changes nothing where its size is zero."""

    wind: bool
    battery: bool
    electrolyser: bool
    deliveries: bool
    fuel_cell: bool
    diesel: bool


TOTALS, STOCKS, SETTINGS = (
    tuple(inspect.get_annotations(group)) for group in (Totals, Stocks, Settings)
)
SLOTS = TOTALS + STOCKS + SETTINGS
SLOT = {name: index for index, name in enumerate(SLOTS)}
