"""What the kernel holds for a generator, and how that is filled."""

from collections.abc import Mapping, Sequence
from itertools import product

import numpy as np

from mcrisk.arrays import Floats
from mcrisk.components.component import ComponentValues
from mcrisk.components.fuel_tank.rules import Shared as Tank
from mcrisk.components.hourly import (
    BEYOND_NEED,
    FAILED_STARTS,
    RARE,
    Derated,
    Machine,
    Peak,
    Setup,
    Total,
    if_any,
    kind_features,
    members,
)
from mcrisk.components.machines import piecewise_linear, unit_hours, unit_slots
from mcrisk.gases import KG_PER_T
from mcrisk.simd import Lanes

UNITS, CURVE, BY_SETS, IN_ORDER = kind_features(4)
FAILING_STARTS = RARE
MOST_SETS = 64


class Slots(Machine):
    kwh: Total
    to_battery_kwh: Total
    to_electrolyser_kwh: Total
    dumped_kwh: Total
    hours: Total
    further_unit_hours: Total
    starts: Total
    curve_l: Total  # the fuel, where it goes by a curve or comes from a tank
    hour_l: Lanes  # with a tank: for this whole hour
    drawn_l: Lanes  # of the pool: from the tank in this hour
    run_share: Lanes  # of the pool: the part of this hour for which that lasts
    units_started: Lanes  # those that ran in the last hour, or have started in this
    start_failure: Lanes
    start_luck: Lanes  # the state of its random numbers
    free_hour: Lanes  # when its shortest run is over
    units_on: Lanes
    units_before: Lanes  # in the last hour
    units_held: Lanes  # by the shortest run
    running_kw: Lanes  # of the pool: the rating of the machines that run
    converted_kw: Lanes  # of the pool: the part of its output that runs electrolysers
    least_kw: Lanes  # of the pool: the least that they can give
    starts_in_order: Lanes  # of the pool: 1 where it has too many sets to search
    unit_kw: Lanes
    units_per_kw: Lanes
    charge_kw: Lanes  # of one machine
    min_load: Lanes
    min_run_hours: Lanes
    l_per_kwh: Lanes
    l_per_unit_hour: Lanes
    curve_scale: Lanes
    kw: Derated


class Shared(Tank):
    diesel_worst_month_l: Peak
    diesel_earlier_months_l: Peak


member = members(Slots)


def setup(generator: ComponentValues) -> Setup:
    slots, points = dict(unit_slots(generator)), generator.keys.fuel_curve
    litres = generator.keys.litres_per_kw_hour()
    # With idle fuel, a generator is at its best at full load.
    best_load = _best_load(litres) if litres else 1.0
    charge_load = np.nan_to_num(generator.values["dispatch.charge_load"], nan=best_load)
    slots |= {key: generator[key] for key in ("min_load", "min_run_hours")}
    slots |= {
        "stop_hour": -1.0,
        "charge_kw": slots["unit_kw"] * charge_load,
        **_fuel_rates(generator),
        "curve_scale": np.nan_to_num(generator["curve_scale"]),
    }
    is_held = (generator["min_load"] > 0) | (generator["min_run_hours"] > 1)
    features = if_any(generator["units"] > 1, UNITS) | if_any(points is not None, CURVE)
    can_fail = generator["start_failure"] > 0
    features |= if_any(can_fail, FAILING_STARTS)
    curve = piecewise_linear(litres)
    of_plant = if_any(is_held | can_fail, BEYOND_NEED) | if_any(can_fail, FAILED_STARTS)
    return Setup(slots, features, of_plant, [curve])


def setup_pool(pool: Sequence[ComponentValues]) -> Setup:
    """Each set is a number of machines for each member. Of equals, the first listed is chosen."""
    if len(pool) == 1:
        return Setup()
    units = np.column_stack([generator["units"] * generator.is_built for generator in pool])
    in_order = np.prod(units + 1, axis=1) - 1 > MOST_SETS
    sets = {
        counts
        for of_life in np.unique(units[~in_order], axis=0).astype(int)
        for counts in product(*map(range, of_life + 1))
    }
    fewest_first = sorted(sorted(sets, reverse=True), key=sum)
    return Setup(
        {"starts_in_order": in_order.astype(np.float64)},
        if_any(in_order, IN_ORDER) | if_any(~in_order, BY_SETS),
        arrays=[np.array(fewest_first, np.float64).ravel()],
    )


def derived(generator: ComponentValues, totals: Mapping[str, Floats]) -> dict[str, Floats]:
    hours = unit_hours(totals)
    rates = _fuel_rates(generator)
    fuel_l = totals["kwh"] * rates["l_per_kwh"] + hours["unit_hours"] * rates["l_per_unit_hour"]
    fuel_l = totals["curve_l"] + (0.0 if generator.of_kind("fuel_tank") else fuel_l)
    return hours | {"fuel_l": fuel_l, "co2_t": fuel_l * generator["co2_kg_per_l"] / KG_PER_T}


def _best_load(litres_by_load: list[list[float]]) -> float:
    """The highest of those that burn least for each kWh. A curve need not list full load."""
    listed, litres = np.transpose(litres_by_load)
    loads = np.append(1.0, listed[(listed > 0) & (listed < 1)][::-1])
    return float(loads[np.argmin(np.round(np.interp(loads, listed, litres) / loads, 12))])


def _fuel_rates(generator: ComponentValues) -> dict[str, Floats]:
    """Zero with a fuel curve."""
    unit_kw = generator["power_kw"] / generator["units"]
    return {
        "l_per_kwh": np.fmax(generator["l_per_kwh"], 0.0),
        "l_per_unit_hour": np.fmax(generator["idle_l_per_kw_hour"], 0.0) * unit_kw,
    }
