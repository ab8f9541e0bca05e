"""The numbers that stand for each factor in a life.

A chance factor is settled by one hashed number, and lives with near numbers are not alike. It is
seen through figures of what came of it, which tell only a part of it.
"""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from mcrisk.arrays import Floats, Ints
from mcrisk.engine.runner import lives_in_batch
from mcrisk.finance.prices import yearly_price
from mcrisk.sampling.draws import Draws, random_draws
from mcrisk.series.weather_years import OutputYears
from mcrisk.study.model import WEATHER_FACTOR, Study
from mcrisk.timebase import HOURS_PER_DAY

# By a name in `Study.drawn`, and then by the words for a figure. An input stands for itself, as "".
StandIns = dict[str, dict[str, Floats]]

_DAYS_IN_WEEK = 7


def drawn_stand_ins(study: Study, lives: int, seed: int) -> StandIns:
    """Those that follow from the draws, and so are the same for every option."""
    parts: dict[tuple[str, str], list[Floats]] = defaultdict(list)
    step, daily = lives_in_batch(study), _daily_weather(study)
    for first in range(0, lives, step):
        draws = random_draws(study, min(step, lives - first), seed, first=first)
        for item in study.uncertain:
            parts[item.name, ""].append(draws.inputs[item.name])
        for path in study.price_paths:
            parts[path, "the mean price"].append(_mean_price(study, path, draws))
        for words, values in _of_weather(study, daily, draws.wind_years):
            # The same years in another order must give the same figure.
            parts[WEATHER_FACTOR, words].append(values.round(9))
    stand_ins: StandIns = defaultdict(dict)
    for name, words in list(parts):
        stand_ins[name][words] = np.concatenate(parts.pop((name, words)))
    return dict(stand_ins)


def _mean_price(study: Study, path: str, draws: Draws) -> Floats:
    """At the base values, so that it tells of the path alone."""
    table = path.removesuffix(".path")
    option = next(one for one in study.options.values() if one.uses(f"{table}.volatility"))
    values = study.values(option.name, {}, draws.lives)
    prices = yearly_price(table, option.plant, values, draws.price_shocks[path])
    return np.asarray(prices.mean(axis=1))


def _daily_weather(study: Study) -> Floats | None:
    """Weather years × days: the mean wind, or else the mean output of the source."""
    if WEATHER_FACTOR not in study.chance_factors:
        return None
    if study.wind:
        hourly = study.wind.speed_ms
    else:
        assert isinstance(study.pool, OutputYears)
        hourly = study.pool.make()
    return np.asarray(hourly.reshape(len(hourly), -1, HOURS_PER_DAY).mean(axis=2))


def _of_weather(study: Study, daily: Floats | None, rows: Ints) -> Iterator[tuple[str, Floats]]:
    if daily is None:
        return
    rows = rows.reshape(len(rows), study.years, -1)  # lives × years × seasons
    seasons = np.array_split(daily, rows.shape[2], axis=1)  # right to within a day or two
    means = np.column_stack([days.mean(axis=1) for days in seasons])
    weeks = (sliding_window_view(days, _DAYS_IN_WEEK, axis=1).mean(axis=2) for days in seasons)
    lowest_weeks = np.column_stack([week.min(axis=1) for week in weeks])
    met = rows, np.arange(len(seasons))
    yearly = means[met].mean(axis=2)
    what, lowest = ("wind", "calmest") if study.wind else ("output", "poorest")
    if not study.wind and not any(option.of_role("source") for option in study.options.values()):
        what, lowest = "hourly price", "cheapest"
    yield f"the mean {what}", yearly.mean(axis=1)
    yield f"the {lowest} year", yearly.min(axis=1)
    yield f"the {lowest} week", lowest_weeks[met].min(axis=(1, 2))
