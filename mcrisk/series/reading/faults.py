"""Values that are no measurements: marks for missing, stuck sensors, and wrong units."""

import numpy as np

from mcrisk.arrays import Floats
from mcrisk.errors import InputError
from mcrisk.series.reading.how import How
from mcrisk.series.reading.vocabulary import Unit
from mcrisk.timebase import SECONDS_PER_HOUR

HIGHEST_WIND_MS = 75.0  # no hourly mean on record comes near it
_HIGHEST_LIKELY_MEAN = {"wind": 15.0, "load": 100_000.0}
_NEGATIVE_MARKS = (
    -9,
    -99,
    -99.9,
    -99.99,
    -999,
    -999.9,
    -999.99,
    -9999,
    -9999.9,
    -99999,
    -32767,
    -32768,
)
_POSITIVE_MARKS = (99, 99.9, 99.99, 999, 999.9, 999.99, 9999, 9999.9, 99999, 999999, 32767, 65535)
_FILL_VALUE = 1e19  # NetCDF's own marks lie above it
_FEW_LEVELS = 12


def without_marks(values: Floats, how: How, repairs: list[str], signed: bool = False) -> Floats:
    """With NaN for -999 and its kind. 99 and the like count only far above all other values."""
    marked = np.isin(values, _NEGATIVE_MARKS[signed:]) | (np.abs(values) > _FILL_VALUE)
    suspect = np.isin(values, _POSITIVE_MARKS)
    rest = values[~(marked | suspect | np.isnan(values))]
    is_varied = how.kind == "wind" or _is_measured(rest)
    if suspect.any() and is_varied:
        # A real peak may happen to be 99, but not many times over with nothing near it.
        margin = 1.05 if suspect.sum() > 2 else 1.25
        marked |= suspect & (values > margin * rest.max(initial=0.0))
    if marked.any():
        marks = ", ".join(f"{mark:g}" for mark in np.unique(values[marked])[:4])
        repairs.append(f"{marked.sum():,} value(s) of {marks} were taken to mean missing.")
    return np.where(marked, np.nan, values)


def refuse_implausible(values: Floats, unit: Unit | None, step_seconds: float, how: How) -> None:
    known = values[~np.isnan(values)]
    if not len(known):
        raise InputError(f"has no values in that column. Choose another with {how.key('column')}.")
    is_measured = _is_measured(known)
    if unit is None and is_measured and known.mean() > _HIGHEST_LIKELY_MEAN[how.kind]:
        assumed, others = ("m/s", "km/h, knots or mph") if how.kind == "wind" else ("kW", "W")
        raise InputError(
            f"states no unit, and its mean of {known.mean():,.1f} is very high for {assumed}. "
            f"Set {how.key('unit')} to {assumed} if that is right, or to {others}."
        )
    if unit is None and how.kind == "load" and step_seconds != SECONDS_PER_HOUR:
        raise InputError(
            f"states no unit, and at steps of {step_seconds / 60:g} minutes kW and kWh differ. "
            f"Set {how.key('unit')} to kW for mean power, or to kWh for energy in each step."
        )
    steps = np.sign(np.diff(known))
    if (
        unit
        and unit.measures == "energy"
        and is_measured
        and abs(steps.sum()) > max(0.9 * np.abs(steps).sum(), 24)
    ):
        raise InputError("only ever rises, like a meter's running total. Export each step's use.")


def without_stuck(values: Floats, how: How, repairs: list[str]) -> Floats:
    """A stuck wind sensor leaves a gap. A level load may be real, so that is only told."""
    starts = np.flatnonzero(np.append(True, values[1:] != values[:-1]))
    lengths = np.diff(starts, append=len(values))
    # A true calm, as a cup anemometer reads it, can outlast any other steady speed.
    # A load of exactly 0 is more often a meter that was down, so a short spell of that is told.
    of_zero, of_other = (0.25, 2) if how.kind == "load" else (2, 1)
    least = how.stuck_hours * np.where(values[starts] == 0, of_zero, of_other)
    stuck = np.repeat(lengths >= least, lengths)
    if not how.stuck_hours or not stuck.any() or not _is_measured(values[~stuck]):
        return values
    longest = int(np.argmax(lengths * (lengths >= least)))
    found = (
        f"{stuck.sum():,} hours lie in spells of one unchanging value, the longest "
        f"{lengths[longest]:,} hours at {values[starts[longest]]:g}"
    )
    if how.kind == "load":
        repairs.append(f"{found}. They were kept: if the meter was down, empty those cells.")
        return values
    repairs.append(
        f"{found}. They were taken as a stuck sensor, and so as missing; "
        f"set {how.key('stuck_hours')} to 0 to keep them."
    )
    return np.where(stuck, np.nan, values)


def _is_measured(values: Floats) -> bool:
    """A series with only a few distinct values was made up, and is taken as it is."""
    return bool(np.count_nonzero(np.diff(np.sort(values)) > 0) >= _FEW_LEVELS)
