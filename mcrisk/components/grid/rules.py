"""Shore cables, hour by hour. Each has a meter of its own."""

from collections.abc import Mapping

from mcrisk.arrays import Floats
from mcrisk.components.base import ComponentValues
from mcrisk.components.hourly import Derated, Hour, Peak, Setup, Step, Total, Unit, members
from mcrisk.gases import KG_PER_T
from mcrisk.simd import Lanes, any_nonzero, broadcast, inlined, maximum, minimum


class Slots(Unit):
    kwh: Total
    to_electrolyser_kwh: Total
    peak_kw_months: Peak
    drawn_kw: Lanes  # so far in this hour
    month_peak_kw: Lanes
    kw: Derated


_member = members(Slots)


def setup(grid: ComponentValues) -> Setup:
    return Setup({"kw": grid["power_kw"]})


def derived(grid: ComponentValues, totals: Mapping[str, Floats]) -> dict[str, Floats]:
    return {"co2_t": totals["kwh"] * grid["co2_kg_per_kwh"] / KG_PER_T}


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


@inlined
def end_hour(first: Slots, _hour: Hour, step: Step, unused: Lanes) -> Lanes:
    for number in range(step.size):
        grid: Slots = _member(first, number)
        if any_nonzero(grid.drawn_kw):
            grid.kwh += grid.drawn_kw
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
