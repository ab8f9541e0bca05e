"""Power curves, and reading one."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from mcrisk.arrays import Floats
from mcrisk.errors import InputError, located
from mcrisk.files import read_bytes
from mcrisk.series.curve_table import CurvePoints, points_in_table
from mcrisk.series.reading.formats.containers import Origin
from mcrisk.series.reading.series import name_of
from mcrisk.series.wasp import is_wtg, points_in_wtg

LOWEST_LIKELY_CUT_OUT_MS = 20.0
_MOST_STANDBY_SHARE = 0.05  # of the peak
_HIGH_POWER_SHARE = 0.5  # likewise


@dataclass(frozen=True)
class PowerCurve:
    """One turbine's output at rising hub-height wind speeds, in standard air.

    Attributes:
        nameplate_kw: the maker's rating, where it is known. The peak can be far above it.
        stops_short: whether its file ends at high power, at a speed too low for a likely cut-out.
        notices: what was chosen or changed in reading it.
    """

    speed_ms: Floats
    power_kw: Floats
    cut_out_ms: float
    nameplate_kw: float | None = None
    stops_short: bool = False
    notices: tuple[str, ...] = ()

    @property
    def peak_kw(self) -> float:
        return float(self.power_kw.max())

    @property
    def rated_kw(self) -> float:
        return self.nameplate_kw or self.peak_kw

    @property
    def zero_from_ms(self) -> float:
        """Where the curve has come down to zero for good. Infinite if it ends with power."""
        return float(np.append(self.speed_ms, np.inf)[np.flatnonzero(self.power_kw)[-1] + 1])


def read_curve(origin: Origin, is_scaled: bool = False) -> PowerCurve:
    """If it `is_scaled` to a rating, any unit of power will do."""
    with located(name_of(origin)):
        if isinstance(origin, Path) and is_wtg(content := read_bytes(origin)):
            return _curve_through(points_in_wtg(content))
        return _curve_through(points_in_table(origin, is_scaled))


def _curve_through(points: CurvePoints) -> PowerCurve:
    """It cuts out at its last point, unless the file says where."""
    speed_ms, power_kw, notices = points.speed_ms, points.power_kw, list(points.notices)
    if not (power_kw > 0).any():
        raise InputError("needs two or more points, and power at some of them.")
    peak_kw = power_kw.max()
    points.refuse(speed_ms < 0, "the wind speed is negative. Mend it, or remove that point.")
    points.refuse(
        power_kw < -_MOST_STANDBY_SHARE * peak_kw,
        "the power is too far below 0 to be standby power. Mend it, or remove that point.",
    )
    if power_kw.min() < 0:
        notices.append(
            f"Its power is below 0 at {(power_kw < 0).sum()} point(s), as when an idle turbine "
            "draws standby power. That is counted as 0."
        )
        power_kw = np.maximum(power_kw, 0.0)

    # A speed that comes both with and without power draws the step at cut-in or at cut-out.
    first_ms, last_ms = speed_ms[power_kw > 0].min(), speed_ms[power_kw > 0].max()
    steps_up, steps_down = (0 in power_kw[speed_ms == at_ms] for at_ms in (first_ms, last_ms))
    beyond_step = (steps_up & (speed_ms <= first_ms)) | (steps_down & (speed_ms >= last_ms))
    kept = (power_kw > 0) | ~beyond_step
    rising_ms, first = np.unique(speed_ms[kept], return_index=True)
    rising_kw = power_kw[kept][first]
    points.refuse(
        kept & (power_kw != np.interp(speed_ms, rising_ms, rising_kw)),
        "its wind speed comes twice, with two powers. Keep one.",
    )
    if len(rising_ms) < 2:
        raise InputError("needs two or more points, and power at some of them.")

    cut_out_ms = points.cut_out_ms or float(rising_ms[-1])
    ends_high = rising_kw[-1] >= _HIGH_POWER_SHARE * peak_kw
    is_stated = points.states_cut_out or steps_down
    ends_early = round(cut_out_ms, 1) < LOWEST_LIKELY_CUT_OUT_MS  # 44.7 mph is 19.98 m/s
    stops_short = bool(ends_high and ends_early and not is_stated)
    return PowerCurve(rising_ms, rising_kw, cut_out_ms, None, stops_short, tuple(notices))
