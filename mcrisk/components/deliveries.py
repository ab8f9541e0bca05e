"""Deliveries of a fuel, hour by hour."""

from collections.abc import Mapping

import numpy as np

from mcrisk.arrays import Floats
from mcrisk.compiling import inlined
from mcrisk.components.hourly import NEVER, Bus, Hour, if_any, kind_features, record_wind_ms
from mcrisk.simd import Lanes, Mask, any_lane, minimum, where

DELIVERIES, LATE = kind_features(2)  # the first two of the kind that is delivered to


def delivery_terms(values: Mapping[str, Floats], table: str) -> tuple[Floats, Floats, int]:
    """The fill below which one is ordered, the hours that it takes, and their features."""
    reorder_fill = np.nan_to_num(values[f"{table}.reorder_fill"] * values[f"{table}.enabled"])
    lead_hours = np.nan_to_num(values[f"{table}.lead_hours"])
    can_be_late = (lead_hours > 0) | ~np.isnan(values["access.max_wind_ms"])
    return (
        reorder_fill,
        lead_hours,
        if_any(reorder_fill > 0, DELIVERIES | if_any(can_be_late, LATE)),
    )


@inlined
def arrivals(
    hour: Hour, features: int, is_low: Mask, lead_hours: Lanes, due_hour: Lanes
) -> tuple[Mask, Lanes]:
    """Where one arrives in this hour, and when the next is due. None is ordered twice."""
    if not (features & LATE and any_lane(is_low | (due_hour <= hour.now))):
        return is_low, due_hour
    bus: Bus = hour.bus
    due_hour = minimum(due_hour, where(is_low, lead_hours + hour.now, NEVER))
    reachable = bus.speed_scale * record_wind_ms(hour) <= bus.access_max_ms
    arrives = (due_hour <= hour.now) & reachable
    return arrives, where(arrives, NEVER, due_hour)
