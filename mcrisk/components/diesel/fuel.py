"""What a pool of generators burns in an hour, where a tank limits it."""

from mcrisk.compiling import inlined, kept_apart
from mcrisk.components.diesel.slots import Shared, Slots, member
from mcrisk.components.hourly import Hour, Step, floats_of
from mcrisk.components.machines import value_at_load
from mcrisk.simd import Lanes, broadcast, maximum, minimum, where

TINY = 1e-300  # in place of zero, to divide by


@inlined
def litres_by_curve(generator: Slots, hour: Hour, array: int, load: Lanes) -> Lanes:
    curve = floats_of(hour.arrays, array)
    if not len(curve):
        return broadcast(0.0)
    l_per_kw = maximum(value_at_load(curve, minimum(load, 1.0)), 0.0) * generator.curve_scale
    return l_per_kw * (generator.units_on * generator.unit_kw)


@kept_apart
def _set_litres(first: Slots, hour: Hour, step: Step, output_kw: Lanes) -> Lanes:
    """Each member's `hour_l` for a whole hour at this output. Returns their sum."""
    load, litres = output_kw / maximum(first.running_kw, TINY), broadcast(0.0)
    load = where(first.running_kw > 0.0, load, 0.0)
    for number in range(step.size):
        generator: Slots = member(first, number)
        per_unit_l = load * generator.unit_kw * generator.l_per_kwh + generator.l_per_unit_hour
        by_curve_l = litres_by_curve(generator, hour, step.first_array + number, load)
        generator.hour_l = generator.units_on * per_unit_l + by_curve_l
        litres += generator.hour_l
    return litres


@inlined
def draw_on_tank(first: Slots, hour: Hour, step: Step) -> Lanes:
    """Returns the part of the hour for which the tank lets the pool run."""
    bus: Shared = hour.bus
    litres = _set_litres(first, hour, step, first.output_kw) * bus.has_tank
    first.drawn_l = minimum(litres, bus.diesel_stored_l)
    first.run_share = where(litres > first.drawn_l, first.drawn_l / maximum(litres, TINY), 1.0)
    bus.diesel_stored_l -= first.drawn_l
    bus.diesel_shortfall_l += litres - first.drawn_l
    bus.diesel_wanted_l += litres
    return first.run_share


@inlined
def book_fuel(first: Slots, hour: Hour, step: Step) -> None:
    """What the pool was eased by goes back into the tank."""
    bus: Shared = hour.bus
    share = first.run_share
    litres = _set_litres(first, hour, step, first.output_kw / maximum(share, TINY)) * share
    for number in range(step.size):
        member(first, number).curve_l += member(first, number).hour_l * share
    saved_l = maximum(first.drawn_l - litres * bus.has_tank, 0.0)
    bus.diesel_stored_l += saved_l
    bus.diesel_wanted_l -= saved_l
    bus.diesel_tank_needed_l = maximum(bus.diesel_tank_needed_l, bus.diesel_wanted_l)
    first.drawn_l = broadcast(0.0)
