"""Keys that act only together with others."""

from mcrisk.study.model import Option
from mcrisk.study.schema import ALTERNATIVES, PRICES, value_at

_LED_BY = {key: group[0] for groups in ALTERNATIVES for group in groups for key in group[1:]}
_RESAMPLED_BY = {"weather.block_years": "blocks", "weather.season_months": "seasons"}


def why_idle(path: str, option: Option) -> str | None:
    """What a key needs and this option lacks, or None if the key can act."""
    plant, (table, _, name) = option.plant, path.rpartition(".")
    if path in _LED_BY and value_at(plant, _LED_BY[path]) is None:
        return _LED_BY[path]
    if path in _RESAMPLED_BY and plant.weather.resample != _RESAMPLED_BY[path]:
        return f'resample = "{_RESAMPLED_BY[path]}"'
    if table in PRICES:
        return _why_price_is_idle(table, name, option)
    if name == "grant_share" and value_at(plant, f"{table}.existing"):
        return "an investment"
    if table == "access" and not option.needs_access:
        return "deliveries or breakdowns"
    if table == "dispatch":
        if "battery" not in option.built or not option.built & {"fuel_cell", "diesel"}:
            return "a battery beside a fuel cell or a generator"
        if name != "strategy" and plant.dispatch.strategy != "cycle_charging":
            return 'strategy = "cycle_charging"'
    return None


def _why_price_is_idle(table: str, name: str, option: Option) -> str | None:
    schedule = value_at(option.plant, f"{table}.by_year")
    if table in ("prices.electricity", "prices.peak_power") and "grid" not in option.built:
        return "a grid"
    if name == "reversion" and not option.uses(f"{table}.volatility"):
        return "volatility"
    if name == "growth" and len(schedule or ()) >= option.plant.years:
        return "years beyond the end of by_year"
    is_priced = schedule or option.uses(f"{table}.{PRICES[table].base_key}")
    return "a price above 0" if name in ("volatility", "growth") and not is_priced else None
