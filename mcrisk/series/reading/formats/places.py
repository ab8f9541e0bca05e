"""Finding the grid cell nearest to a site."""

from collections.abc import Sequence

import numpy as np

from mcrisk.arrays import Floats
from mcrisk.errors import InputError
from mcrisk.series.reading.options import ReadOptions

_EARTH_RADIUS_KM = 6371.0
_FARTHEST_KM = 60.0  # more than any point is from a cell of ERA5 or MERRA-2


def distance_km(at: Sequence[float], latitude: Floats, longitude: Floats) -> Floats:
    here, there = np.radians(at[0]), np.radians(latitude)
    across = np.sin(np.radians(longitude - at[1]) / 2) ** 2
    haversine = np.sin((there - here) / 2) ** 2 + np.cos(here) * np.cos(there) * across
    return np.asarray(2 * _EARTH_RADIUS_KM * np.arcsin(np.sqrt(np.minimum(haversine, 1))))


def nearest_cell(
    latitude: Floats, longitude: Floats, options: ReadOptions, facts: list[str]
) -> int:
    north, east = (f"{axis.min():g} to {axis.max():g}" for axis in (latitude, longitude))
    extent = f"{north} N and {east} E"
    if options.at is None:
        if np.ptp(latitude) or np.ptp(longitude):
            raise InputError(
                f"holds several cells, at {extent}. Set {options.key('at')} to your site."
            )
        return 0
    distances = distance_km(options.at, latitude, longitude)
    cell = int(distances.argmin())
    if distances[cell] > _FARTHEST_KM:
        raise InputError(
            f"covers {extent}, which is {distances[cell]:,.0f} km from your site. "
            f"Check {options.key('at')}: the latitude comes first."
        )
    place = f"{latitude[cell]:g} N, {longitude[cell]:g} E"
    facts.append(f"Read the nearest cell, {place}, {distances[cell]:.1f} km from the site.")
    return cell


def parse_place(text: str) -> tuple[float, float]:
    """`LAT,LON` in decimal degrees."""
    try:
        latitude, longitude = map(float, text.split(","))
    except ValueError:
        raise InputError(
            f"write it as LAT,LON with decimal points, such as 63.94,9.13, not {text}."
        ) from None
    return checked_place(latitude, longitude)


def checked_place(latitude: float, longitude: float) -> tuple[float, float]:
    if not (-90 <= latitude <= 90 and -180 <= longitude <= 360):
        raise InputError("needs a latitude from −90 to 90, then a longitude from −180 to 360.")
    return latitude, longitude
