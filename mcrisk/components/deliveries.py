"""Deliveries of a fuel, hour by hour."""

from collections.abc import Mapping

import numpy as np

from mcrisk.arrays import Floats
from mcrisk.compiling import inlined
from mcrisk.components.hourly import (
    ACCESS_AHEAD,
    NEVER,
    Bus,
    Hour,
    if_any,
    kind_features,
    record_wind_ms,
)
from mcrisk.simd import Lanes, Mask, any_lane, minimum, where

(DELIVERIES,) = kind_features(1)  # the first of the kind that is delivered to


def delivery_terms(values: Mapping[str, Floats], table: str) -> tuple[Floats, Floats, int, int]:
    """The fill below which one is ordered, its hours, and the kind's and the plant's features."""
    reorder_fill = np.nan_to_num(values[f"{table}.reorder_fill"] * values[f"{table}.enabled"])
    can_wait = (reorder_fill > 0) & ~np.isnan(values["access.max_wind_ms"])
    return (
        reorder_fill,
        np.nan_to_num(values[f"{table}.lead_hours"]),
        if_any(reorder_fill > 0, DELIVERIES),
        if_any(can_wait, ACCESS_AHEAD),
    )


@inlined
def is_ordered_or_due(hour: Hour, is_low: Mask, due_hour: Lanes) -> bool:
    """In any lane, in this hour. In other hours, `arrivals` would change nothing."""
    return any_lane((is_low & (due_hour >= NEVER)) | (due_hour <= hour.now))


@inlined
def arrivals(hour: Hour, is_low: Mask, lead_hours: Lanes, due_hour: Lanes) -> tuple[Mask, Lanes]:
    """Where one arrives in this hour, and when the next is due. None is ordered twice."""
    bus: Bus = hour.bus
    due_hour = minimum(due_hour, where(is_low, lead_hours + hour.now, NEVER))
    reachable = bus.speed_scale * record_wind_ms(hour) <= bus.access_max_ms
    arrives = (due_hour <= hour.now) & reachable
    return arrives, where(arrives, NEVER, due_hour)
