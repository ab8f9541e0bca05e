"""Everything that the kernel holds for a life, by name. A new slot needs only its line here."""

import inspect
from typing import NamedTuple

from mcrisk.arrays import Floats
from mcrisk.dispatch.lanes import Lanes

NEVER = 1e18  # an hour that no life reaches
RUNNING = ("electrolyser", "fuel_cell", "diesel")  # the machines whose hours are counted


class Totals:
    """Sums that start from zero each year. Their names are those of the ledger."""

    wind_kwh: Lanes
    solar_kwh: Lanes
    curtailed_kwh: Lanes
    dumped_kwh: Lanes
    battery_in_kwh: Lanes
    battery_out_kwh: Lanes
    grid_kwh: Lanes
    grid_to_electrolyser_kwh: Lanes
    electrolyser_kwh: Lanes
    electrolyser_hours: Lanes
    electrolyser_further_unit_hours: Lanes  # of the machines beyond the first
    fuel_cell_kwh: Lanes
    fuel_cell_to_battery_kwh: Lanes
    fuel_cell_hours: Lanes
    fuel_cell_further_unit_hours: Lanes
    diesel_kwh: Lanes
    diesel_to_battery_kwh: Lanes
    diesel_hours: Lanes
    diesel_further_unit_hours: Lanes
    unserved_kwh: Lanes
    lost_load_hours: Lanes
    outages: Lanes
    breakdowns: Lanes
    h2_produced_kg: Lanes
    h2_burned_kg: Lanes
    h2_leaked_kg: Lanes
    h2_sold_kg: Lanes
    h2_delivered_kg: Lanes
    deliveries: Lanes
    h2_shortfall_kg: Lanes
    h2_shortfall_unserved_kg: Lanes
    o2_demand_kg: Lanes
    o2_shortfall_kg: Lanes


class Peaks:
    """These start from zero each year too, but mean nothing for a single hour."""

    grid_peak_kw_months: Lanes
    diesel_worst_month_l: Lanes
    longest_outage_hours: Lanes


class Stocks:
    """What carries over from hour to hour and from year to year."""

    battery_stored_kwh: Lanes  # above the lowest state of charge, in the units that work
    battery_stranded_kwh: Lanes  # in those that are broken down
    h2_stored_kg: Lanes
    h2_gap_kg: Lanes  # how far below full a store without limit would be
    h2_peak_gap_kg: Lanes
    o2_stored_kg: Lanes
    o2_gap_kg: Lanes
    o2_peak_gap_kg: Lanes
    wind_units_up: Lanes
    solar_units_up: Lanes
    battery_units_up: Lanes
    grid_units_up: Lanes
    electrolyser_units_up: Lanes
    fuel_cell_units_up: Lanes
    diesel_units_up: Lanes


class Memory:
    """What the rules remember. Hours count from the start of the life.

    A state is held as the hour at which it ends, so that it needs no upkeep while nothing happens.
    """

    next_event_hour: Lanes  # a breakdown or a repair
    delivery_due_hour: Lanes
    outage_end_hour: Lanes
    outage_hours: Lanes
    fuel_cell_stop_hour: Lanes
    diesel_stop_hour: Lanes
    diesel_free_hour: Lanes  # when its shortest run is over
    diesel_units_on: Lanes
    wind_share_up: Lanes
    solar_share_up: Lanes
    battery_share_up: Lanes
    grid_share_up: Lanes
    electrolyser_share_up: Lanes
    fuel_cell_share_up: Lanes
    diesel_share_up: Lanes


class Present:
    """What holds just now, and is worked out anew before it is read."""

    wind_factor: Lanes  # this and the next eight: what the machines that work amount to
    solar_kw: Lanes
    battery_limit_kw: Lanes
    battery_usable_kwh: Lanes
    battery_set_point_kwh: Lanes
    grid_kw: Lanes
    electrolyser_kw: Lanes
    fuel_cell_kw: Lanes
    diesel_kw: Lanes
    electrolyser_kwh_per_kg: Lanes  # this and the next three: at this hour's load
    electrolyser_kg_per_kwh: Lanes
    fuel_cell_kwh_per_kg: Lanes
    fuel_cell_kg_per_kwh: Lanes
    battery_flow_kw: Lanes  # so far in this hour; below zero when it charges
    h2_made_kg: Lanes  # in this hour
    grid_month_peak_kw: Lanes


