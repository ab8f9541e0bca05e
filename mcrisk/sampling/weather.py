"""Which weather year each project year, or each season of it, meets."""

import numpy as np

from mcrisk.arrays import Floats, Ints
from mcrisk.sampling.streams import integers_from
from mcrisk.study.tables.series import Weather


def resampled(weather: Weather, numbers: Floats, pool_years: int, years: int) -> Ints:
    """One number settles a life's whole sequence, so that weather can be one Sobol factor."""
    if weather.resample == "historical":
        return in_order(pool_years, years, len(numbers))
    if weather.resample == "shuffle":
        return without_replacement(numbers, pool_years, years)
    seasons = 12 // weather.season_months if weather.resample == "seasons" else 1
    return in_blocks(numbers, pool_years, years * seasons, block_years(weather))


def block_years(weather: Weather) -> int:
    return weather.block_years if weather.resample == "blocks" else 1


def in_order(pool_years: int, years: int, lives: int) -> Ints:
    return np.tile(np.arange(years, dtype=np.int64) % pool_years, (lives, 1))


def in_blocks(numbers: Floats, pool_years: int, years: int, length: int) -> Ints:
    """With replacement. A block wraps round the end, so that every year is as likely."""
    starts = integers_from(numbers, np.full(-(-years // length), pool_years))
    return (starts.repeat(length, axis=1)[:, :years] + np.arange(years) % length) % pool_years


def without_replacement(numbers: Floats, pool_years: int, years: int) -> Ints:
    # Each year picks among those that are left; going backward turns the picks into pool rows.
    picks = integers_from(numbers, pool_years - np.arange(years))
    for year in range(years - 2, -1, -1):
        later = picks[:, year + 1 :]
        later += later >= picks[:, [year]]
    return picks
