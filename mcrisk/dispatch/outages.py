"""Lost load, as an operator counts it."""

import numpy as np

from mcrisk.arrays import Floats
from mcrisk.dispatch.lanes import Lanes, block_view, inlined, maximum, minimum, where
from mcrisk.dispatch.slots import Lives
from mcrisk.metrics import COUNTS_ABOVE_KWH
from mcrisk.timebase import HOURS_PER_DAY

_row = block_view(("hours",))


@inlined
def count_lost_load(
    lives: Lives, unserved_kw: Lanes, lacked_kg: Lanes, now: float, by_hour_of_day: Floats
) -> None:
    is_lost, goes_on = unserved_kw > COUNTS_ABOVE_KWH, lives.outage_end_hour >= now
    hour = where(is_lost, 1.0, 0.0)
    lives.unserved_kwh += unserved_kw
    lives.lost_load_hours += hour
    lives.h2_shortfall_unserved_kg += minimum(lacked_kg, unserved_kw * lives.fuel_cell_kg_per_kwh)

    lives.outages += where(goes_on, 0.0, hour)
    lives.outage_hours = (where(goes_on, lives.outage_hours, 0.0) + 1.0) * hour
    lives.outage_end_hour = where(is_lost, now + 1.0, lives.outage_end_hour)
    lives.longest_outage_hours = maximum(lives.longest_outage_hours, lives.outage_hours)
    same_hour = _row(by_hour_of_day[np.uint32(now) % np.uint32(HOURS_PER_DAY)])
    same_hour.hours += hour
