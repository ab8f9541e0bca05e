"""The battery's rules."""

from mcrisk.dispatch.lanes import Lanes, inlined, maximum, minimum, where
from mcrisk.dispatch.slots import Lives
from mcrisk.metrics import COUNTS_ABOVE_KWH


@inlined
def charge(lives: Lives, surplus_kw: Lanes, limit_kw: Lanes) -> Lanes:
    stored_kwh = lives.battery_stored_kwh
    full_kwh = maximum(lives.battery_usable_kwh, stored_kwh)  # ageing takes room, never charge
    offered_kw = minimum(surplus_kw, limit_kw)
    taken_kw = minimum(offered_kw, (full_kwh - stored_kwh) * lives.taken_per_stored)
    lives.battery_stored_kwh = minimum(stored_kwh + offered_kw * lives.stored_per_taken, full_kwh)
    lives.battery_in_kwh += taken_kw
    return taken_kw


@inlined
def discharge(lives: Lives, deficit_kw: Lanes) -> Lanes:
    stored_kwh = lives.battery_stored_kwh
    wanted_kw = minimum(deficit_kw, lives.battery_limit_kw)
    delivered_kw = minimum(wanted_kw, stored_kwh * lives.delivered_per_removed)
    lives.battery_stored_kwh = maximum(stored_kwh - wanted_kw * lives.removed_per_delivered, 0.0)
    lives.battery_out_kwh += delivered_kw
    return delivered_kw


@inlined
def absorb(lives: Lives, extra_kw: Lanes) -> tuple[Lanes, Lanes]:
    """A machine's extra power first takes over this hour's discharge, and then charges.

    Returns the power that went each way.
    """
    flow_kw = lives.battery_flow_kw
    spared_kw = minimum(extra_kw, maximum(flow_kw, 0.0))
    lives.battery_stored_kwh += spared_kw * lives.removed_per_delivered
    lives.battery_out_kwh -= spared_kw
    taken_kw = charge(lives, extra_kw - spared_kw, _limit_left_kw(lives))
    lives.battery_flow_kw = flow_kw - spared_kw - taken_kw
    return spared_kw, taken_kw


@inlined
def wanted_to_set_point_kw(lives: Lives) -> Lanes:
    """The most that cycle charging may hand to `absorb`: nothing, if at the set point already."""
    given_kw = maximum(lives.battery_flow_kw, 0.0)
    level_kwh = lives.battery_stored_kwh + given_kw * lives.removed_per_delivered
    below_kwh = lives.battery_set_point_kwh - level_kwh
    room_kw = minimum(below_kwh * lives.taken_per_stored, _limit_left_kw(lives))
    return where(below_kwh > COUNTS_ABOVE_KWH, given_kw + room_kw, 0.0)


@inlined
def charging_kw(
    lives: Lives, wanted_kw: Lanes, needed_kw: Lanes, target_kw: Lanes, most_kw: Lanes
) -> Lanes:
    """What running machines add: they take over the discharge, and go up to their target."""
    output_kw = minimum(
        maximum(needed_kw + maximum(lives.battery_flow_kw, 0.0), target_kw), most_kw
    )
    return minimum(maximum(output_kw - needed_kw, 0.0), wanted_kw)


@inlined
def _limit_left_kw(lives: Lives) -> Lanes:
    return maximum(lives.battery_limit_kw + minimum(lives.battery_flow_kw, 0.0), 0.0)