class Settings:
    """What the rules only read. Ratios stand both ways up, since division is slow."""

    speed_factor: Lanes  # from the record's speed to the hub's
    cut_out_ms: Lanes
    speed_scale: Lanes
    access_max_ms: Lanes
    load_factor: Lanes
    full_wind_factor: Lanes  # from the curve's power to the bus
    full_solar_kw: Lanes
    full_battery_limit_kw: Lanes
    full_battery_usable_kwh: Lanes
    full_battery_set_point_kwh: Lanes
    stored_per_taken: Lanes
    taken_per_stored: Lanes
    delivered_per_removed: Lanes
    removed_per_delivered: Lanes
    full_grid_kw: Lanes
    full_electrolyser_kw: Lanes
    electrolyser_unit_kw: Lanes
    electrolyser_units_per_kw: Lanes
    electrolyser_start_kw: Lanes  # of one machine
    electrolyser_base_kg_per_kwh: Lanes  # what a curve's efficiency is multiplied by
    electrolyser_availability: Lanes
    o2_capacity_kg: Lanes
    o2_demand_factor: Lanes
    h2_capacity_kg: Lanes
    h2_reserve_kg: Lanes  # what is made beyond this is sold
    h2_reorder_kg: Lanes
    h2_lead_hours: Lanes
    h2_leak_per_hour: Lanes
    full_fuel_cell_kw: Lanes
    fuel_cell_unit_kw: Lanes
    fuel_cell_units_per_kw: Lanes
    fuel_cell_charge_kw: Lanes  # of one machine
    fuel_cell_base_kwh_per_kg: Lanes  # what a curve's efficiency is multiplied by
    full_diesel_kw: Lanes
    diesel_unit_kw: Lanes
    diesel_units_per_kw: Lanes
    diesel_charge_kw: Lanes  # of one machine
    diesel_least_kw: Lanes  # of one machine
    diesel_min_run_hours: Lanes
    diesel_l_per_kwh: Lanes
    diesel_l_per_unit_hour: Lanes


class Lives(Totals, Peaks, Stocks, Memory, Present, Settings):
    """One block of lives, a lane each, as the rules see it."""


class Built(NamedTuple):
    """Which rules any life of a group needs. A rule changes nothing in a life that does not."""

    wind: bool
    battery: bool
    electrolyser: bool
    deliveries: bool
    fuel_cell: bool
    diesel: bool
    breakdowns: bool
    # The rest are off in a plain plant, for which the kernel holds a copy of the loop without them.
    solar: bool = False
    grid: bool = False
    late_deliveries: bool = False
    leakage: bool = False
    units: bool = False
    curves: bool = False
    grid_fed: bool = False
    planned_stops: bool = False
    sales: bool = False
    oxygen: bool = False
    cycle_charging: bool = False
    beyond_need: bool = False  # a machine may give more than the load lacks


class Weather:
    """One hour's, in each life of a block."""

    curve_kw: Lanes  # what the power curve gives at the hub
    record_ms: Lanes
    solar: Lanes  # kW for each kW of rating


class Hour(NamedTuple):
    """What a block meets in one hour.

    Attributes:
        now: counted from the start of the life.
        o2_demand_kg: before each life's own factor.
        period_hours, hours_into_period: of the period that the next planned stop ends.
        lost: hours with lost load in this month, as hours of the day × lanes.
    """

    now: float
    weather: Weather
    o2_demand_kg: float
    period_hours: float
    hours_into_period: float
    lost: Floats


class Bends(NamedTuple):
    """An efficiency curve: a level, and the loads at which its slope changes. Empty if flat."""

    level: float
    load: Floats
    slope_change: Floats


class Curves(NamedTuple):
    electrolyser: Bends
    fuel_cell: Bends


TOTALS, PEAKS, STOCKS, MEMORY, PRESENT, SETTINGS = (
    tuple(inspect.get_annotations(group))
    for group in (Totals, Peaks, Stocks, Memory, Present, Settings)
)
SLOTS = TOTALS + PEAKS + STOCKS + MEMORY + PRESENT + SETTINGS
SLOT = {name: index for index, name in enumerate(SLOTS)}
