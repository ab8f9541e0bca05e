"""Money keys that events set to new values."""

from collections.abc import Callable, Mapping

import numpy as np

from mcrisk.arrays import Floats
from mcrisk.components.component import PlantValues
from mcrisk.components.service import start_hours_path
from mcrisk.timebase import HOURS_PER_YEAR


def as_events_set_them(
    plant: PlantValues, price: Callable[[PlantValues], Mapping[str, Floats]]
) -> Mapping[str, Floats]:
    """Price the whole life anew after each event that sets keys, and keep it from that year on.

    `price` gives lives × years 0…T by name, and may leave out what is zero.
    """
    priced, changes = price(plant), plant.option.values_set
    if not changes:
        return priced
    hours = np.array([plant.values[start_hours_path(name)][:, 0] for name in changes])
    values, order = dict(plant.values), np.argsort(hours, axis=0, kind="stable")
    for event_numbers, hour in zip(order, np.take_along_axis(hours, order, axis=0), strict=True):
        if np.isinf(hour).all():
            break
        for number, new_values in enumerate(changes.values()):
            for path, value in new_values.items():
                values[path] = np.where(event_numbers == number, value, values[path])
        later = price(plant.with_values(values))
        is_later = np.arange(plant.plant.years + 1) > hour[:, None] / HOURS_PER_YEAR
        priced = {
            name: np.where(is_later, later.get(name, 0.0), priced.get(name, 0.0))
            for name in {**priced, **later}
        }
    return priced
