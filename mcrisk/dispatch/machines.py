"""What the electrolyser, the fuel cell and the generator share: units, and efficiency by load."""

from mcrisk.dispatch.lanes import Lanes, ceil, filled, inlined, maximum, where
from mcrisk.dispatch.slots import Bends
from mcrisk.metrics import COUNTS_ABOVE_KWH

_ROUNDING = 1e-9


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
def efficiency_at(curve: Bends, power_kw: Lanes, units_per_kw: Lanes) -> Lanes:
    """With the power shared evenly among the fewest machines that can carry it."""
    load = power_kw * units_per_kw / units_covering(power_kw, units_per_kw)
    efficiency = filled(curve.level)
    for bend in range(len(curve.load)):
        efficiency += maximum(load - curve.load[bend], 0.0) * curve.slope_change[bend]
    return maximum(efficiency, _ROUNDING)  # a curve may start from zero
