"""What is special to one provider's files, in a module for each.

A module has one or more of these functions, and is listed below under each that it has:

- `fixed_headings(head)`: for a file whose headings cannot be found by looking. The number of
  its first row of data, its headings and the rows above them, or None for another's file.
- `with_conventions(table, how)`: the table with what the provider means but does not say.
  Another's table comes back as it is.
- `rows_of_reply(reply)`: its JSON as the rows of its CSV, or None for another's JSON.
"""

import json
from contextlib import suppress

from mcrisk.errors import InputError
from mcrisk.series.reading.options import ReadOptions
from mcrisk.series.reading.providers import (
    entsoe,
    epw,
    era5,
    frost,
    meteostat,
    microgrids,
    nasa_power,
    ndbc,
    ninja,
    nora3,
    nord_pool,
    nsrdb,
    open_meteo,
    pvgis,
    pvwatts,
    srw,
    tmy3,
)
from mcrisk.series.reading.table import Headings, Row, Table

_WITH_FIXED_HEADINGS = (epw, ndbc, nord_pool, srw)
_WITH_CONVENTIONS = (
    *(entsoe, epw, era5, frost, meteostat, microgrids, nasa_power, ndbc, ninja),
    *(nora3, nord_pool, nsrdb, open_meteo, pvgis, pvwatts, tmy3),
)
_WITH_JSON = (frost, nasa_power, open_meteo, pvgis)


def fixed_headings(head: list[Row]) -> Headings | None:
    return next(
        filter(None, (module.fixed_headings(head) for module in _WITH_FIXED_HEADINGS)), None
    )


def with_conventions(table: Table, options: ReadOptions) -> Table:
    for module in _WITH_CONVENTIONS:
        table = module.with_conventions(table, options)
    return table


def rows_of_json(text: str) -> list[Row]:
    try:
        reply = json.loads(text)
    except (ValueError, RecursionError):
        raise InputError("is damaged JSON, perhaps cut short. Download it again.") from None
    for module in _WITH_JSON:
        with suppress(ValueError, LookupError, TypeError, AttributeError):
            if rows := module.rows_of_reply(reply):
                return list(rows)
    raise InputError(
        "is JSON, but holds no hours from Frost, NASA POWER, Open-Meteo or PVGIS. Save it as CSV."
    )
