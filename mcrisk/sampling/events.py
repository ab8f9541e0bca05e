"""When events happen in each life, and what that makes of an option's years of service."""

import math
from collections.abc import Mapping

import numpy as np

from mcrisk.arrays import Floats, Ints, Values
from mcrisk.components.service import FIRST_YEAR, LAST_YEAR, STOP_HOUR, start_hours_path
from mcrisk.sampling.draws import Draws
from mcrisk.splitmix import as_share, grown, state_of
from mcrisk.study.model import Study, event_factor
from mcrisk.study.option import Option
from mcrisk.timebase import HOURS_PER_YEAR, hours_in_months

_ABOVE_ANY_WIND_MS = 1024.0


def values_in(study: Study, option: str, draws: Draws) -> dict[str, Floats]:
    """`Study.values`, with the first year of each event and what follows from the events."""
    values = study.values(option, draws.inputs, draws.lives)
    if not study.events:
        return values
    hours = {name: _Occurrences(study, name, values, draws).start_hours() for name in study.events}
    years = {name: _year_of(starts[:, 0]) for name, starts in hours.items()}
    endings = [years[name] for name, event in study.events.items() if event.ends_project]
    last_year = np.min([np.full(draws.lives, study.years), *endings], axis=0).astype(np.float64)
    for name, starts in hours.items():
        starts[starts >= last_year[:, None] * HOURS_PER_YEAR] = np.inf
        values[start_hours_path(name)] = starts
        values[event_factor(name)] = np.where(years[name] <= last_year, years[name], np.nan)
    if endings:
        values[LAST_YEAR] = last_year
    return values | _service(study.options[option], values, hours)


def chance_of_happening(study: Study, name: str, draws: Draws) -> Floats:
    """In each life, if the project runs to its end. It happens where its number is below this."""
    values = study.values(next(iter(study.options)), draws.inputs, draws.lives)
    return _Occurrences(study, name, values, draws).chance()


def without_and_with(study: Study, name: str, draws: Draws) -> Floats:
    """2 × lives: the event's numbers if it never happens, and given that it does."""
    given_it = draws.events[name] * chance_of_happening(study, name, draws)
    return np.array([np.full(draws.lives, np.nan), given_it])


def _year_of(hour: Floats) -> Floats:
    return np.floor(hour / HOURS_PER_YEAR) + 1


def _service(option: Option, values: Values, hours: Mapping[str, Floats]) -> dict[str, Floats]:
    service = {}
    for part in option.components.values():
        first, cause = values[part.path("from_year")], part.keys.from_event
        if cause:
            first = np.maximum(
                first, _year_of(hours[cause][:, 0]) + values[part.path("lead_years")]
            )
            first[first > values[part.path("until_year")]] = np.inf
        stops = [
            hours[name][:, 0]
            for name, event in option.plant.events.items()
            if event.stops_one(part) and event.hours is None and name != cause
        ]
        if stops:
            service[part.path(STOP_HOUR)] = stop_hour = np.min(stops, axis=0)
            first = np.where(stop_hour < (first - 1) * HOURS_PER_YEAR, np.inf, first)
        if cause or stops:
            service[part.path(FIRST_YEAR)] = first
    return service


class _Occurrences:
    """Of one event. The first follows from a life's number by inversion, and the rest grow from it.

    A higher chance or rate thus only adds occurrences to a life, or brings them forward.
    """

    def __init__(self, study: Study, name: str, values: Values, draws: Draws) -> None:
        self._event = event = study.events[name]
        self._numbers = np.nan_to_num(draws.events.get(name, np.ones(draws.lives)), nan=1.0)
        self._first, last = event.in_years or (1, study.years)
        self._years, self._storms = last - self._first + 1, None
        if event.chance is not None:
            self._expected = values[f"events.{name}.chance"]
            return
        per_year = values[f"events.{name}.per_year"]
        self._expected = per_year * self._years
        if event.above_wind_ms is not None:
            above_ms = values[f"events.{name}.above_wind_ms"] / values["weather.speed_scale"]
            rows = draws.wind_years.reshape(draws.lives, study.years, -1)[:, self._first - 1 : last]
            self._storms = _StormyHours(study, above_ms, rows)
            self._expected = per_year * self._storms.as_mean_years

    def chance(self) -> Floats:
        return self._expected if self._event.chance is not None else -np.expm1(-self._expected)

    def start_hours(self) -> Floats:
        with np.errstate(divide="ignore", invalid="ignore"):
            shares = self._arrivals() / self._expected[:, None]
        happens = shares < 1
        columns = max(happens.any(axis=0).sum(), 1)
        happens, shares = happens[:, :columns], np.where(happens, shares, 0.0)[:, :columns]
        if self._event.chance is not None:
            hours = np.floor(shares * self._years) * HOURS_PER_YEAR
        elif self._storms:
            hours = self._storms.hours_at(shares)
        else:
            hours = np.floor(shares * self._years * HOURS_PER_YEAR)
        return np.sort(np.where(happens, hours + (self._first - 1) * HOURS_PER_YEAR, np.inf))

    def _arrivals(self) -> Floats:
        """On a scale where the life ends at the expected number of occurrences."""
        if self._event.chance is not None:
            return self._numbers[:, None]
        most = self._expected.max()
        further = math.ceil(most + 8 * math.sqrt(most) + 12)  # more are rarer than 1 in 10^12
        gaps = np.column_stack([self._numbers, as_share(grown(state_of(self._numbers), further))])
        return np.cumsum(-np.log1p(-gaps), axis=1)


class _StormyHours:
    """Those of each life, from its weather years as lives × years × seasons.

    Attributes:
        as_mean_years: their number, over that of a mean year of the pool.
    """

    def __init__(self, study: Study, above_ms: Floats, rows: Ints) -> None:
        assert study.wind
        speed_ms, self._seasons = study.wind.speed_ms, rows.shape[2]
        season_ends = np.cumsum(hours_in_months(study.start_month, 12)).reshape(self._seasons, -1)
        year, hour = np.nonzero(speed_ms > above_ms.min())
        stormy_ms = speed_ms[year, hour]
        # By season of the pool and then by falling speed, those above any limit lie together.
        season = year * self._seasons + np.searchsorted(season_ends[:, -1], hour, "right")
        keys = season * _ABOVE_ANY_WIND_MS - stormy_ms
        order = np.argsort(keys, kind="stable")
        keys, self._hours = keys[order], np.append(hour[order], 0)
        met = (rows * self._seasons + np.arange(self._seasons)).reshape(len(rows), -1)
        self._starts = np.searchsorted(keys, (met - 1) * _ABOVE_ANY_WIND_MS, "right")
        counts = np.searchsorted(keys, met * _ABOVE_ANY_WIND_MS - above_ms[:, None]) - self._starts
        self._before, self._count = counts.cumsum(axis=1) - counts, counts.sum(axis=1)
        in_pool = len(keys) - np.searchsorted(np.sort(stormy_ms), above_ms, "right")
        self.as_mean_years = self._count * len(speed_ms) / np.maximum(in_pool, 1)

    def hours_at(self, shares: Floats) -> Floats:
        """The hour that lies so far through each life's list of them."""
        place = (shares * self._count[:, None]).astype(np.int64)
        period = np.zeros_like(place)
        for before in self._before.T[1:]:
            period += place >= before[:, None]
        at = np.take_along_axis(self._starts - self._before, period, axis=1) + place
        return np.asarray(period // self._seasons * HOURS_PER_YEAR + self._hours[at], np.float64)
