"""Shore cables, hour by hour. Each has a meter of its own."""

from collections.abc import Mapping

import numpy as np

from mcrisk.arrays import Floats
from mcrisk.compiling import inlined
from mcrisk.components.component import ComponentValues
from mcrisk.components.hourly import (
    BEYOND_NEED,
    EXPORT,
    FUEL_REFILL,
    GRID_CHARGES,
    HOURLY_PRICES,
    NEVER,
    Arrays,
    Coming,
    Derated,
    Hour,
    Peak,
    Setup,
    Step,
    Total,
    Unit,
    floats_of,
    if_any,
    looked_ahead,
    members,
)
from mcrisk.components.source.rules import arrays_of, look_up
from mcrisk.gases import KG_PER_T
from mcrisk.simd import Lanes, any_nonzero, broadcast, maximum, minimum, where
from mcrisk.timebase import HOURS_PER_YEAR


class Slots(Unit):
    kwh: Total
    to_electrolyser_kwh: Total
    to_battery_kwh: Total
    export_kwh: Total
    bill_at_file_prices: Total
    sales_at_file_prices: Total
    peak_kw_months: Peak
    charge_below: Lanes  # a price
    drawn_kw: Lanes  # so far in this hour
    month_peak_kw: Lanes
    kw: Derated
    export_kw: Derated


WEATHER_ROWS = 2  # the hour's prices, which are 0 with no file
_IMPORT, _EXPORT = range(WEATHER_ROWS)
_PRICES = ("prices.electricity", "prices.export")
_member = members(Slots)


def setup(grid: ComponentValues) -> Setup:
    series, pool = grid.whole.option.table_series, grid.whole.pool
    has_file = any(table in series for table in _PRICES)
    zeros = np.zeros(HOURS_PER_YEAR), np.zeros(pool.years if pool else 1, np.int64)
    are_prices_read = has_file or grid["export_kw"].any()
    no_file = zeros if are_prices_read else np.empty((2, 0))
    arrays = [
        array
        for table in _PRICES
        for array in (arrays_of(series[table], pool) if table in series else no_file)
    ]
    charges = grid["charges_battery"] > 0
    slots = {
        "kw": grid["power_kw"],
        "export_kw": grid["export_kw"],
        "charge_below": np.where(charges, np.nan_to_num(grid["charge_below"], nan=NEVER), -NEVER),
    }
    features = (
        if_any(charges, GRID_CHARGES | BEYOND_NEED)
        | if_any(grid["export_kw"], EXPORT)
        | if_any(has_file, HOURLY_PRICES)
    )
    return Setup(slots, plant_features=features, arrays=arrays)


def derived(grid: ComponentValues, totals: Mapping[str, Floats]) -> dict[str, Floats]:
    return {"co2_t": totals["kwh"] * grid["co2_kg_per_kwh"] / KG_PER_T}


@inlined
def look_ahead(rows: Floats, _block: Floats, coming: Coming, arrays: Arrays, step: Step) -> None:
    for row in range(WEATHER_ROWS):
        if len(floats_of(arrays, step.first_array + 2 * row)):
            look_up(rows[step.weather_row + row], coming, arrays, step.first_array + 2 * row)


@inlined
def start_hour(_first: Slots, hour: Hour, step: Step, unused: Lanes) -> Lanes:
    if step.features & HOURLY_PRICES:
        hour.bus.import_price = looked_ahead(hour, step, _IMPORT)
    return unused


@inlined
def supply(grid: Slots, _hour: Hour, _step: Step, deficit_kw: Lanes) -> Lanes:
    further_kw = minimum(deficit_kw, _spare_kw(grid))
    grid.drawn_kw += further_kw
    return deficit_kw - further_kw


@inlined
def ease(grid: Slots, _hour: Hour, _step: Step, excess_kw: Lanes) -> Lanes:
    eased_kw = minimum(excess_kw, grid.drawn_kw)
    grid.drawn_kw -= eased_kw
    return excess_kw - eased_kw


@inlined
def spare(grid: Slots, _hour: Hour, _step: Step, spare_kw: Lanes) -> Lanes:
    return spare_kw + _spare_kw(grid)


@inlined
def feed_converter(grid: Slots, _hour: Hour, _step: Step, wanted_kw: Lanes) -> Lanes:
    further_kw = minimum(wanted_kw, _spare_kw(grid))
    grid.drawn_kw += further_kw
    grid.to_electrolyser_kwh += further_kw
    return wanted_kw - further_kw


can_give = firm = spare


@inlined
def credit_refill(grid: Slots, hour: Hour, step: Step, refilled_kw: Lanes) -> Lanes:
    credited_kw = stored_kw = minimum(refilled_kw, grid.drawn_kw)
    if step.features & FUEL_REFILL:
        converted_kw = credited_kw * hour.bus.fuel_refill_share
        grid.to_electrolyser_kwh += converted_kw
        stored_kw -= converted_kw
    grid.to_battery_kwh += stored_kw
    return refilled_kw - credited_kw


@inlined
def spare_for_storage(grid: Slots, hour: Hour, _step: Step, spare_kw: Lanes) -> Lanes:
    return spare_kw + where(hour.bus.import_price <= grid.charge_below, _spare_kw(grid), 0.0)


@inlined
def take_load(grid: Slots, hour: Hour, step: Step, wanted_kw: Lanes) -> Lanes:
    further_kw = minimum(wanted_kw, spare_for_storage(grid, hour, step, broadcast(0.0)))
    grid.drawn_kw += further_kw
    return wanted_kw - further_kw


@inlined
def feed_storage(grid: Slots, hour: Hour, step: Step, wanted_kw: Lanes) -> Lanes:
    left_kw = take_load(grid, hour, step, wanted_kw)
    grid.to_battery_kwh += wanted_kw - left_kw
    return left_kw


@inlined
def export(grid: Slots, hour: Hour, step: Step, surplus_kw: Lanes) -> Lanes:
    """At a price below zero it is curtailed instead."""
    price = looked_ahead(hour, step, _EXPORT)
    sold_kw = where(price < 0.0, 0.0, minimum(surplus_kw, grid.export_kw))
    grid.export_kwh += sold_kw
    grid.sales_at_file_prices += sold_kw * price
    return surplus_kw - sold_kw


@inlined
def end_hour(first: Slots, hour: Hour, step: Step, unused: Lanes) -> Lanes:
    for number in range(step.size):
        grid: Slots = _member(first, number)
        if any_nonzero(grid.drawn_kw):
            grid.kwh += grid.drawn_kw
            if step.features & HOURLY_PRICES:
                grid.bill_at_file_prices += grid.drawn_kw * hour.bus.import_price
            grid.month_peak_kw = maximum(grid.month_peak_kw, grid.drawn_kw)
            grid.drawn_kw = broadcast(0.0)
    return unused


@inlined
def end_month(first: Slots, _hour: Hour, step: Step, unused: Lanes) -> Lanes:
    for number in range(step.size):
        grid: Slots = _member(first, number)
        grid.peak_kw_months += grid.month_peak_kw
        grid.month_peak_kw = broadcast(0.0)
    return unused


@inlined
def _spare_kw(grid: Slots) -> Lanes:
    return maximum(grid.kw - grid.drawn_kw, 0.0)
