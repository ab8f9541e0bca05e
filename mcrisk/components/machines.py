"""What the rules of electrolysers, fuel cells and generators share: units, and curves by load."""

from collections.abc import Mapping, Sequence

import numpy as np

from mcrisk.arrays import Floats
from mcrisk.compiling import inlined
from mcrisk.components.component import ComponentValues
from mcrisk.components.hourly import Bus, Hour, Machine, SlotValues, Step
from mcrisk.metrics import COUNTS_ABOVE_KWH
from mcrisk.simd import (
    Lanes,
    any_lane,
    any_nonzero,
    ceil,
    highest,
    lowest,
    maximum,
    minimum,
    where,
)

_ROUNDING = 1e-9
_VALUE, _SLOPE, _NEXT = np.arange(1, 4, dtype=np.uint64)  # from the start of a piece


def unit_slots(machine: ComponentValues) -> SlotValues:
    power_kw, units = machine["power_kw"], machine["units"]
    return {
        "kw": power_kw,
        "unit_kw": power_kw / units,
        "units_per_kw": units / np.where(power_kw > 0, power_kw, np.inf),
    }


def unit_hours(totals: Mapping[str, Floats]) -> dict[str, Floats]:
    """The rules count the machines beyond the first apart, since most components have one."""
    return {"unit_hours": totals["hours"] + totals["further_unit_hours"]}


def piecewise_linear(points: Sequence[Sequence[float]] | None) -> Floats:
    """For `value_at_load`: each straight piece's first load, first value and slope.

    The curve is level beyond its ends. With no points, it is empty.
    """
    if points is None:
        return np.empty(0)
    load, value = np.array(points, dtype=np.float64).T
    pieces = np.column_stack([load, value, np.append(np.diff(value) / np.diff(load), 0.0)])
    return np.concatenate([[0.0, value[0], 0.0], pieces.ravel(), [np.inf]])


@inlined
def value_at_load(curve: Floats, load: Lanes) -> Lanes:
    """Lanes that run have much the same load, so they lie on few of the pieces."""
    runs, piece = load > 0.0, np.uint64(0)
    lowest_load, highest_load = lowest(where(runs, load, np.inf)), highest(load)
    while curve[piece + _NEXT] < lowest_load and curve[piece + _NEXT] < highest_load:
        piece += _NEXT
    value = where(runs, _along(curve, piece, load), curve[_VALUE])
    while curve[piece + _NEXT] < highest_load:
        piece += _NEXT
        value = where(load > curve[piece], _along(curve, piece, load), value)
    return value


@inlined
def _along(curve: Floats, piece: np.uint64, load: Lanes) -> Lanes:
    value: Lanes = (load - curve[piece]) * curve[piece + _SLOPE] + curve[piece + _VALUE]
    return value


@inlined
def efficiency_at(curve: Floats, power_kw: Lanes, units_per_kw: Lanes, has_units: int) -> Lanes:
    """With the power shared evenly among the fewest machines that can carry it."""
    load = power_kw * units_per_kw
    if has_units and any_lane(load > 1.0):
        load = load / units_covering(power_kw, units_per_kw)
    return maximum(value_at_load(curve, load), _ROUNDING)  # a curve may start from zero


@inlined
def hour_if_counted(energy_kwh: Lanes) -> Lanes:
    return where(energy_kwh > COUNTS_ABOVE_KWH, 1.0, 0.0)


@inlined
def units_covering(power_kw: Lanes, units_per_kw: Lanes) -> Lanes:
    """The fewest machines that can carry a power, and at least one."""
    return maximum(ceil(power_kw * units_per_kw - _ROUNDING), 1.0)


@inlined
def units_running(power_kw: Lanes, units_per_kw: Lanes) -> Lanes:
    return where(power_kw > COUNTS_ABOVE_KWH, units_covering(power_kw, units_per_kw), 0.0)


@inlined
def may_run(machine: Machine, hour: Hour, deficit_kw: Lanes) -> bool:
    """Whether any lane lacks power, or ran it in the last hour and so may go on."""
    return any_nonzero(deficit_kw) or any_lane(machine.stop_hour >= hour.now)


@inlined
def cycle_charging_kw(bus: Bus, needed_kw: Lanes, target_kw: Lanes, most_kw: Lanes) -> Lanes:
    """What running machines add: they take over the discharge, and go up to their target."""
    output_kw = minimum(maximum(needed_kw + bus.discharge_kw, target_kw), most_kw)
    return minimum(maximum(output_kw - needed_kw, 0.0), bus.charge_wanted_kw)


@inlined
def credit_refill(machine: Machine, _hour: Hour, _step: Step, refilled_kw: Lanes) -> Lanes:
    for_load_kw = maximum(machine.output_kw - machine.to_storage_kw - machine.dumped_kw, 0.0)
    credited_kw = minimum(refilled_kw, for_load_kw)
    machine.to_storage_kw += credited_kw
    return refilled_kw - credited_kw
