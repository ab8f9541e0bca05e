"""Prices year by year: a trend, and a path that moves around it."""

import numpy as np

from mcrisk.arrays import Floats, Values, compact
from mcrisk.study.schema import PRICES, Plant, value_at


def yearly_price(table: str, plant: Plant, values: Values, shocks: Floats | None) -> Floats:
    """Lives × years 0…T. `table` is such as `prices.diesel`.

    For a price with a file, it is what the file's prices are multiplied by.
    """
    years, growth = plant.years, values[f"{table}.growth"]
    if value_at(plant, f"{table}.file") is not None:
        trend = values[f"{table}.schedule_scale"][:, None] * compounded(growth, years)
    elif (schedule := value_at(plant, f"{table}.by_year")) is None:
        # A price may be unset only where nothing is bought.
        base = np.nan_to_num(values[f"{table}.{PRICES[table].base_key}"])
        trend = base[:, None] * compounded(growth, years)
    else:
        listed = np.array([schedule[0], *schedule[:years]], dtype=np.float64)
        later = listed[-1] * compounded(growth, years + 1 - len(listed))[:, 1:]
        trend = np.hstack([np.tile(listed, (len(growth), 1)), later])
        trend *= values[f"{table}.schedule_scale"][:, None]
    trend = np.fmin(trend, values[f"{table}.cap"][:, None])
    if shocks is None:
        return trend
    return trend * _path(shocks, values[f"{table}.volatility"], values[f"{table}.reversion"])


def compounded(rate: Floats, years: int) -> Floats:
    """Lives × years 0…T, to be read only."""
    # A running product gives the same bits on every processor, which a power need not.
    distinct = compact(rate)
    steps = np.ones((len(distinct), years + 1))
    steps[:, 1:] += distinct[:, None]
    return np.broadcast_to(steps.cumprod(axis=1), (len(rate), years + 1))


def inflation_of(values: Values) -> Floats:
    return np.nan_to_num(values["finance.inflation"])


def real_discount_rate(values: Values) -> Floats:
    real, nominal = values["finance.discount_rate"], values["finance.nominal_discount_rate"]
    return np.where(np.isnan(nominal), real, (1 + nominal) / (1 + inflation_of(values)) - 1)


def _path(shocks: Floats, volatility: Floats, reversion: Floats) -> Floats:
    """What the trend is multiplied by. Its mean is 1 in every year."""
    kept = 1 - reversion
    deviation, variance = np.zeros(len(shocks)), np.zeros(len(shocks))
    exponent = np.zeros((len(shocks), shocks.shape[1] + 1))
    for year, shock in enumerate(shocks.T, start=1):
        deviation = kept * deviation + volatility * shock
        variance = kept**2 * variance + volatility**2
        exponent[:, year] = deviation - variance / 2
    return np.asarray(np.exp(np.nan_to_num(exponent)))
