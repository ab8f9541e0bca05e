"""The diesel generator's rules."""

from mcrisk.dispatch import battery
from mcrisk.dispatch.lanes import Lanes, Mask, filled, inlined, maximum, minimum, where
from mcrisk.dispatch.machines import hour_if_counted, units_covering, units_running
from mcrisk.dispatch.slots import Built, Lives
from mcrisk.metrics import COUNTS_ABOVE_KWH


@inlined
def follow_load(lives: Lives, built: Built, needed_kw: Lanes) -> None:
    lives.diesel_kwh += needed_kw
    lives.diesel_hours += hour_if_counted(needed_kw)
    if built.units:
        further = units_covering(needed_kw, lives.diesel_units_per_kw) - 1.0
        lives.diesel_further_unit_hours += further


@inlined
def run_beyond_need(
    lives: Lives, built: Built, needed_kw: Lanes, had_deficit: Mask, now: float
) -> Lanes:
    """Run with a shortest run, a minimum load and cycle charging. Returns the excess power."""
    were_on = where(lives.diesel_stop_hour >= now, lives.diesel_units_on, 0.0)
    units = units_running(needed_kw, lives.diesel_units_per_kw)
    units = maximum(units, where(lives.diesel_free_hour > now, were_on, 0.0))
    wanted_kw = charging_kw = filled(0.0)
    if built.cycle_charging:
        wanted_kw = where(had_deficit, battery.wanted_to_set_point_kw(lives), 0.0)
        units = maximum(units, where(wanted_kw > COUNTS_ABOVE_KWH, minimum(were_on, 1.0), 0.0))
    units = minimum(units, lives.diesel_units_up)

    free_hour = lives.diesel_min_run_hours + now
    lives.diesel_free_hour = where(units > were_on, free_hour, lives.diesel_free_hour)
    lives.diesel_stop_hour = where(units > 0.0, now + 1.0, lives.diesel_stop_hour)
    lives.diesel_units_on = units
    lives.diesel_hours += minimum(units, 1.0)
    lives.diesel_further_unit_hours += maximum(units - 1.0, 0.0)

    if built.cycle_charging:
        target_kw, most_kw = units * lives.diesel_charge_kw, units * lives.diesel_unit_kw
        charging_kw = battery.charging_kw(lives, wanted_kw, needed_kw, target_kw, most_kw)
        lives.diesel_to_battery_kwh += battery.absorb(lives, charging_kw)[1]
    excess_kw = maximum(units * lives.diesel_least_kw - needed_kw - charging_kw, 0.0)
    lives.diesel_kwh += needed_kw + charging_kw + excess_kw
    return excess_kw


@inlined
def litres_so_far(lives: Lives) -> Lanes:
    unit_hours = lives.diesel_hours + lives.diesel_further_unit_hours
    return lives.diesel_kwh * lives.diesel_l_per_kwh + unit_hours * lives.diesel_l_per_unit_hour
